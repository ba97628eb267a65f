import { memberOf } from '../base/index.js';
import { keysOf } from './json.js';

/**
 * How hard a value is to read. Shrinking only ever lowers it, and so it ends.
 * 'a' and 1 weigh less than '' and 0, which in a report would look like the cause of the failure.
 */
export function weightOf(value: unknown): number {
  if (typeof value === 'string') return value === '' ? 4 : 1 + textWeight(value);
  if (typeof value === 'number') return numberWeight(value);
  if (typeof value === 'bigint') return numberWeight(Number(value), String(value).replace(/-|0+$/g, '').length);
  if (typeof value !== 'object' || value === null) return value === true ? 2 : 3;
  const weigh = (key: string | number): number => (typeof key === 'string' ? textWeight(key) : 0) + 1;
  return keysOf(value).reduce<number>((sum, key) => sum + weigh(key) + weightOf(memberOf(value, key)), 4);
}

function textWeight(text: string): number {
  let weight = 0;
  for (const char of text) weight += char === 'a' || char === '1' ? 2 : char >= ' ' && char <= '~' ? 3 : 4;
  return weight;
}

export function significantDigits(value: number): number {
  return value.toExponential().replace(/[-.]|e.*/g, '').length;
}

function numberWeight(value: number, digits = significantDigits(value)): number {
  if (value === 0) return 2.5;
  const marks = (value < 0 ? 1 : 0) + (Number.isInteger(value) ? 0 : 1);
  // In sixty-fourths, so that sums are exact and no chain of ever lighter values is long.
  return 1 + marks + digits + Math.ceil(64 * Math.abs(Math.log10(Math.abs(value)))) / 64;
}
