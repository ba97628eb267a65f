import { exactMember, holdsLarge, noteMember } from './exact.js';
import { isLargeDouble, largeInteger } from './numbers.js';

const BACKSLASH = 0x5c;

/** `JSON.parse`, after which the integers beyond 2^53 are still known exactly. */
export function readJson(text: string): unknown {
  const value: unknown = JSON.parse(text);
  // Node 20 does not show a reviver the source, so a second reading has each number as text.
  if (holdsLarge(value)) noteNumerals(value, JSON.parse(withNumbersQuoted(text)));
  return value;
}

function withNumbersQuoted(text: string): string {
  const token = /"|-?\d[\d.eE+-]*/g;
  let [quoted, copied] = ['', 0];
  for (let found = token.exec(text); found; found = token.exec(text)) {
    if (found[0] === '"') token.lastIndex = closingQuote(text, found.index) + 1;
    else [quoted, copied] = [`${quoted}${text.slice(copied, found.index)}"${found[0]}"`, token.lastIndex];
  }
  return quoted + text.slice(copied);
}

function noteNumerals(value: unknown, numerals: unknown): void {
  if (typeof value !== 'object' || value === null) return;
  for (const [key, member] of Object.entries(value)) {
    const numeral = (numerals as Record<string, unknown>)[key];
    if (isLargeDouble(member)) noteMember(value, key, largeInteger(String(numeral)));
    else noteNumerals(member, numeral);
  }
}

/** Jumps from quote to quote, as long messages are mostly long strings. */
export function closingQuote(text: string, opening: number): number {
  for (let quote = text.indexOf('"', opening + 1); quote >= 0; quote = text.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(quote - 1 - backslashes) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return quote;
  }
  return text.length;
}

/** Marks the strings that stand in for integers. No peer can know it. */
const MARK = `integer${Math.random().toString(36).slice(2)}:`;
const MARKED = new RegExp(`"${MARK}(-?\\d+)"`, 'g');

/** `JSON.stringify`, with every digit of an integer beyond 2^53. `change` replaces each member before it is written. */
export function writeJson(value: unknown, indent?: number, change?: (member: unknown) => unknown): string {
  if (!holdsLarge(value)) return JSON.stringify(value, change && ((_, member) => change(member)), indent);
  function marking(this: object, key: string, member: unknown): unknown {
    const exact = exactMember(this, key, member);
    return typeof exact === 'bigint' ? MARK + exact : change ? change(member) : member;
  }
  return JSON.stringify(value, marking, indent).replace(MARKED, '$1');
}
