// All that is inferred of a protocol, before it is written down.
import { groupBy, identity, memo, withValueAt } from '../../base/index.js';
import { Slugs } from '../../project/draft/names.js';
import type { TapeEvent } from '../tape.js';
import { type Echo, findEchoes } from './echoes.js';
import { type Endings, findEndings, isUnclear } from './endings.js';
import { findIds, type Ids } from './find-ids.js';
import { findTag, type Tagging } from './find-tag.js';
import { type FoundWire, findWire } from './find-wire.js';
import { Flows } from './flows.js';
import { type Exchange, Pairer, type Pairing } from './pairing.js';
import { Refusals } from './refusals.js';
import { withoutRelays } from './relays.js';
import { findRoles, isStateful, type Role } from './roles.js';
import { hideSecrets, type Secret } from './secrets.js';
import { type Conversation, isNumeral, sentBy, shapeOf } from './traffic.js';

export interface Operation {
  readonly name: string;
  /** As the traffic has it. */
  readonly label: string;
  readonly role: Role;
  /** Those that were not refused. */
  readonly served: readonly [Exchange, ...Exchange[]];
  /** Those that were, though they look like the others. */
  readonly refused: readonly Exchange[];
  readonly hasReply: boolean;
  readonly closes: boolean;
  /** The server closed after some of them only, as a game does when it is won. */
  readonly mayClose: boolean;
  /** It was only ever the last of its connection, and the client did not wait to see what came of it. */
  readonly isDoubtful: boolean;
  readonly echoes: readonly Echo[];
}

/** Names that the project's other files and requirements have. */
const RESERVED = ['error', 'greeting', 'farewell'];

/** Whether a server has begun to serve one connection while it was not done with another. */
function overlap(conversations: readonly Conversation[]): boolean {
  const spans = conversations.map((each) => sentBy('server', [each]).map(({ index }) => index));
  return spans.some(([start = 0]) => spans.some((other) => (other[0] ?? start) < start && start < (other.at(-1) ?? 0)));
}

export class Learned {
  readonly wire: FoundWire;
  readonly ids: Ids | undefined;
  readonly conversations: readonly Conversation[];
  readonly secrets: readonly Secret[];
  readonly refusals: Refusals;
  readonly tagging: Tagging;
  readonly pairing: Pairing;
  readonly endings: Endings;
  readonly flows: Flows;
  /** A run may use several connections at once. */
  readonly isConcurrent: boolean;
  readonly operations: readonly Operation[];

  /** Throws `UsageError` if no built-in format reads the traffic. */
  constructor(tape: readonly TapeEvent[]) {
    this.wire = findWire(tape);
    const said = this.wire.conversations;
    this.ids = findIds(said);
    const { conversations, secrets } = hideSecrets(said, new Refusals(said), this.ids);
    this.secrets = secrets;
    this.refusals = new Refusals(conversations);
    this.tagging = findTag(conversations, this.refusals, this.ids);
    const paired = (some: readonly Conversation[]): Pairing =>
      new Pairer(some, this.tagging, this.refusals, this.ids).best();
    const pairing = paired(conversations);
    const solitary = withoutRelays(conversations, pairing);
    [this.conversations, this.pairing] = solitary ? [solitary, paired(solitary)] : [conversations, pairing];
    this.isConcurrent = !solitary && overlap(conversations);
    this.endings = findEndings(this.pairing.exchanges);
    // Among lines that are all alike, the one that ends the connection is an operation of its own.
    for (const each of this.endings.closing) {
      if (each.label === 'line' && !each.isRefused && each.request.value) each.label = String(each.request.value);
    }
    this.flows = new Flows(this.exchanges, this.tagging, this.ids, this.secrets);
    this.operations = this.#findOperations();
  }

  get exchanges(): readonly Exchange[] {
    return this.endings.exchanges;
  }

  operationOf({ label }: Exchange): Operation | undefined {
    return this.operations.find((operation) => operation.label === label);
  }

  roleOf(exchange: Exchange): Role {
    return this.operationOf(exchange)?.role ?? 'answers';
  }

  /** The exchanges in which the same request was served. */
  servedLike(exchange: Exchange): readonly Exchange[] {
    const operation = this.operationOf(exchange);
    return (operation && this.#byKey(operation).get(this.keyOf(exchange))) ?? [];
  }

  readonly #byKey = memo(({ served }: Operation) => groupBy(served, this.keyOf));

  /** The same for requests that differ only in their id, and in what they have taken from a reply. */
  readonly keyOf = memo((exchange: Exchange): string => {
    const { value, text } = exchange.request;
    const varying =
      typeof value === 'object' ? [this.ids?.request ?? [], ...this.flows.takenBy(exchange).keys()].flat() : [];
    return identity(varying.reduce((rest, pointer) => withValueAt(rest, pointer, null), value) ?? text ?? null);
  });

  #findOperations(): Operation[] {
    const { last, closing } = this.endings;
    const groups = groupBy(
      this.exchanges.filter(({ label }) => label !== undefined),
      ({ label = '' }) => label,
    );
    const servedOf = (own: readonly Exchange[]): Exchange[] =>
      own.filter(({ reply, isRefused }) => (reply ? !isRefused : own.every((each) => !each.reply)));
    const served = [...groups.values()]
      .flatMap(servedOf)
      .sort((left, right) => left.request.index - right.request.index);
    const lastRefusals = new Map(
      this.exchanges.flatMap((each) => (each.isRefused ? [[this.keyOf(each), each.request.index]] : [])),
    );
    const usedUp = served.filter((each) => (lastRefusals.get(this.keyOf(each)) ?? 0) > each.request.index);
    const roles = findRoles(served, new Set(usedUp), this.flows);
    const slugs = new Slugs(RESERVED);
    const { pointer = '' } = this.tagging;
    return [...groupBy(served, ({ label = '' }) => label)].map(([label, own]) => {
      const role = roles.get(label) ?? 'answers';
      const shapes = new Set(own.map(({ request }) => shapeOf(request.value, 2)));
      const ignored = [
        this.tagging.pointer,
        this.ids?.request,
        '/jsonrpc',
        ...own.flatMap((each) => [...this.flows.takenBy(each).keys()]),
      ];
      return {
        name: slugs.take(isNumeral(label) ? `${pointer} ${label}` : label, 'request'),
        label,
        role,
        served: own,
        refused: (groups.get(label) ?? []).filter(
          ({ isRefused, request }) => isRefused && shapes.has(shapeOf(request.value, 2)),
        ),
        hasReply: own[0].reply !== undefined,
        closes: own.every((each) => closing.has(each)),
        mayClose: new Set(own.map((each) => closing.has(each))).size > 1,
        isDoubtful:
          !this.endings.isOneRequestEach &&
          own.every((each) => last.has(each) && (isUnclear(each.conversation) || !each.reply)),
        echoes: findEchoes(own, ignored, isStateful(role)),
      };
    });
  }
}
