import { type AST, visitRegExpAST } from '@eslint-community/regexpp';
import { getOrAdd } from '../../base/index.js';

/** A state of a nondeterministic automaton, after Thompson. */
export type State =
  | CharState
  | { readonly id: number; readonly kind: 'fork'; readonly options: State[] }
  | { readonly id: number; readonly kind: 'match' }
  | Guard;

export interface CharState {
  readonly id: number;
  readonly kind: 'char';
  readonly set: RegExp;
  readonly next: State;
  /** Counted repeats are written out. The copies of a state that differ only in `spare` are one family. */
  readonly family: object;
  /** For each counted repeat around it, how many more times that may go round. */
  readonly spare: readonly number[];
}

/** Goes on where the automaton's condition of this index holds or, with `negate`, where it does not. */
interface Guard {
  readonly id: number;
  readonly kind: 'guard';
  readonly condition: number;
  readonly negate: boolean;
  readonly next: State;
}

/** What may hold at a position: an anchor, a word boundary, or that the automaton of a lookaround ends a match there. */
export type Condition = 'start' | 'end' | 'word' | Automaton;

export interface Automaton {
  readonly start: State;
  readonly size: number;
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

interface Families extends Map<unknown, Families> {}

/** Where a part of the pattern stands among the repeats around it. */
interface Copy {
  /** The families, by node. Each copy that a repeat demands has its own. */
  readonly families: Families;
  readonly spare: readonly number[];
}

/**
 * No automaton can follow a back-reference, and with `uncounted` it does not count repeats. It then accepts all that the
 * pattern does and more or, where the pattern is `negated`, less.
 */
export function automatonOf(
  alternatives: readonly AST.Alternative[],
  flags: string,
  { backward = false, negated = false, uncounted = false } = {},
): Automaton {
  const conditions: Condition[] = [];
  const indexes = new Map<unknown, number>();
  const sets = new Map<string, RegExp>();
  let size = 0;

  const newId = (): number => {
    if (size === MOST_STATES || conditions.length > MOST_CONDITIONS) throw new TooComplex();
    return size++;
  };
  const fork = (...options: State[]) => ({ id: newId(), kind: 'fork', options }) as const;
  const inside = (copy: Copy, key: unknown): Copy => ({
    ...copy,
    families: getOrAdd(copy.families, key, () => new Map()),
  });

  function char(source: string, copy: Copy, next: State): State {
    // The language's own engine says which characters a class holds.
    const set = getOrAdd(sets, source, () => new RegExp(source, flags));
    return { id: newId(), kind: 'char', set, next, family: copy.families, spare: copy.spare };
  }

  function loop(item: (next: State) => State, next: State): State {
    const again = fork(next);
    again.options.push(item(again));
    return again;
  }

  function choice(options: readonly AST.Alternative[], copy: Copy, next: State): State {
    const lastFirst = ({ elements }: AST.Alternative) => (backward ? elements : elements.toReversed());
    return fork(...options.map((option) => lastFirst(option).reduce((rest, each) => element(each, copy, rest), next)));
  }

  function element(node: AST.Element, outer: Copy, next: State): State {
    const copy = inside(outer, node);
    if (node.type === 'Assertion') return guard(node, next);
    if (node.type === 'Quantifier') return repeat(node, copy, next);
    if (node.type === 'Backreference') return negated ? fork() : likeItsGroup(node, copy, next);
    return 'alternatives' in node ? choice(node.alternatives, copy, next) : char(node.raw, copy, next);
  }

  function repeat(node: AST.Quantifier, copy: Copy, next: State): State {
    const isLoosened = uncounted && node.max > 1 && (node.min > 1 || node.max < Infinity);
    if (isLoosened && negated) return fork();
    const { min, max } = isLoosened ? { min: Math.min(node.min, 1), max: Infinity } : node;
    const item = (own: Copy) => (rest: State) => element(node.element, own, rest);
    let rest = max === Infinity ? loop(item(copy), next) : next;
    for (let spare = 0; spare < max - min && max < Infinity; spare++) {
      rest = fork(item({ ...copy, spare: [...copy.spare, spare] })(rest), next);
    }
    for (let count = 0; count < min; count++) rest = item(inside(copy, count))(rest);
    return rest;
  }

  /** What the group could have matched, or nothing if it took no part. */
  function likeItsGroup({ resolved: group }: AST.Backreference, copy: Copy, next: State): State {
    if (Array.isArray(group) || dependsOnContext(group)) return loop((again) => char('[^]', copy, again), next);
    return fork(choice(group.alternatives, copy, next), next);
  }

  function guard(node: AST.Assertion, next: State): State {
    const negate = 'negate' in node && node.negate;
    const how = { backward: node.kind === 'lookahead', negated: negated !== negate, uncounted };
    const make = (): Condition => ('alternatives' in node ? automatonOf(node.alternatives, flags, how) : node.kind);
    const condition = getOrAdd(indexes, 'alternatives' in node ? node : node.kind, () => conditions.push(make()) - 1);
    return { id: newId(), kind: 'guard', condition, negate, next };
  }

  const start = choice(alternatives, { families: new Map(), spare: [] }, { id: newId(), kind: 'match' });
  return { start, size, conditions, backward, unicode: flags.includes('u') };
}

function dependsOnContext(group: AST.CapturingGroup): boolean {
  const found: AST.Node[] = [];
  visitRegExpAST(group, {
    onAssertionEnter: (node) => found.push(node),
    onBackreferenceEnter: (node) => found.push(node),
  });
  return found.length > 0;
}
