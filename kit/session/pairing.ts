import { firstResult, isNumeric, type Numeric, sameValue, valueAt, withValueAt } from '../base/index.js';
import type { ConfiguredProtocol } from '../spec/configured-protocol.js';
import { replyIds } from '../spec/messages.js';
import type { Manifest } from '../spec/types.js';
import { capabilitiesOf } from '../wire/codecs/capabilities.js';
import { Payload } from '../wire/index.js';
import type { SendOptions } from './outcome.js';

/** The requests of one connection that wait for their reply, oldest first. All pairing of replies goes through here. */
export class PendingRequests<Entry extends { readonly request: unknown }> {
  #entries: Entry[] = [];

  constructor(readonly manifest: Manifest) {}

  get all(): readonly Entry[] {
    return this.#entries;
  }

  get oldest(): Entry | undefined {
    return this.#entries[0];
  }

  add(entry: Entry): void {
    this.#entries.push(entry);
  }

  /** The request that a reply names by its id. Where a protocol has no ids, replies come in order. */
  match(reply: unknown): Entry | undefined {
    const { ids } = this.manifest;
    if (!ids) return this.oldest;
    const idOf = ({ request }: Entry): unknown => valueAt(request, ids.request);
    // An id that is known only as a double equals several, so the very same goes first.
    const withId = (id: unknown): Entry | undefined =>
      this.#entries.find((entry) => idOf(entry) === id) ??
      (isNumeric(id) ? this.#entries.find((entry) => sameValue(idOf(entry), id)) : undefined);
    return firstResult(replyIds(this.manifest, reply), withId);
  }

  /** Removes the request that a reply answers. One whose id names none is a wrong reply to the oldest. */
  take(reply: unknown): Entry | undefined {
    const entry = this.match(reply) ?? this.oldest;
    this.remove(entry);
    return entry;
  }

  remove(entry: Entry | undefined): void {
    const at = entry ? this.#entries.indexOf(entry) : -1;
    if (at >= 0) this.#entries.splice(at, 1);
  }

  clear(): void {
    this.#entries = [];
  }
}

const around = (id: Numeric, by: number): Numeric[] =>
  typeof id === 'bigint' ? [id + BigInt(by), id - BigInt(by)] : [id + by, id - by];

/** Gives each request an id that no other in the run has, and that no status code is taken for. */
export class RequestIds {
  #last = 1000;

  constructor(
    readonly protocol: ConfiguredProtocol,
    /** A valid request of the operation, or of any if that has none. */
    readonly sampleOf: (operation: string | undefined) => unknown,
  ) {}

  stamp(request: unknown, { keepId, fault }: SendOptions): unknown {
    const pointer = this.protocol.manifest.ids?.request;
    if (pointer === undefined || keepId || request instanceof Payload || fault?.member === pointer) return request;
    const id = valueAt(request, pointer);
    if (!isNumeric(id) && typeof id !== 'string') return request;
    const next = ++this.#last;
    const digits = String(next);
    // All but the first of each list are for a schema that limits its ids: to one byte, to large ones, or to a UUID.
    const candidates = isNumeric(id)
      ? [next, 1 + (next % 120), ...around(id, next)]
      : [`k${next}`, id.slice(0, -digits.length) + digits];
    for (const candidate of candidates) {
      const stamped = withValueAt(request, pointer, candidate);
      // An id that is wrong too would be refused, and hide a server that misses the intended fault.
      if (this.#isSound(fault ? withValueAt(this.sampleOf(fault.operation), pointer, candidate) : stamped))
        return stamped;
    }
    return request;
  }

  #isSound(request: unknown): boolean {
    const { protocol } = this;
    if (protocol.operationOf(request) === undefined) return false;
    return !capabilitiesOf(protocol.wire.client.codec).sizedFields || protocol.bytesOf(request) !== undefined;
  }
}
