import fc from 'fast-check';
import { type Decoded, openSession, type Side, type Wire } from 'tcp-conformance';

export const ROOMY = 1 << 20;

/** Chunk sizes, used in turn. */
export const splits: fc.Arbitrary<number[]> = fc.oneof(
  fc.constant<number[]>([1]),
  fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 }),
);

export function encodeStream(
  wire: Wire,
  from: Side,
  messages: readonly unknown[],
): { stream: Buffer; frames: Buffer[] } {
  const session = openSession(wire, ROOMY);
  const frames = messages.map((message) => session.encode(from, message));
  return { stream: Buffer.concat([wire[from].framing.preamble ?? Buffer.alloc(0), ...frames]), frames };
}

export interface Reading {
  readonly decoded: Decoded[];
  readonly unfinished: Buffer;
}

export function decodeStream(wire: Wire, from: Side, stream: Buffer, limit: number, sizes = [stream.length]): Reading {
  const session = openSession(wire, limit);
  const decoded: Decoded[] = [];
  for (let offset = 0, turn = 0; offset < stream.length; turn++) {
    const size = sizes[turn % sizes.length] ?? 1;
    session.feed(from, stream.subarray(offset, offset + size));
    offset += size;
    for (let next = session.next(from); next; next = session.next(from)) {
      if (decoded.push(next) > stream.length) throw new Error('the reader yields messages without taking bytes');
    }
  }
  return { decoded, unfinished: session.unfinished(from) };
}

type Mutation = (bytes: Buffer) => Buffer;

/** Changes that keep most of a valid stream, so that the decoder gets far before it meets the damage. */
export function mutations(tokens: readonly Buffer[]): fc.Arbitrary<Mutation> {
  const noise = fc.uint8Array({ maxLength: 4 }).map((bytes) => Buffer.from(bytes));
  const edgeByte = fc.constantFrom(0x00, 0x01, 0x7f, 0x80, 0xc0, 0xed, 0xf0, 0xff).map((byte) => Buffer.of(byte));
  const edit = fc.record({
    at: fc.nat(2000),
    remove: fc.constantFrom(0, 0, 1, 1, 2, 9, Number.POSITIVE_INFINITY),
    // A number stands for a copy of the stream's own bytes from that offset.
    insert: fc.oneof(noise, edgeByte, fc.constantFrom(...tokens), fc.nat(100)),
  });
  return fc.array(edit, { minLength: 1, maxLength: 4 }).map((edits) => {
    const mutate: Mutation = (stream) =>
      edits.reduce((bytes, { at, remove, insert }) => {
        const offset = at % (bytes.length + 1);
        const inserted = typeof insert === 'number' ? bytes.subarray(insert, insert + 24) : insert;
        return Buffer.concat([bytes.subarray(0, offset), inserted, bytes.subarray(offset + remove)]);
      }, stream);
    return Object.assign(mutate, { [fc.toStringMethod]: () => fc.stringify(edits) });
  });
}
