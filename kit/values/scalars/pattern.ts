import { getOrAdd, lazy } from '../../base/index.js';
import type { Place } from '../schema/place.js';
import { childrenOf, choice, oneOf, parseRegex, repeat, sequence, type Tree } from './regex-tree.js';

export interface Pattern {
  test(text: string): boolean;
  /** Describes whole strings: where the pattern is not anchored, it allows any text. Absent for a back-reference. */
  tree(): Tree | undefined;
}

// Up to this length, even exponential backtracking is quick.
const harmlessLength = 16;
const patterns = new Map<string, Pattern>();

export function patternOf(source: string, place: Place): Pattern {
  return getOrAdd(patterns, source, () => {
    const regex = compile(source, place);
    const tree = lazy(() => {
      const parsed = parseRegex(source);
      return parsed && padded(parsed);
    });
    const repeatsGroup = /\)[*+{]/.test(source);
    const hopeless = (text: string): boolean => {
      const whole = tree();
      const chars = [...text];
      return whole !== undefined && !endsOf(whole, chars, new Set([0])).has(chars.length);
    };
    // A pattern such as ^(\w+ ?)*$ takes for ever to refuse a long string, so those are refused without backtracking.
    return {
      tree,
      test: (text) => !(repeatsGroup && text.length > harmlessLength && hopeless(text)) && regex.test(text),
    };
  });
}

function compile(source: string, place: Place): RegExp {
  try {
    return new RegExp(source, 'u');
  } catch (error) {
    throw place.refuse('pattern', (error as Error).message);
  }
}

function padded(tree: Tree): Tree {
  if (tree.kind === 'choice') return choice(tree.options.map(padded));
  const padding = (anchor: string): Tree[] => (anchored(tree, anchor) ? [] : [repeat(oneOf('[^]'), 0, Infinity)]);
  return sequence([...padding('^'), tree, ...padding('$')]);
}

function anchored(tree: Tree, anchor: string): boolean {
  if (tree.kind === 'assertion') return tree.source === anchor;
  if (tree.kind === 'choice') return tree.options.every((option) => anchored(option, anchor));
  return tree.kind === 'sequence' && tree.items.some((item) => anchored(item, anchor));
}

/** Where a match that begins at one of `starts` can end, taking every assertion as true. */
function endsOf(tree: Tree, chars: readonly string[], starts: ReadonlySet<number>): ReadonlySet<number> {
  if (starts.size === 0) return starts;
  if (tree.kind === 'set') {
    return new Set([...starts].filter((at) => at < chars.length && tree.set.has(chars[at] ?? '')).map((at) => at + 1));
  }
  if (tree.kind === 'choice') return new Set(tree.options.flatMap((option) => [...endsOf(option, chars, starts)]));
  if (tree.kind !== 'repeat') return childrenOf(tree).reduce((from, item) => endsOf(item, chars, from), starts);
  const ends = new Set<number>();
  let reached = starts;
  for (let count = 0; count <= tree.most && reached.size > 0; count++) {
    if (count >= tree.least) reached = new Set([...reached].filter((at) => ends.size < ends.add(at).size));
    reached = endsOf(tree.item, chars, reached);
  }
  return ends;
}
