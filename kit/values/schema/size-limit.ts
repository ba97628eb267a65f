import { grouped, type UsageError } from '../../base/index.js';
import type { Place } from './place.js';

/** The most bytes that a schema may demand of a value that the kit makes. docs/schemas.md states it too. */
export const LARGEST_GENERATED = 100_000;

export function overLimit(place: Place, keyword: string, size: number, limit: number): UsageError {
  const amount = size < 1e15 ? `at least ${grouped(size)}` : 'over 10^15';
  const cause = `"${keyword}" makes a value of ${amount} bytes, which is above the limit of ${grouped(limit)}.`;
  return place.fault(`${cause} Lower the bound.`);
}
