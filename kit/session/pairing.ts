import type { IdSpec } from '../../generated/kit/manifest.js';
import { firstResult, isNumeric, sameValue, valueAt } from '../base/index.js';
import type { ConfiguredProtocol } from '../spec/configured-protocol.js';
import { hasReply, idSpecsOf, idsIn, replyIds } from '../spec/messages.js';
import type { SendOptions } from './outcome.js';

interface Request {
  readonly request: unknown;
  readonly options?: SendOptions;
  /** The state in which it was sent. */
  readonly state?: string | undefined;
}

/** The requests of one connection that wait for their reply, oldest first. All pairing of replies goes through here. */
export class PendingRequests<Entry extends Request> {
  #entries: Entry[] = [];
  readonly #ids = new Map<Entry, IdSpec>();
  readonly #allGetReplies: boolean;

  constructor(readonly protocol: ConfiguredProtocol) {
    this.#allGetReplies = Object.values(protocol.manifest.operations).every(hasReply);
  }

  get all(): readonly Entry[] {
    return this.#entries;
  }

  get oldest(): Entry | undefined {
    return this.#entries[0];
  }

  /** Some request is owed a reply. */
  get awaitsReply(): boolean {
    return this.#entries.some((entry) => this.#getsReply(entry));
  }

  add(entry: Entry): void {
    const ids = this.protocol.in(entry.state).idsOf(entry.request, entry.options?.fault?.operation);
    if (ids) this.#ids.set(entry, ids);
    this.#entries.push(entry);
  }

  /** The request that a reply names by its id. Those that have none are answered in order. */
  match(reply: unknown): Entry | undefined {
    const named = this.#ids.size > 0 ? this.#namedBy(reply) : undefined;
    if (named) return named;
    const hasNoId = (entry: Entry): boolean => !this.#ids.has(entry);
    const next = this.#entries.find((entry) => hasNoId(entry) && this.#getsReply(entry)) ?? this.#entries.find(hasNoId);
    const hasOtherId = replyIds(this.protocol.manifest, reply).some((id) => id !== undefined);
    return next && (!hasOtherId || this.#isAnswerTo(next, reply)) ? next : undefined;
  }

  /** Removes the request that a reply answers. One whose id names none is a wrong reply to the oldest. */
  take(reply: unknown): Entry | undefined {
    const entry = this.match(reply) ?? this.oldest;
    // Requests that get no reply have been read by the time that a later one is answered.
    const earlier = this.#allGetReplies || !entry ? [] : this.#entries.slice(0, this.#entries.indexOf(entry));
    for (const each of earlier) if (!this.#getsReply(each)) this.remove(each);
    this.remove(entry);
    return entry;
  }

  remove(entry: Entry | undefined): void {
    const at = entry ? this.#entries.indexOf(entry) : -1;
    if (!entry || at < 0) return;
    this.#entries.splice(at, 1);
    this.#ids.delete(entry);
  }

  clear(): void {
    this.#entries = [];
    this.#ids.clear();
  }

  /** Operations count their ids apart, so several requests may have the same. */
  #namedBy(reply: unknown): Entry | undefined {
    const named = idSpecsOf(this.protocol.manifest).flatMap(
      (ids) => firstResult(idsIn(ids, reply), (id) => this.#withId(ids, id)) ?? [],
    );
    return named.length > 1 ? (named.find((entry) => this.#isAnswerTo(entry, reply)) ?? named[0]) : named[0];
  }

  #withId(ids: IdSpec, id: unknown): Entry | undefined {
    const having = (isSame: (own: unknown) => boolean): Entry | undefined =>
      this.#entries.find((entry) => this.#ids.get(entry) === ids && isSame(valueAt(entry.request, ids.request)));
    // An id that is known only as a double equals several, so the very same goes first.
    return having((own) => own === id) ?? (isNumeric(id) ? having((own) => sameValue(own, id)) : undefined);
  }

  #getsReply({ request, state }: Entry): boolean {
    return this.#allGetReplies || this.protocol.in(state).getsReply(request);
  }

  #isAnswerTo({ request, state }: Entry, reply: unknown): boolean {
    const protocol = this.protocol.in(state);
    return protocol.fits(protocol.specOf(request)?.reply, reply);
  }
}
