import { type AST, RegExpParser, visitRegExpAST } from '@eslint-community/regexpp';
import { lazy } from '../../base/index.js';
import { textEdges } from './edge-lists.js';

/** A regular expression, as far as generation needs it. `min` and `max` are the lengths that it can match. */
export type Tree = { readonly min: number; readonly max: number } & (
  | { readonly kind: 'set'; readonly set: CharSet }
  | { readonly kind: 'sequence'; readonly items: readonly Tree[] }
  | { readonly kind: 'choice'; readonly options: readonly Tree[] }
  | { readonly kind: 'repeat'; readonly item: Tree; readonly least: number; readonly most: number }
  /** An anchor, a word boundary or a lookaround. Filtering honours these. */
  | { readonly kind: 'assertion'; readonly source: string }
);

export interface CharSet {
  has(char: string): boolean;
  /** Its printable ASCII members, the plainest first. */
  readonly printable: readonly string[];
  /** Some of its other members. */
  readonly unusual: readonly string[];
}

const range = (first: number, last: number): string[] =>
  Array.from({ length: last - first + 1 }, (_, index) => String.fromCodePoint(first + index));
const printable = lazy(() => [
  ...new Set([...range(97, 122), '1', ...range(48, 57), ...range(65, 90), ...range(32, 126)]),
]);
const unusual = lazy(() => [...new Set(textEdges.join('').replace(/[ -~]/g, ''))]);

const escapedChar = /\\u\{([0-9a-f]+)\}|\\u([0-9a-f]{4})|\\x([0-9a-f]{2})/gi;

/** Parses a pattern that is known to compile with the `u` flag. Undefined if it has a back-reference. */
export function parseRegex(source: string): Tree | undefined {
  const pattern = new RegExpParser().parsePattern(source, 0, source.length, { unicode: true });
  const references: AST.Backreference[] = [];
  visitRegExpAST(pattern, { onBackreferenceEnter: (node) => references.push(node) });
  return references.length > 0 ? undefined : treeOf(pattern);
}

function treeOf(node: AST.Pattern | AST.Element): Tree {
  if (node.type === 'Assertion') return { kind: 'assertion', source: node.raw, min: 0, max: 0 };
  if (node.type === 'Quantifier') return repeat(treeOf(node.element), node.min, node.max);
  if (!('alternatives' in node)) return oneOf(node.raw);
  return choice(node.alternatives.map(({ elements }) => sequence(elements.map(treeOf))));
}

export function sequence(items: readonly Tree[]): Tree {
  const total = (side: 'min' | 'max'): number => items.reduce((sum, item) => sum + item[side], 0);
  return { kind: 'sequence', items, min: total('min'), max: total('max') };
}

export function choice(options: readonly Tree[]): Tree {
  if (options.length === 1) return options[0] as Tree;
  const min = Math.min(...options.map((option) => option.min));
  return { kind: 'choice', options, min, max: Math.max(...options.map((option) => option.max)) };
}

export function repeat(item: Tree, least: number, most: number): Tree {
  return { kind: 'repeat', item, least, most, min: item.min * least, max: item.max && most && item.max * most };
}

/** One character of a class, an escape or a literal. The regex engine says which characters those are. */
export function oneOf(source: string): Tree {
  return { kind: 'set', set: /^[\w ,:;@=/-]$/.test(source) ? literal(source) : charSet(source), min: 1, max: 1 };
}

function literal(only: string): CharSet {
  return { has: (char) => char === only, printable: [only], unusual: [] };
}

function charSet(source: string): CharSet {
  const regex = new RegExp(source, 'u');
  const has = (char: string): boolean => regex.test(char) && !/\p{Cs}/u.test(char);
  const others = lazy(() => {
    const spelt = source.replace(escapedChar, (_, a, b, c) => String.fromCodePoint(Number.parseInt(a ?? b ?? c, 16)));
    const found = [...new Set([...unusual(), ...spelt.replace(/[ -~]/g, '')])].filter(has);
    return found.length > 0 || set.printable.length > 0 ? found : range(0, 0x1ffff).filter(has).slice(0, 64);
  });
  const set: CharSet = {
    has,
    printable: printable().filter((char) => regex.test(char)),
    get unusual() {
      return others();
    },
  };
  return set;
}

export function childrenOf(tree: Tree): readonly Tree[] {
  if (tree.kind === 'sequence') return tree.items;
  if (tree.kind === 'choice') return tree.options;
  return tree.kind === 'repeat' ? [tree.item] : [];
}

/** How long a string gets that goes through each optional part once, and through the longest of each choice. */
export function longestForced(tree: Tree): number {
  const sizes = childrenOf(tree).map(longestForced);
  if (tree.kind === 'repeat') return Math.max(1, tree.least) * Math.max(1, ...sizes);
  return tree.kind === 'choice'
    ? Math.max(...sizes)
    : sizes.reduce((sum, size) => sum + size, tree.kind === 'set' ? 1 : 0);
}
