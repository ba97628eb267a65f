import { createHash } from 'node:crypto';
import { shorten } from '../base/index.js';
import type { FailedEdge } from './result.js';

const SHOWN = 120;

/** Bytes, big integers and the members of a class count. A function has no text that holds still. */
function textOf(value: unknown): string {
  const plain = (_: string, member: unknown): unknown => (typeof member === 'bigint' ? `${member}n` : member);
  try {
    return JSON.stringify([value], plain);
  } catch {
    return 'a value that contains itself';
  }
}

/** An id for each of a check's edge cases. It stays when other edges come and go, unless they read the same. */
export function edgeIds(edges: readonly unknown[]): string[] {
  const seen = new Map<string, number>();
  return edges.map(textOf).map((text) => {
    const earlier = seen.get(text) ?? 0;
    seen.set(text, earlier + 1);
    return createHash('sha256').update(`${earlier} ${text}`).digest('hex').slice(0, 8);
  });
}

export function failedEdge(id: string, input: string, actual: string, expected?: string): FailedEdge {
  const due = expected === undefined ? {} : { expected: shorten(expected, SHOWN) };
  return { id, input: shorten(input, SHOWN), ...due, actual: shorten(actual, SHOWN) };
}
