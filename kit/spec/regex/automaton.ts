import type { AST } from '@eslint-community/regexpp';
import { getOrAdd } from '../../base/index.js';

/** A state of a nondeterministic automaton, after Thompson. */
export type State = { readonly id: number } & (
  | { readonly kind: 'char'; readonly set: RegExp; readonly next: State }
  | { readonly kind: 'fork'; readonly options: State[] }
  /** Goes on where the automaton's condition of this index holds or, with `negate`, where it does not. */
  | { readonly kind: 'guard'; readonly condition: number; readonly negate: boolean; readonly next: State }
  | { readonly kind: 'match' }
);

/** What may hold at a position: an anchor, a word boundary, or that the automaton of a lookaround ends a match there. */
export type Condition = 'start' | 'end' | 'word' | Automaton;

export interface Automaton {
  readonly start: State;
  readonly conditions: readonly Condition[];
  /** It reads from right to left, and so ends where a match of its pattern begins. */
  readonly backward: boolean;
  /** It reads code points, and not UTF-16 units. */
  readonly unicode: boolean;
}

/** The pattern takes more states or steps than the kit spends on one. */
export class TooComplex extends Error {}

const MOST_STATES = 200_000;
/** Each is one bit of a number that also holds a code point. */
const MOST_CONDITIONS = 30;

/**
 * No automaton can follow a back-reference. In its place stands any text, or none where the pattern is `negated`, so the
 * automaton accepts all that the pattern does and more.
 */
export function automatonOf(
  alternatives: readonly AST.Alternative[],
  flags: string,
  { backward = false, negated = false } = {},
): Automaton {
  const conditions: Condition[] = [];
  const indexes = new Map<unknown, number>();
  const sets = new Map<string, RegExp>();
  let states = 0;

  const newId = (): number => {
    if (states === MOST_STATES || conditions.length > MOST_CONDITIONS) throw new TooComplex();
    return states++;
  };
  const fork = (...options: State[]) => ({ id: newId(), kind: 'fork', options }) as const;
  // The language's own engine says which characters a class holds.
  const char = (source: string, next: State): State => {
    const set = getOrAdd(sets, source, () => new RegExp(source, flags));
    return { id: newId(), kind: 'char', set, next };
  };
  const loop = (item: (next: State) => State, next: State): State => {
    const again = fork(next);
    again.options.push(item(again));
    return again;
  };

  function choice(options: readonly AST.Alternative[], next: State): State {
    const lastFirst = ({ elements }: AST.Alternative) => (backward ? elements : elements.toReversed());
    return fork(...options.map((option) => lastFirst(option).reduce((rest, each) => element(each, rest), next)));
  }

  function element(node: AST.Element, next: State): State {
    if (node.type === 'Assertion') return guard(node, next);
    if (node.type === 'Quantifier') return repeat(node, next);
    if (node.type === 'Backreference') return negated ? fork() : loop((again) => char('[^]', again), next);
    return 'alternatives' in node ? choice(node.alternatives, next) : char(node.raw, next);
  }

  function repeat({ element: item, min, max }: AST.Quantifier, next: State): State {
    let rest = max === Infinity ? loop((again) => element(item, again), next) : next;
    for (let count = min; count < max && max !== Infinity; count++) rest = fork(element(item, rest), next);
    for (let count = 0; count < min; count++) rest = element(item, rest);
    return rest;
  }

  function guard(node: AST.Assertion, next: State): State {
    const negate = 'negate' in node && node.negate;
    const make = (): Condition =>
      'alternatives' in node
        ? automatonOf(node.alternatives, flags, { backward: node.kind === 'lookahead', negated: negated !== negate })
        : node.kind;
    const condition = getOrAdd(indexes, 'alternatives' in node ? node : node.kind, () => conditions.push(make()) - 1);
    return { id: newId(), kind: 'guard', condition, negate, next };
  }

  const start = choice(alternatives, { id: newId(), kind: 'match' });
  return { start, conditions, backward, unicode: flags.includes('u') };
}
