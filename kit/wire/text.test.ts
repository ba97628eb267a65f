import { isUtf8 } from 'node:buffer';
import fc from 'fast-check';
import { MUtf8Decoder, MUtf8Encoder } from 'mutf-8';
import { expect, test } from 'vitest';
import { decodeText, encodeText } from './text.js';
import type { Charset } from './types.js';
import { WireError } from './wire-error.js';

const hex = (digits: string): Buffer => Buffer.from(digits.replaceAll(' ', ''), 'hex');
const settings = { seed: 1, numRuns: 3000 };
const edgyBytes = fc
  .array(fc.constantFrom(0, 0x41, 0x80, 0x8f, 0xa0, 0xbd, 0xbf, 0xc0, 0xc2, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xff), {
    maxLength: 6,
  })
  .map((bytes) => Buffer.from(bytes));

function decodedOrError(bytes: Buffer, charset: Charset): string | WireError {
  try {
    return decodeText(bytes, charset);
  } catch (error) {
    if (error instanceof WireError) return error;
    throw error;
  }
}

test('modified UTF-8 agrees with the mutf-8 package on every UTF-16 unit and on random text', () => {
  const agrees = (text: string): void => {
    const bytes = encodeText(text, 'modified-utf-8');
    expect(bytes.equals(new MUtf8Encoder().encode(text))).toBe(true);
    expect(decodeText(bytes, 'modified-utf-8')).toBe(text);
    expect(new MUtf8Decoder('mutf-8', { ignoreBOM: true }).decode(bytes)).toBe(text);
  };
  for (let first = 0; first < 0x10000; first += 0x100) {
    agrees(String.fromCharCode(...Array.from({ length: 0x100 }, (_, index) => first + index)));
  }
  fc.assert(fc.property(fc.string({ unit: 'binary' }), agrees), settings);
});

test('modified UTF-8 takes only the form that it writes', () => {
  const canonical = fc.property(edgyBytes, (bytes) => {
    const text = decodedOrError(bytes, 'modified-utf-8');
    return text instanceof WireError || encodeText(text, 'modified-utf-8').equals(bytes);
  });
  fc.assert(canonical, settings);
});

test('UTF-8 is refused exactly when it is invalid, at the end of its longest valid beginning', () => {
  const located = fc.property(edgyBytes, (bytes) => {
    const text = decodedOrError(bytes, 'utf-8');
    let valid = bytes.length;
    while (!isUtf8(bytes.subarray(0, valid))) valid--;
    return text instanceof WireError ? text.message.includes(`at offset ${valid} `) : valid === bytes.length;
  });
  fc.assert(located, settings);
});

test.each<[Charset, string, string]>([
  ['utf-8', '63 61 66 e9 22', 'byte 0xe9 at offset 3 starts a 3-byte sequence that 0x22 does not continue'],
  ['utf-8', 'ef bf bd e2 82', 'byte 0xe2 at offset 3 starts a 3-byte sequence that is cut off'],
  ['utf-8', 'c0 80', "the c0 80 of Java's modified UTF-8"],
  ['utf-8', 'ed a0 bd ed b8 80', "starts a surrogate, as in Java's modified UTF-8"],
  ['utf-8', 'f4 90 80 80', 'above U+10FFFF'],
  ['modified-utf-8', '61 f0 9f 98 80', 'byte 0xf0 at offset 1 starts a 4-byte UTF-8 sequence'],
  ['modified-utf-8', '61 00', 'byte 0x00 at offset 1 is a bare NUL'],
  ['modified-utf-8', 'c1 81', 'overlong'],
  ['modified-utf-8', 'e0 80 80', 'overlong'],
  ['modified-utf-8', '80 80', 'cannot start a character'],
])('%s refuses %s', (charset, bytes, reason) => {
  expect(() => decodeText(hex(bytes), charset)).toThrow(reason);
});

test('a byte-order mark and a real replacement character are kept', () => {
  expect(decodeText(hex('ef bb bf ef bf bd'), 'utf-8')).toBe('\ufeff\ufffd');
});

test('a character that the charset cannot hold is refused, not replaced', () => {
  expect(() => encodeText('a\ud83d', 'utf-8')).toThrow('U+D83D at index 1');
  expect(() => encodeText('\u00ff\u0100', 'latin1')).toThrow('U+0100 at index 1');
  expect(encodeText('\0\u0080\u00ff', 'latin1')).toEqual(hex('00 80 ff'));
  expect(decodeText(hex('00 80 ff'), 'latin1')).toBe('\0\u0080\u00ff');
});
