import type { IdSpec } from '../../generated/kit/manifest.js';
import { isNumeric, type Numeric, valueAt, withValueAt } from '../base/index.js';
import type { ConfiguredProtocol } from '../spec/configured-protocol.js';
import { capabilitiesOf } from '../wire/codecs/capabilities.js';
import { rangeIn } from '../wire/layout/tags.js';
import type { SendOptions } from './outcome.js';

const around = (id: Numeric, by: number): Numeric[] =>
  typeof id === 'bigint' ? [id + BigInt(by), id - BigInt(by)] : [id + by, id - by];

/** All but the first of each list are for a schema that limits its ids: to one byte, to large ones, or to a UUID. */
function candidatesFor({ range }: IdSpec, id: Numeric | string, next: number): (Numeric | string)[] {
  const [first, last] = rangeIn(range ?? '') ?? [];
  if (first !== undefined && last !== undefined) {
    const inRange = first + (next % (last - first + 1));
    return [typeof id === 'string' ? String(inRange) : inRange];
  }
  const digits = String(next);
  return isNumeric(id)
    ? [next, 1 + (next % 120), ...around(id, next)]
    : [`k${next}`, id.slice(0, -digits.length) + digits];
}

/** Gives each request an id that no other in the run has, and that no status code is taken for. */
export class RequestIds {
  #last = 1000;

  constructor(
    readonly protocol: ConfiguredProtocol,
    /** A valid request of the operation, or of any if that has none. */
    readonly sampleOf: (operation: string | undefined) => unknown,
  ) {}

  stamp(request: unknown, { keepId, fault }: SendOptions): unknown {
    const ids = keepId ? undefined : this.protocol.idsOf(request, fault?.operation);
    if (!ids || fault?.member === ids.request) return request;
    const id = valueAt(request, ids.request);
    if (!isNumeric(id) && typeof id !== 'string') return request;
    for (const candidate of candidatesFor(ids, id, ++this.#last)) {
      const stamped = withValueAt(request, ids.request, candidate);
      // An id that is wrong too would be refused, and hide a server that misses the intended fault.
      if (this.#isSound(fault ? withValueAt(this.sampleOf(fault.operation), ids.request, candidate) : stamped))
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
