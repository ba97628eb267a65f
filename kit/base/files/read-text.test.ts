import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFile, scratchFolder } from '../../../test/scratch-project.js';
import { readText } from './read-text.js';

const TEXT = 'title: café 😀 日本語\nnext: line\n';
const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${TEXT}`)],
  ['UTF-8 with two marks', Buffer.from(`\uFEFF\uFEFF${TEXT}`)],
  ['UTF-16 LE', utf16(TEXT)],
  ['UTF-16 BE', utf16(TEXT).swap16()],
  ['UTF-16 LE with a mark and CRLF', utf16(`\uFEFF${TEXT.replaceAll('\n', '\r\n')}`)],
  ['UTF-16 BE with a mark', utf16(`\uFEFF${TEXT}`).swap16()],
  ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
  ['CR CR LF', Buffer.from(TEXT.replaceAll('\n', '\r\r\n'))],
])('reads %s', (_, bytes) => {
  expect(readText(scratchFile('a.txt', bytes))).toBe(TEXT);
});

test.each([
  [Buffer.from('one\r\ntwo\r\ncafé\r\n', 'latin1'), /a\.txt:3: .*legacy code page.*Save it as UTF-8/],
  [utf16('\uFEFFone\ntwo').subarray(0, -1), /a\.txt:2: this UTF-16 file is cut off/],
  [utf16('\uFEFFone\n\ud800\nthree'), /a\.txt:2: this UTF-16 file is cut off or damaged/],
  [Buffer.from('fffe000061000000', 'hex'), /UTF-32/],
  [Buffer.from('a long first line\nand \0 here'), /a\.txt:2: .*NUL/],
  [Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'), /not a text file/],
])('refuses what is ambiguous or damaged: %#', (bytes, message) => {
  expect(() => readText(scratchFile('a.txt', bytes))).toThrow(message);
});

test('takes a file at the size limit and refuses one byte more', () => {
  const path = scratchFile('a.txt', 'x'.repeat(100_000));
  expect(readText(path, { maxBytes: 100_000 })).toHaveLength(100_000);
  expect(() => readText(path, { maxBytes: 99_999 })).toThrow('larger than the limit of 99999 bytes');
});

test('tells a missing file from a folder', () => {
  const folder = scratchFolder();
  expect(() => readText(join(folder, 'none'))).toThrow('none: there is no such file.');
  expect(() => readText(folder)).toThrow('this is a folder');
});
