import { Script } from 'node:vm';
import { RegExpParser } from '@eslint-community/regexpp';
import { catching, count, getOrAdd, lazy, quoted, UsageError } from '../../base/index.js';
import { type Automaton, automatonOf, TooComplex } from './automaton.js';
import { matchEnds } from './scan.js';

type Groups = Readonly<Record<string, string | undefined>>;

/** How long the language's own engine may take over one text, where no automaton can decide. */
const BACKTRACKING_MS = 2000;

const ATOM = String.raw`(?:\[(?:[^\\\]]|\\.)*\]|\\[^1-9k]|[^\\[()|*+?{])`;
/** Anchored, without groups, and with one repeat at most: backtracking has only that one to undo. */
const HARMLESS = new RegExp(String.raw`^\^${ATOM}*(?:\?${ATOM}*)?(?:(?:[*+]|\{[\d,]+\})${ATOM}*)?$`);

/**
 * A regular expression of JavaScript that no text can hang. The language's engine backtracks, which takes for ever on
 * `^(\w+ ?)*$` and a long line, so an automaton decides whether there is a match, in linear time.
 */
export class Regex {
  /** The language's own engine takes linear time over it. */
  readonly isHarmless: boolean;
  readonly #native: RegExp;
  readonly #hasNames: boolean;
  readonly #refersBack: boolean;
  readonly #counting = lazy(() => this.#automaton({ uncounted: false }));
  readonly #uncounted = lazy(() => this.#automaton({ uncounted: true }));
  /** A reply is judged several times over. */
  #last: { readonly text: string; readonly needsGroups: boolean; readonly groups: Groups | undefined } | undefined;

  /** Throws `SyntaxError`. The flags are `u` and `i`. */
  constructor(
    readonly source: string,
    readonly flags = 'u',
  ) {
    this.#native = new RegExp(source, `${flags}g`);
    this.isHarmless = HARMLESS.test(source);
    this.#hasNames = /\(\?<[^=!]/.test(source);
    this.#refersBack = source.match(/\\./gs)?.some((escaped) => /[1-9k]/.test(escaped)) ?? false;
  }

  /** Throws `UsageError` rather than guess. */
  test(text: string): boolean {
    return this.#find(text, false) !== undefined;
  }

  /** The named groups of the first match, or undefined if there is none. */
  groups(text: string): Groups | undefined {
    return this.#find(text, this.#hasNames);
  }

  /** ajv tells patterns apart by this. */
  toString(): string {
    return String(this.#native);
  }

  #find(text: string, needsGroups: boolean): Groups | undefined {
    // A repeat over millions of characters can overflow the engine's stack.
    const direct = this.isHarmless ? catching(RangeError, () => this.#exec(text, 0)) : undefined;
    if (direct !== undefined) return direct ? {} : undefined;
    if (this.#last?.text !== text || this.#last.needsGroups !== needsGroups) {
      this.#last = { text, needsGroups, groups: this.#search(text, needsGroups) };
    }
    return this.#last.groups;
  }

  #search(text: string, needsGroups: boolean): Groups | undefined {
    const firstStart = (automaton: Automaton | undefined): number | undefined =>
      automaton && catching(TooComplex, () => matchEnds(automaton, text).indexOf(1));
    const counted = firstStart(this.#counting());
    const start = counted ?? firstStart(this.#uncounted()) ?? 0;
    if (start === -1) return undefined;
    if (counted !== undefined && !needsGroups && !this.#refersBack) return {};
    const found = this.#backtrack(text, start);
    return found ? { ...found.groups } : undefined;
  }

  #automaton(how: { uncounted: boolean }): Automaton | undefined {
    const { source, flags } = this;
    const pattern = new RegExpParser().parsePattern(source, 0, source.length, { unicode: flags.includes('u') });
    return catching(TooComplex, () => automatonOf(pattern.alternatives, flags, { ...how, backward: true }));
  }

  #exec(text: string, from: number): RegExpExecArray | null {
    this.#native.lastIndex = from;
    return this.#native.exec(text);
  }

  #backtrack(text: string, from: number): RegExpExecArray | null {
    try {
      return withDeadline(() => this.#exec(text, from));
    } catch {
      const cause = `the pattern ${quoted(this.source)} cannot be decided on a text of ${count(text.length, 'character')}`;
      const mend = 'Write it without back-references, and without repeats inside repeats.';
      throw new UsageError(`No verdict: ${cause} within the limit of ${BACKTRACKING_MS} ms. ${mend}`);
    }
  }
}

const sandbox = lazy(() => ({ script: new Script('job()'), globals: { job: (): unknown => undefined } }));

/** Only a script's timeout can interrupt a match. */
function withDeadline<T>(job: () => T): T {
  const { script, globals } = sandbox();
  return script.runInNewContext(Object.assign(globals, { job }), { timeout: BACKTRACKING_MS });
}

const known = new Map<string, Regex>();

/** Compiles each pattern once. A suite may make a new one for each request, so they are not kept for ever. */
export function regexOf(source: string, flags = 'u'): Regex {
  if (known.size >= 1000) known.clear();
  return getOrAdd(known, `${flags}/${source}`, () => new Regex(source, flags));
}
