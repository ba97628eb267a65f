export type Endian = 'big' | 'little';

export interface IntegerType {
  readonly bytes: number;
  readonly signed: boolean;
  readonly endian: Endian;
}

/** A `Buffer` or a `ByteQueue`. */
export interface ByteSource {
  at(offset: number): number | undefined;
}

export const JAVA_U16: IntegerType = { bytes: 2, signed: false, endian: 'big' };

export function integerRange({ bytes, signed }: IntegerType): { min: bigint; max: bigint } {
  const span = 1n << BigInt(8 * bytes - (signed ? 1 : 0));
  return { min: signed ? -span : 0n, max: span - 1n };
}

/** Rounds beyond 2^53. The caller has made sure that the bytes are there. */
export function readInteger(source: ByteSource, offset: number, { bytes, signed, endian }: IntegerType): number {
  let value = 0;
  for (let index = 0; index < bytes; index++) {
    const byte = source.at(offset + (endian === 'big' ? index : bytes - 1 - index)) ?? 0;
    value = value * 256 + (index === 0 && signed && byte >= 0x80 ? byte - 256 : byte);
  }
  return value;
}

export function readExactInteger(source: ByteSource, offset: number, type: IntegerType): bigint {
  if (type.bytes < 8) return BigInt(readInteger(source, offset, type));
  const [high, low] = type.endian === 'big' ? [offset, offset + 4] : [offset + 4, offset];
  const upper = BigInt(readInteger(source, high, { ...type, bytes: 4 }));
  return (upper << 32n) + BigInt(readInteger(source, low, { ...type, bytes: 4, signed: false }));
}

/** The caller has made sure that the value is in range. */
export function writeInteger(target: Buffer, offset: number, { bytes, endian }: IntegerType, value: number): void {
  let rest = value;
  for (let index = 0; index < bytes; index++) {
    target[offset + (endian === 'big' ? bytes - 1 - index : index)] = rest & 0xff;
    rest = Math.floor(rest / 256);
  }
}

export function integerBytes(type: IntegerType, value: number | bigint): Buffer {
  const digits = BigInt.asUintN(8 * type.bytes, BigInt(value)).toString(16);
  const bytes = Buffer.from(digits.padStart(2 * type.bytes, '0'), 'hex');
  return type.endian === 'big' ? bytes : bytes.reverse();
}
