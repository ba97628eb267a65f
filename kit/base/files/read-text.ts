import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { fileError, lineAt } from './file-error.js';
import { FILE_LIMITS, type ReadOptions } from './limits.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file.',
  ENOTDIR: 'there is no such file: a part of the path is not a folder.',
  EISDIR: 'this is a folder, and a file is needed.',
  EACCES: 'you have no permission to read this file.',
};

/** A text file as people save it (UTF-8 or UTF-16, with or without a byte-order mark), with LF as its line end. */
export function readText(path: string, options: ReadOptions = {}): string {
  const text = withLineFeeds(decode(path, readBytes(path, options.maxBytes ?? FILE_LIMITS.bytes)));
  const nul = text.indexOf('\0');
  if (nul !== -1) {
    throw fileError(path, lineAt(text, nul), 'this holds a NUL byte, so it is not a text file. Save it as UTF-8 text.');
  }
  // A tool that adds a mark without looking leaves two.
  return text.replace(/^\uFEFF+/, '');
}

/** Reads in pieces, since a pipe or a device has no size to ask for. */
export function readBytes(path: string, limit: number): Buffer {
  const pieces: Buffer[] = [];
  let size = 0;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    for (let count = -1; count !== 0 && size <= limit; size += count) {
      const piece = Buffer.allocUnsafe(64 * 1024);
      count = readSync(descriptor, piece);
      pieces.push(count === piece.length ? piece : Buffer.from(piece.subarray(0, count)));
    }
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw fileError(path, undefined, CAUSES[code] ?? `this file cannot be read (${message}).`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  if (size > limit) {
    const shown = limit % 2 ** 20 === 0 ? `${limit / 2 ** 20} MiB` : `${limit} bytes`;
    throw fileError(path, undefined, `this file is larger than the limit of ${shown}.`);
  }
  return Buffer.concat(pieces);
}

function decode(path: string, bytes: Buffer): string {
  if (['fffe0000', '0000feff'].includes(bytes.toString('hex', 0, 4))) {
    throw fileError(path, undefined, 'this file is in UTF-32. Save it as UTF-8.');
  }
  const order = utf16Order(bytes);
  if (order !== undefined) return decodeUtf16(path, bytes, order);
  if (isUtf8(bytes)) return bytes.toString('utf8');
  if (bytes.includes(0)) throw fileError(path, undefined, 'this is not a text file. Save it as UTF-8 text.');

  const lines = withLineFeeds(bytes.toString('latin1')).split('\n');
  const line = lines.findIndex((each) => !isUtf8(Buffer.from(each, 'latin1'))) + 1;
  const cause = 'this line is not UTF-8: the file seems to be in a legacy code page, such as Windows-1252.';
  throw fileError(path, line, `${cause} Save it as UTF-8.`);
}

/** Without a mark, UTF-16 shows by the zero half of each ASCII character, always on the same side. */
function utf16Order(bytes: Buffer): 'le' | 'be' | undefined {
  const mark = bytes.toString('hex', 0, 2);
  if (mark === 'fffe') return 'le';
  if (mark === 'feff') return 'be';
  const length = Math.min(bytes.length, 4096);
  let lead = 0;
  for (let at = 0; at < length; at++) if (bytes[at] === 0) lead += at % 2 === 1 ? 1 : -1;
  if (Math.abs(lead) <= length / 8) return undefined;
  return lead > 0 ? 'le' : 'be';
}

function decodeUtf16(path: string, bytes: Buffer, order: 'le' | 'be'): string {
  const whole = bytes.subarray(0, bytes.length - (bytes.length % 2));
  const text = withLineFeeds((order === 'be' ? whole.swap16() : whole).toString('utf16le'));
  const damage = whole.length < bytes.length ? text.length : text.search(/\p{Surrogate}/u);
  if (damage === -1) return text;
  throw fileError(path, lineAt(text, damage), 'this UTF-16 file is cut off or damaged here. Save it again as UTF-8.');
}

function withLineFeeds(text: string): string {
  // CR CR LF is what a CRLF file becomes when Windows writes it in text mode once more.
  return text.replace(/\r\r\n|\r\n?/g, '\n');
}
