import { createHash } from 'node:crypto';
import { UsageError } from 'tcp-conformance';
import { isObject } from 'tcp-conformance/reference';
import type { Entry } from './storyboard.js';

// The file is JSON Lines: this header, then one entry a line.
const FORMAT = 'storyboard';
const FORMAT_VERSION = 1;
export const HEADER = `${JSON.stringify({ format: FORMAT, formatVersion: FORMAT_VERSION })}\n`;

/** The checksum covers the entry's place too, so that a line that was lost or moved is noticed. */
export function entryLine({ name, story }: Entry, index: number): string {
  const digest = createHash('sha256').update(JSON.stringify([index, name, story]));
  return `${JSON.stringify({ name, story, check: digest.digest('hex').slice(0, 16) })}\n`;
}

function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

function readEntry(line: string, index: number): Entry | undefined {
  const value = parseLine(line);
  if (!isObject(value) || typeof value.name !== 'string' || typeof value.story !== 'string') return undefined;
  const entry = { name: value.name, story: value.story };
  return entryLine(entry, index) === `${line}\n` ? entry : undefined;
}

/**
 * The entries of a board file. A last line without its line end is a write that a crash cut short: it was never
 * acknowledged, and is left out unless it is whole. Any other fault throws `UsageError`.
 */
export function parseBoard(text: string, path: string): Entry[] {
  const refusal = (why: string): UsageError =>
    new UsageError(`${path} ${why}. It was left as it is: restore it, move it away, or use another data folder.`);
  const [first = '', ...lines] = text.split('\n');
  const header = parseLine(first);
  if (!isObject(header) || header.format !== FORMAT) throw refusal('is damaged or is no storyboard: it has no header');
  if (header.formatVersion !== FORMAT_VERSION) {
    throw refusal(
      `has format version ${JSON.stringify(header.formatVersion)}, and this server reads ${FORMAT_VERSION}`,
    );
  }
  const tail = lines.pop() ?? '';
  const entries = lines.map((line, index) => {
    const entry = readEntry(line, index);
    if (!entry) throw refusal(`is damaged at line ${index + 2}`);
    return entry;
  });
  // A write that was cut short has nothing after its checksum, so here a line end was overwritten.
  if (/"check":"[0-9a-f]{16}"\}[^\0]/.test(tail)) throw refusal(`is damaged at line ${entries.length + 2}`);
  const last = readEntry(tail.replace(/\0$/, ''), entries.length);
  return last ? [...entries, last] : entries;
}
