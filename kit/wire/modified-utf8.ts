// The encoding of Java's DataOutput.writeUTF: each UTF-16 unit by itself in 1 to 3 bytes, and NUL as c0 80.
import { isAscii } from 'node:buffer';
import { explainBadSequence } from './utf8-faults.js';
import { WireError } from './wire-error.js';

const UNLIKE_UTF8 = /[\0\ud800-\udfff]/;

export function encodeModifiedUtf8(text: string): Buffer {
  if (!UNLIKE_UTF8.test(text)) return Buffer.from(text);
  const bytes = Buffer.allocUnsafe(3 * text.length);
  let end = 0;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (unit > 0 && unit < 0x80) {
      bytes[end++] = unit;
    } else if (unit < 0x800) {
      bytes[end++] = 0xc0 | (unit >> 6);
      bytes[end++] = 0x80 | (unit & 0x3f);
    } else {
      bytes[end++] = 0xe0 | (unit >> 12);
      bytes[end++] = 0x80 | ((unit >> 6) & 0x3f);
      bytes[end++] = 0x80 | (unit & 0x3f);
    }
  }
  return bytes.subarray(0, end);
}

/** Takes only what a JVM writes, which is less than it reads: no bare NUL, and no other overlong form. */
export function decodeModifiedUtf8(bytes: Buffer): string {
  if (isAscii(bytes) && !bytes.includes(0)) return bytes.toString('latin1');
  const utf16 = Buffer.allocUnsafe(2 * bytes.length);
  let end = 0;
  for (let offset = 0; offset < bytes.length; ) {
    const lead = bytes[offset] ?? 0;
    const size = lead < 0x80 ? 1 : lead < 0xe0 ? 2 : 3;
    const unit = size === 1 ? lead || -1 : size === 2 ? twoByteUnit(bytes, offset) : threeByteUnit(bytes, offset);
    if (unit < 0) throw new WireError(`invalid modified UTF-8: ${explainBadSequence(bytes, offset, 'modified-utf-8')}`);
    utf16[end++] = unit & 0xff;
    utf16[end++] = unit >> 8;
    offset += size;
  }
  return utf16.toString('utf16le', 0, end);
}

/** Negative for a bad sequence, as is `threeByteUnit`. */
function twoByteUnit(bytes: Buffer, offset: number): number {
  const lead = bytes[offset] ?? 0;
  const unit = ((lead & 0x1f) << 6) | continuation(bytes[offset + 1]);
  return lead >= 0xc0 && (unit === 0 || unit >= 0x80) ? unit : -1;
}

function threeByteUnit(bytes: Buffer, offset: number): number {
  const lead = bytes[offset] ?? 0;
  const unit = ((lead & 0x0f) << 12) | (continuation(bytes[offset + 1]) << 6) | continuation(bytes[offset + 2]);
  return lead < 0xf0 && unit >= 0x800 ? unit : -1;
}

/** Six bits, or -1, which makes the whole unit negative. */
function continuation(byte = 0): number {
  return (byte & 0xc0) === 0x80 ? byte & 0x3f : -1;
}
