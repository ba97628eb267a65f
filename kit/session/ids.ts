import { valueAt, withValueAt } from '../base/index.js';
import type { ConfiguredProtocol } from '../spec/configured-protocol.js';
import { capabilitiesOf } from '../wire/codecs/capabilities.js';
import { Payload } from '../wire/index.js';
import type { SendOptions } from './outcome.js';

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
    if (typeof id !== 'number' && typeof id !== 'string') return request;
    const next = ++this.#last;
    const digits = String(next);
    // The second of each pair is for a schema that limits its ids, as to one byte or to a UUID.
    const candidates =
      typeof id === 'number' ? [next, 1 + (next % 120)] : [`k${next}`, id.slice(0, -digits.length) + digits];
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
