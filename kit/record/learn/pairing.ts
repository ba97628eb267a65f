// Which message answers which. The rest of what a server says is its greeting, a push or its farewell.
import { groupBy, identity, isObject, memo, valueAt } from '../../base/index.js';
import { hasWord } from '../../project/draft/names.js';
import type { Ids } from './find-ids.js';
import { isTagValue, type Tagging } from './find-tag.js';
import type { Refusals } from './refusals.js';
import { type Conversation, countOf, depthOf, type Leaf, leavesOf, type Message, sentBy } from './traffic.js';

const KIND_NAMES = /^(type|event|kind|op|operation|method|cmd|command|action)$/i;
const UNASKED_WORDS = 'welcome greeting banner event notification notify notice push broadcast tick heartbeat goodbye';
/** Of the guesses that are tried, so that a long recording is still quick. */
const MOST_GUESSES = 60;
/** Requests that are pipelined follow each other more closely. */
const PAUSE_MS = 3;
const COST = { unexplained: 10, guess: 1.5, hinted: 0.5, replyForm: 1, overtaken: 2.5, sharedValue: -0.3 };

export interface Exchange {
  readonly conversation: Conversation;
  readonly request: Message;
  /** Undefined for a request that cannot be read. */
  label: string | undefined;
  reply?: Message;
  isRefused?: boolean;
  /** What came unasked before the connection's next request. */
  readonly unasked: Message[];
}

export interface Pairing {
  /** In the order of their requests. */
  readonly exchanges: readonly Exchange[];
  /** By kind. */
  readonly unasked: ReadonlyMap<string, Message[]>;
  /** Messages of the server that are neither. */
  readonly strays: readonly Message[];
}

/** The members that say what kind of message this is. */
export const kindLeaves = (message: Message): Leaf[] =>
  leavesOf(message).filter(
    (leaf) => KIND_NAMES.test(leaf.name) && depthOf(leaf) <= 2 && !leaf.isInList && isTagValue(leaf.value),
  );

export class Pairer {
  readonly #requestIds: ReadonlySet<string>;
  readonly #following: ReadonlyMap<Message, Message | undefined>;

  constructor(
    private readonly conversations: readonly Conversation[],
    private readonly tagging: Tagging,
    private readonly refusals: Refusals,
    private readonly ids: Ids | undefined,
  ) {
    this.#following = new Map(
      conversations.flatMap(({ messages }) => messages.map((each, at) => [each, messages[at + 1]])),
    );
    this.#requestIds = new Set(sentBy('client', conversations).flatMap((request) => this.#idOf(request) ?? []));
  }

  /** Guesses that a kind of message comes unasked, or that an operation gets no reply, for as long as that explains more. */
  best(): Pairing {
    for (let best = this.#tried(new Set()); ; ) {
      const changed = this.#guessesFor(best.pairing).map((guess) => this.#tried(toggled(best.guesses, guess)));
      const cheapest = (tried: typeof changed) =>
        tried.filter(({ cost }) => cost < best.cost).sort((left, right) => left.cost - right.cost)[0];
      // A silent request and a push hide each other, and are found only together.
      const mended = ({ guesses, pairing }: typeof best) =>
        this.#tried(new Set([...guesses, ...this.#kindsOf(pairing.strays)]));
      const better =
        cheapest(changed) ?? cheapest(changed.filter(({ pairing }) => pairing.strays.length > 0).map(mended));
      if (!better) return best.pairing;
      best = better;
    }
  }

  #tried(guesses: ReadonlySet<string>): { guesses: ReadonlySet<string>; pairing: Pairing; cost: number } {
    const pairing = this.#pair(guesses);
    return { guesses, pairing, cost: this.#costOf(pairing, guesses) };
  }

  /** A refusal is always an answer. */
  #kindsOf(messages: readonly Message[]): string[] {
    return messages.map(this.#kindOf).filter((kind) => kind !== 'refusal');
  }

  readonly #idOf = memo((message: Message): string | undefined => {
    const id = this.ids && valueAt(message.value, message.from === 'client' ? this.ids.request : this.ids.reply);
    return id === undefined || id === null ? undefined : identity(id);
  });

  /** When the client, having heard nothing for a while, sent its next request. It did not wait for a reply to this one. */
  #pausedUntil(request: Message): number {
    const next = this.#following.get(request);
    return next?.from === 'client' && next.at - request.at > PAUSE_MS ? next.at : Number.POSITIVE_INFINITY;
  }

  readonly #labelOf = memo((request: Message) => this.tagging.labelOf(request));

  /** Of the digits in a line's first word, only a status code counts. */
  readonly #kindOf = memo((message: Message): string => {
    const { value } = message;
    if (this.refusals.has(message)) return 'refusal';
    if (typeof value === 'string')
      return `line ${String(leavesOf(message)[0]?.value ?? '').replace(/^(?!\d{3}$).*/, (word) => word.replace(/\d+/g, '0'))}`;
    const id = this.#idOf(message);
    const tags = kindLeaves(message).map((leaf) => String(leaf.value));
    const names = isObject(value) ? Object.keys(value).sort() : ['list'];
    return [id === undefined || this.#requestIds.has(id) ? 'message' : 'unknown-id', ...tags, ...names].join(' ');
  });

  /** Of two messages after one request, the later is tried first. */
  #guessesFor({ exchanges, strays, unasked }: Pairing): string[] {
    const unanswered = exchanges.filter(({ reply }) => !reply);
    const silent = ({ label }: Exchange): string => `silent ${label}`;
    const replies = exchanges.flatMap(({ reply }) => reply ?? []);
    const likely = [...this.#kindsOf(strays), ...unanswered.map(silent), ...unasked.keys()];
    return [...new Set([...likely, ...exchanges.map(silent), ...this.#kindsOf(replies)])].slice(0, MOST_GUESSES);
  }

  #pair(guesses: ReadonlySet<string>): Pairing {
    const [exchanges, unasked, strays] = [[], [], []] as [Exchange[], Message[], Message[]];
    for (const conversation of this.conversations) {
      const waiting: Exchange[] = [];
      let latest: Exchange | undefined;
      for (const message of conversation.messages) {
        if (message.from === 'client') {
          latest = { conversation, request: message, label: this.#labelOf(message), unasked: [] };
          exchanges.push(latest);
          if (!guesses.has(`silent ${latest.label}`) || this.#idOf(message)) waiting.push(latest);
        } else if (guesses.has(this.#kindOf(message))) {
          unasked.push(message);
          latest?.unasked.push(message);
        } else {
          const answered = this.#take(waiting, message);
          if (answered) Object.assign(answered, { reply: message, isRefused: this.refusals.has(message) });
          else strays.push(message);
        }
      }
    }
    exchanges.sort((left, right) => left.request.index - right.request.index);
    return { exchanges, unasked: groupBy(unasked, this.#kindOf), strays };
  }

  /** A refusal may lack the id of a request that the server could not read. */
  #take(waiting: Exchange[], reply: Message): Exchange | undefined {
    const id = this.#idOf(reply);
    const at = waiting.findIndex(({ request }) => this.#idOf(request) === id);
    if (at >= 0) return waiting.splice(at, 1)[0];
    return id === undefined && this.refusals.has(reply) ? waiting.shift() : undefined;
  }

  #costOf({ exchanges, strays }: Pairing, guesses: ReadonlySet<string>): number {
    const answered = exchanges.flatMap((each) => (each.reply ? { ...each, reply: each.reply } : []));
    // A client may leave without waiting.
    const missed = exchanges.filter(
      ({ reply, label, request, conversation }) =>
        !reply && !guesses.has(`silent ${label}`) && request !== conversation.messages.at(-1),
    );
    const served = answered.filter(({ isRefused }) => !isRefused);
    const overtaken = answered.filter(
      ({ request, reply }) => !this.#idOf(request) && this.#pausedUntil(request) < reply.at,
    );
    const sharing = served.filter(({ request, reply }) =>
      leavesOf(reply).some(({ value }) => valuesOf(request).has(value)),
    );
    const hinted = [...guesses].filter((guess) => !guess.startsWith('silent ') && hasWord(guess, UNASKED_WORDS));
    return (
      COST.unexplained * (strays.length + missed.length) +
      COST.guess * (guesses.size - hinted.length) +
      COST.hinted * hinted.length +
      COST.replyForm * countOf(served, ({ label, reply }) => `${label} ${this.#kindOf(reply)}`) +
      COST.overtaken * countOf(overtaken, ({ label }) => label) +
      COST.sharedValue * countOf(sharing, ({ label }) => label)
    );
  }
}

function toggled(guesses: ReadonlySet<string>, guess: string): Set<string> {
  const changed = new Set(guesses);
  return changed.delete(guess) ? changed : changed.add(guess);
}

const valuesOf = memo((message: Message) => new Set(leavesOf(message).map(({ value }) => value)));
