import type { Side } from './types.js';

/** Bytes to send as a request's payload, in place of a value that the codec encodes. */
export class Payload {
  constructor(
    /** Text goes in the charset of the protocol. */
    readonly content: string | Buffer,
  ) {}
}

/** The bytes in parts. Cuts outside them are ignored. */
export function cutInto(bytes: Buffer, cuts: readonly number[]): Buffer[] {
  const inside = [...new Set(cuts)].filter((cut) => cut > 0 && cut < bytes.length).sort((left, right) => left - right);
  return [0, ...inside].map((start, at) => bytes.subarray(start, inside[at]));
}

export const otherSide = (side: Side): Side => (side === 'client' ? 'server' : 'client');
