// What a reply repeats of its request.
import { identity, sameValue, valueAt, withValueAt } from '../../base/index.js';
import type { Pattern } from '../../spec/pattern/index.js';
import type { Exchange } from './pairing.js';
import { countOf, isNumeral, leavesOf } from './traffic.js';

export interface Echo {
  /** In the reply, and in the request. Empty for a whole line. */
  readonly at: string;
  readonly from: string;
  /** The text around it. */
  readonly before: string;
  readonly after: string;
}

/** A whole list counts as one place, and so does a whole line. */
function placesIn(message: Exchange['request']): string[] {
  if (typeof message.value === 'string') return [''];
  return [
    ...new Set(
      leavesOf(message).map(({ pointer, isInList }) => (isInList ? pointer.replace(/\/\d+(\/.*)?$/, '') : pointer)),
    ),
  ].slice(0, 50);
}

function holds({ at, from, before, after }: Echo, { request, reply }: Exchange): boolean {
  const [sent, repeated] = [valueAt(request.value, from), valueAt(reply?.value, at)];
  return (
    sent !== undefined &&
    (before + after === '' ? sameValue(sent, repeated) : repeated === before + String(sent) + after)
  );
}

/** One number may be the same by chance, and so may any number of an operation that depends on state. */
function isTelling({ at, from, before, after }: Echo, served: readonly Exchange[], isStateful: boolean): boolean {
  const values = served.map(({ request }) => valueAt(request.value, from));
  const isWord = values.every((value) => typeof value === 'string' && !isNumeral(value));
  const sameName = at.slice(at.lastIndexOf('/')) === from.slice(from.lastIndexOf('/')) && before + after === '';
  if (isStateful) return isWord && sameName;
  return countOf(values, identity) > 1 || (isWord && (sameName || String(values[0]).length > 3));
}

/** `ignored` are the places of requests that are no arguments. */
export function findEchoes(served: readonly Exchange[], ignored: readonly unknown[], isStateful: boolean): Echo[] {
  // An empty text would be found anywhere.
  const longest = served
    .slice(0, 20)
    .sort((left, right) => identity(right.request.value).length - identity(left.request.value).length)[0];
  if (!longest?.reply) return [];
  const { request, reply } = longest;
  const sources = placesIn(request).filter((from) => !ignored.includes(from));
  return placesIn(reply).flatMap((at) => {
    const candidates = sources.flatMap((from): Echo[] => {
      const [sent, repeated] = [valueAt(request.value, from), valueAt(reply.value, at)];
      const start = typeof sent === 'string' && typeof repeated === 'string' ? repeated.lastIndexOf(sent) : -1;
      const [before, after] =
        start < 0 ? ['', ''] : [String(repeated).slice(0, start), String(repeated).slice(start + String(sent).length)];
      // What stands around it may be a time or a count.
      return /[{\d]/.test(before + after) ? [] : [{ at, from, before, after }];
    });
    const found = candidates.filter(
      (echo) => served.every((each) => holds(echo, each)) && isTelling(echo, served, isStateful),
    );
    return found.find(({ from }) => from === at) ?? found.slice(0, 1);
  });
}

/** As a manifest's `expect`. */
export function expectationOf(echoes: readonly Echo[]): Pattern {
  return echoes.reduce((pattern: Pattern, { at, from, before, after }) => {
    const matcher = before + after === '' ? { $request: from } : { $text: `${before}{${from || 'request'}}${after}` };
    return withValueAt(pattern, at, matcher);
  }, undefined);
}
