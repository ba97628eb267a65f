import { getOrAdd, lazy, messageOf } from '../../base/index.js';
import { type Regex, regexOf } from '../../spec/regex/regex.js';
import type { Place } from '../schema/place.js';
import { choice, oneOf, parseRegex, repeat, sequence, type Tree } from './regex-tree.js';

export interface Pattern {
  test(text: string): boolean;
  /** Describes whole strings: where the pattern is not anchored, it allows any text. Absent for a back-reference. */
  tree(): Tree | undefined;
}

const patterns = new Map<string, Pattern>();

export function patternOf(source: string, place: Place): Pattern {
  return getOrAdd(patterns, source, () => {
    const regex = compile(source, place);
    const tree = lazy(() => {
      const parsed = parseRegex(source);
      return parsed && padded(parsed);
    });
    return { tree, test: (text) => regex.test(text) };
  });
}

function compile(source: string, place: Place): Regex {
  try {
    return regexOf(source);
  } catch (error) {
    throw place.refuse('pattern', messageOf(error));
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
