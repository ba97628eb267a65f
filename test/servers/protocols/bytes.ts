const strictUtf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** Throws on invalid UTF-8. */
export const decodeUtf8 = (bytes: Buffer): string => strictUtf8.decode(bytes);

/** Undefined where `step` throws. */
export function attempt<T>(step: () => T): T | undefined {
  try {
    return step();
  } catch {
    return undefined;
  }
}

/** A big-endian integer, wrapped around to fit. */
export function integer(size: number, value: number): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64BE(BigInt(value));
  return bytes.subarray(8 - size);
}

export const prefixed = (size: number, payload: Buffer, length = payload.length): Buffer =>
  Buffer.concat([integer(size, length), payload]);

/** The length of the input up to and including the first `delimiter`. */
export function through(delimiter: string, input: Buffer): number | undefined {
  const at = input.indexOf(delimiter);
  return at < 0 ? undefined : at + delimiter.length;
}

/** How many of the first bytes are among `characters`. */
export function leading(characters: string, input: Buffer): number {
  const other = input.findIndex((byte) => !characters.includes(String.fromCharCode(byte)));
  return other < 0 ? input.length : other;
}

export function encodeModifiedUtf8(text: string): Buffer {
  const encodeUnit = (character: string): string => {
    const unit = character.charCodeAt(0);
    const last = 0x80 | (unit & 0x3f);
    return unit < 0x800
      ? String.fromCharCode(0xc0 | (unit >> 6), last)
      : String.fromCharCode(0xe0 | (unit >> 12), 0x80 | ((unit >> 6) & 0x3f), last);
  };
  return Buffer.from(text.replace(/[\0\x80-\uffff]/g, encodeUnit), 'latin1');
}

/** Throws where Java's `readUTF` does. */
export function decodeModifiedUtf8(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replace(/[\xc0-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\x80-\xff]/g, (sequence) => {
      if (sequence.length === 1) throw new Error('Malformed modified UTF-8');
      const [first = 0, ...others] = Buffer.from(sequence, 'latin1');
      const high = first & (others.length === 1 ? 0x1f : 0x0f);
      return String.fromCharCode(others.reduce((unit, byte) => (unit << 6) | (byte & 0x3f), high));
    });
}

export const writeUtf = (text: string): Buffer => prefixed(2, encodeModifiedUtf8(text));

export const fitsWriteUtf = (text: string): boolean => encodeModifiedUtf8(text).length <= 0xffff;
