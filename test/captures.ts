import { readFileSync } from 'node:fs';
import type { Side } from 'tcp-conformance';

/** Bytes recorded from the original programs that the specs name, and from the JDK. */
const CAPTURES = new URL('captures/', import.meta.url);

export interface Conversation {
  about: string;
  events: { from: Side; hex?: string }[];
}

export function captured<Line = Conversation>(name: string): Line[] {
  const text = readFileSync(new URL(`${name}.jsonl`, CAPTURES), 'utf8');
  return text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}
