import { isDeepStrictEqual } from 'node:util';
import type { KnownFailure } from './entry.js';

/** The version of the files that an update writes. */
export const VERSION = 2;

/** How a baseline is to change. */
export interface Revision {
  readonly known: readonly KnownFailure[];
  /** For each entry, in order, those that take its place: itself, none, or altered copies of it. */
  readonly successors: readonly (readonly KnownFailure[])[];
  readonly added: readonly KnownFailure[];
}

/** A member of an entry with its new value, which is undefined for one that goes. */
export type Change = readonly [key: string, value: unknown];

export function revisedEntries({ successors, added }: Revision): KnownFailure[] {
  return [...successors.flat(), ...added];
}

export function changesOf(before: KnownFailure | undefined, after: KnownFailure): Change[] {
  const keys = Object.keys({ ...before, ...after }) as (keyof KnownFailure)[];
  return keys.flatMap((key): Change[] => (isDeepStrictEqual(before?.[key], after[key]) ? [] : [[key, after[key]]]));
}

export function isUntouched({ known, successors }: Revision, at: number): boolean {
  return isDeepStrictEqual(successors[at], [known[at]]);
}

/** Such as `2 added, 1 removed`. Empty if nothing changes. */
export function describeRevision(revision: Revision): string {
  const { successors, added } = revision;
  const amounts = {
    added: added.length,
    changed: successors.filter((next, at) => next.length > 0 && !isUntouched(revision, at)).length,
    removed: successors.filter((next) => next.length === 0).length,
  };
  return Object.entries(amounts)
    .flatMap(([what, amount]) => (amount > 0 ? [`${amount} ${what}`] : []))
    .join(', ');
}
