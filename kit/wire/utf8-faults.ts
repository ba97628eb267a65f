import { hexByte } from './wording.js';

/** Says what is wrong with the sequence at an offset, and names the likely mistake where there is a usual one. */
export function explainBadSequence(bytes: Buffer, offset: number, charset: 'utf-8' | 'modified-utf-8'): string {
  const lead = bytes.readUInt8(offset);
  return `byte ${hexByte(lead)} at offset ${offset} ${fault(lead, bytes.subarray(offset + 1), charset)}`;
}

function fault(lead: number, rest: Buffer, charset: 'utf-8' | 'modified-utf-8'): string {
  if (lead === 0) return 'is a bare NUL; modified UTF-8 writes c0 80';
  if (lead < 0xc0 || lead > 0xf4) return 'cannot start a character; is the text in a one-byte code page?';
  const size = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  const tail = rest.subarray(0, size - 1);
  const stray = tail.find((byte) => (byte & 0xc0) !== 0x80);
  if (stray !== undefined) {
    return `starts a ${size}-byte sequence that ${hexByte(stray)} does not continue; is the text in a one-byte code page?`;
  }
  if (tail.length < size - 1) {
    return `starts a ${size}-byte sequence that is cut off; does a length count characters instead of bytes?`;
  }
  if (size === 4 && charset === 'modified-utf-8') {
    return 'starts a 4-byte UTF-8 sequence; modified UTF-8 writes a surrogate pair, 3 bytes for each half';
  }
  if (lead === 0xc0 && tail[0] === 0x80) return "starts the c0 80 of Java's modified UTF-8; UTF-8 writes NUL as 00";
  if (lead === 0xed) return "starts a surrogate, as in Java's modified UTF-8; UTF-8 writes one 4-byte sequence";
  return lead === 0xf4 ? 'starts a character above U+10FFFF' : 'starts an overlong form of a shorter sequence';
}
