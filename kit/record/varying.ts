import { below, escapeRegExp, isNumeric, isObject, memberOf, pointerParts, sameValue, typeOf } from '../base/index.js';
import { matches, type Pattern, type Scope } from '../spec/pattern/index.js';
import { isMatcherName } from '../spec/pattern/pattern.js';
import { namesInText } from '../spec/pattern/variables.js';

/** Splits a line into words, at the even places, and what stands between them. */
const wordsOf = (line: string): string[] => line.split(/([\s=,;|"<>()[\]{}]+)/);

/** Flags and small numbers are equal by chance too often to be taken for copies of each other. */
const isDistinctive = (value: unknown): boolean => String(value).length >= 5 && typeof value !== 'boolean';

interface Varied {
  readonly was: unknown;
  readonly now: unknown;
  readonly stem: string;
  /** Makes the place where it first came capture it. */
  readonly capture: (name: string) => void;
  name?: string;
}

/** The values that a server has chosen differently in two recordings, and the matchers that stand for them. */
export class Varying {
  readonly #known: Varied[] = [];
  readonly #names: Set<string>;

  /** `taken` are the names that the transcript captures already. */
  constructor(taken: Iterable<string>) {
    this.#names = new Set(taken);
  }

  /** A pattern that takes both values of a reply. Undefined where the two have too little in common. */
  loosen({ pointer, was, now }: Difference): Pattern | undefined {
    if (now === undefined) return undefined;
    if (isMatcher(was)) return widen(was, now);
    const known = isDistinctive(was) ? this.#nameOf(was, now) : undefined;
    if (known) return { $var: known };
    if (pointer === '' && typeof was === 'string' && typeof now === 'string') return this.#loosenLine(was, now);
    const [first, second] = [typeOf(was), typeOf(now)];
    const areNumbers = isNumeric(was) && isNumeric(now);
    if (first !== second && !areNumbers) return was === null || now === null ? { $any: true } : undefined;
    const matcher = { $type: first === second ? first : 'number' };
    const stem = pointerParts(pointer).findLast((part) => /^[A-Za-z]\w*$/.test(part)) ?? 'value';
    this.#known.push({ was, now, stem, capture: (name) => Object.assign(matcher, { $capture: name }) });
    return matcher;
  }

  /** What to send for a value of a request, if the client has taken what differs from a reply. */
  refer({ was, now }: Difference): unknown {
    const whole = this.#nameOf(was, now);
    if (whole) return { $var: whole };
    if (typeof was !== 'string' || typeof now !== 'string' || namesInText(was).length > 0) return undefined;
    const [old, fresh] = [wordsOf(was), wordsOf(now)];
    const parts = old.map((word, at) => {
      const name = word === fresh[at] ? undefined : this.#nameOf(word, fresh[at]);
      return word === fresh[at] ? word : name && `{${name}}`;
    });
    return old.length === fresh.length && !parts.includes(undefined) ? { $text: parts.join('') } : undefined;
  }

  #nameOf(was: unknown, now: unknown): string | undefined {
    const known = this.#known.findLast((each) => sameValue(each.was, was) && sameValue(each.now, now));
    if (!known || known.name) return known?.name;
    known.name = known.stem;
    for (let copy = 2; this.#names.has(known.name); copy++) known.name = `${known.stem}${copy}`;
    this.#names.add(known.name);
    known.capture(known.name);
    return known.name;
  }

  /** Keeps the words that two lines share. Lines that begin differently are different replies. */
  #loosenLine(was: string, now: string): Pattern | undefined {
    const [old, fresh] = [wordsOf(was), wordsOf(now)];
    if (old.length > 1 && old[0] !== fresh[0] && /^\D+$/.test(old[0] ?? '')) return undefined;
    const alike = old.length === fresh.length && old.every((word, at) => at % 2 === 0 || word === fresh[at]);
    if (!alike) return old[0] === fresh[0] ? { $prefix: old[0] } : { $type: 'string' };
    const matcher = { $regex: '' };
    const write = (): void => void Object.assign(matcher, { $regex: `^${parts.join('')}$` });
    const parts = old.map((word, at) => {
      if (word === fresh[at]) return escapeRegExp(word);
      const both = [word, fresh[at] ?? ''];
      const any = both.every((each) => /^-?\d+$/.test(each)) ? '-?\\d+' : both.includes('') ? '\\S*' : '\\S+';
      const capture = (name: string): void => {
        parts[at] = `(?<${name}>${any})`;
        write();
      };
      this.#known.push({ was: word, now: fresh[at], stem: 'word', capture });
      return any;
    });
    write();
    return matcher;
  }
}

/** Of the matchers that are there already, only one gives way: a number may have been whole twice by chance. */
function widen(was: Pattern, now: unknown): Pattern | undefined {
  return isObject(was) && was.$type === 'integer' && isNumeric(now) ? { ...was, $type: 'number' } : undefined;
}

/** A place where a value departs from a pattern. `was` or `now` is undefined where that one lacks the member. */
interface Difference {
  readonly pointer: string;
  readonly was: Pattern;
  readonly now: unknown;
}

const isMatcher = (pattern: Pattern): boolean => isObject(pattern) && Object.keys(pattern).some(isMatcherName);

/** The innermost places at which the value does not fit the pattern. Members that the pattern lacks are free. */
export function differences(was: Pattern, now: unknown, scope: Scope, pointer = ''): Difference[] {
  if (matches(was, now, scope)) return [];
  const sameShape = Array.isArray(was)
    ? Array.isArray(now) && was.length === now.length
    : isObject(was) && isObject(now) && !isMatcher(was);
  if (!sameShape) return [{ pointer, was, now }];
  return Object.keys(was as object).flatMap((key) =>
    differences(memberOf(was, key), memberOf(now, key), scope, below(pointer, key)),
  );
}
