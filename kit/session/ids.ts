import { valueAt, withValueAt } from '../base/pointer.js';
import { Payload, type SendOptions, type Sent } from '../checks/peer.js';
import type { Material } from '../checks/prepare.js';
import type { WireSession } from '../wire/index.js';

/** Gives each request an id that no other in the run has, and that no status code is taken for. */
export class Ids {
  #last = 1000;

  constructor(readonly material: Material) {}

  stamp(request: unknown, { keepId, fault }: SendOptions): unknown {
    const pointer = this.material.manifest.ids?.request;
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
      if (this.#isSound(fault ? withValueAt(this.#sampleOf(fault.operation), pointer, candidate) : stamped))
        return stamped;
    }
    return request;
  }

  #sampleOf(operation: string | undefined): unknown {
    const { material } = this;
    const { generated } = material;
    return material.sample(generated.find((name) => name === operation) ?? material.repeatable[0] ?? '');
  }

  #isSound(request: unknown): boolean {
    const { material } = this;
    if (material.operationOf(request) === undefined) return false;
    return material.wire.client.codec.name !== 'fields' || material.bytesOf(request) !== undefined;
  }
}

export function encodeRequest(material: Material, session: WireSession, request: unknown, options: SendOptions): Sent {
  const { spell, frame } = options;
  if (!spell && !frame && !(request instanceof Payload)) {
    return { request, options, bytes: session.encode('client', request) };
  }
  const payload = material.payloadOf(spell ? new Payload(spell(request)) : request);
  const bytes = frame
    ? frame(material.wire.client.transform?.apply(payload) ?? payload)
    : session.frame('client', payload);
  return { request, options, bytes };
}

export function cutInto(bytes: Buffer, cuts: readonly number[]): Buffer[] {
  const inside = [...new Set(cuts)].filter((cut) => cut > 0 && cut < bytes.length).sort((left, right) => left - right);
  return [0, ...inside].map((start, at) => bytes.subarray(start, inside[at]));
}
