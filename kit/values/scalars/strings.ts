import type { Random } from 'fast-check';
import { didYouMean, memo } from '../../base/index.js';
import { distinct } from '../json.js';
import { firstOf, fixedRandom, pick } from '../random.js';
import { atLeast, atMost, holdsAnyJson, valuesOf } from '../schema/keywords.js';
import type { Place } from '../schema/place.js';
import { LARGEST_GENERATED, overLimit } from '../schema/size-limit.js';
import { textEdges } from './edge-lists.js';
import { formatFits, formatNames, formatOf } from './formats.js';
import { type Pattern, patternOf } from './pattern.js';
import { longestForced, oneOf, repeat, type Tree } from './regex-tree.js';
import { classesOf, plainSpeller, randomSpeller, SweepingSpeller, spell } from './spell.js';

export interface StringRules {
  readonly parts: readonly Place[];
  readonly minLength: number;
  readonly maxLength: number;
  readonly patterns: readonly Pattern[];
  readonly formats: readonly string[];
}

/** A longer `maxLength` is not tried: large messages have checks of their own. */
export const longestString = 4096;

export function stringRules(parts: readonly Place[]): StringRules {
  return {
    parts,
    minLength: atLeast(parts, 'minLength'),
    maxLength: atMost(parts, 'maxLength'),
    patterns: parts.flatMap((part) => valuesOf<string>([part], 'pattern').map((source) => patternOf(source, part))),
    formats: [...valuesOf<string>(parts, 'format'), ...parts.flatMap(formatsOfContent)],
  };
}

const ENCODINGS = new Map<unknown, string>([
  ['base64', 'byte'],
  ['base64url', 'base64url'],
  ['binary', 'binary'],
]);

function formatsOfContent({ keywords }: Place): string[] {
  const encoding = ENCODINGS.get(keywords.contentEncoding);
  return encoding ? [encoding] : holdsAnyJson(keywords) ? ['json-string'] : [];
}

export function stringFits({ minLength, maxLength, patterns, formats }: StringRules, text: string): boolean {
  // A code point is one or two units, so counting is needed only near a bound.
  if (text.length < minLength * 2 || text.length > maxLength) {
    const { length } = [...text];
    if (length < minLength || length > maxLength) return false;
  }
  return patterns.every((pattern) => pattern.test(text)) && formats.every((name) => formatFits(name, text));
}

/** What strings are spelt from: the formats and the patterns, or else any text. */
const sourcesOf = memo(({ parts, patterns, formats }: StringRules) => {
  parts.forEach(assertKnownFormat);
  parts.forEach(assertSpellable);
  const known = formats.flatMap((name) => formatOf(name) ?? []);
  const formatPatterns = known.flatMap(({ pattern }) => (pattern ? [patternOf(pattern, parts[0] as Place)] : []));
  const trees = [...formatPatterns, ...patterns].flatMap((pattern) => pattern.tree() ?? []);
  return {
    samples: known.flatMap(({ samples }) => samples),
    trees: trees.length > 0 ? trees : [repeat(oneOf('[^]'), 0, Infinity)],
    free: formatPatterns.length + patterns.length === 0,
  };
});

function assertSpellable(part: Place): void {
  const tree = part.has('pattern') ? patternOf(String(part.keywords.pattern), part).tree() : undefined;
  const size = tree ? longestForced(tree) : 0;
  if (size > LARGEST_GENERATED) throw overLimit(part, 'pattern', size, LARGEST_GENERATED);
}

function assertKnownFormat(part: Place): void {
  const { format, contentEncoding = 'base64' } = part.keywords;
  if (!ENCODINGS.has(contentEncoding))
    throw part.refuse('contentEncoding', 'only base64 and base64url are supported. Use "pattern".');
  if (typeof format !== 'string' || formatOf(format)) return;
  throw part.refuse('format', `"${format}" is unknown.${didYouMean(format, formatNames)}`);
}

function lengthWithin(rules: StringRules, tree: Tree, wish: number): number {
  return Math.max(rules.minLength, tree.min, Math.min(wish, rules.maxLength, tree.max));
}

/** Readable strings, the plainest first. */
export function plainStrings(rules: StringRules): string[] {
  const { samples, trees } = sourcesOf(rules);
  const spelt = trees.map((tree) => spell(tree, lengthWithin(rules, tree, 1), plainSpeller));
  return [...samples, ...spelt].filter((text) => stringFits(rules, text));
}

/** A string of this length that keeps the other rules, if one is found. */
export function stringOfLength(rules: StringRules, length: number): string | undefined {
  const exact = { ...rules, minLength: length, maxLength: length };
  const trees = sourcesOf(rules).trees.filter(({ min, max }) => min <= length && length <= max);
  if (trees.length === 0) return undefined;
  const random = fixedRandom();
  let speller = plainSpeller;
  return firstOf(10, () => {
    const text = spell(pick(random, trees), length, speller);
    speller = randomSpeller(random, false);
    return stringFits(exact, text) ? text : undefined;
  });
}

export const stringEdgesFor = memo((rules: StringRules): readonly string[] => {
  const { samples, trees, free } = sourcesOf(rules);
  const fitting = (text: string): boolean => stringFits(rules, text);
  const [plain = ''] = plainStrings(rules);
  // Behind a fixed beginning such as `id-`, the general edges may still fit.
  const stems = rules.formats.length === 0 && plain.length > 1 ? ['', plain.replace(/.$/su, '')] : [''];
  const general = textEdges.flatMap((text) => stems.map((stem) => resized(rules, stem + text)).find(fitting) ?? []);
  const own = rules.patterns.flatMap((pattern) => pattern.tree() ?? []);
  const longest = Math.min(rules.maxLength, ...own.map((tree) => tree.max));
  const lengths = [Math.max(rules.minLength, ...own.map((tree) => tree.min))];
  if (longest <= longestString) lengths.push(longest);
  else if (own.length > 0 && !general.some((text) => text.length >= 300)) lengths.push(300);
  const bounds = samples.length > 0 && own.length === 0 && longest > longestString ? [] : lengths;
  const sweeps = free || samples.length > 0 ? [] : trees.flatMap((tree) => sweep(rules, tree));
  const spaced = general.some((text) => text.startsWith(' ')) ? [] : [` ${plain}`, `${plain} `];
  const sized = bounds.flatMap((length) => stringOfLength(rules, length) ?? []);
  return distinct([...samples, ...general, ...[...spaced, ...sweeps], ...sized].filter(fitting), (text) => text);
});

function resized({ minLength, maxLength }: StringRules, text: string): string {
  if (minLength <= 1 && text.length <= maxLength) return text;
  const chars = [...text].slice(0, maxLength);
  // Padding goes in the middle, since the ends of an edge matter.
  return chars.toSpliced(chars.length >> 1, 0, 'a'.repeat(Math.max(0, minLength - chars.length))).join('');
}

/** Strings that between them hold each printable character of each class, within a few round trips. */
function sweep(rules: StringRules, tree: Tree): string[] {
  const classes = classesOf(tree);
  const widest = Math.max(1, ...classes.map((set) => set.printable.length));
  const most = classes.length === 1 ? 24 : 6;
  const speller = new SweepingSpeller();
  const texts: string[] = [];
  for (let before = -1; texts.length < most; before = speller.progress) {
    // Patterns of several parts often describe numbers, and those go from short to long.
    const wish = classes.length > 1 ? tree.min + 4 * texts.length + 1 : Math.max(tree.min - 1, 0) + widest;
    const text = spell(tree, lengthWithin(rules, tree, wish), speller);
    if (speller.progress === before) break;
    texts.push(text);
  }
  return texts;
}

/** Draws mostly short printable strings, some with unusual characters, and some edges. The caller checks them. */
export function stringDrawer(rules: StringRules): (random: Random) => string {
  const { trees } = sourcesOf(rules);
  const edges = stringEdgesFor(rules).filter((text) => text.length <= rules.minLength + 100);
  return (random) => {
    const kind = random.nextInt(0, 15);
    if (kind <= 1 && edges.length > 0) return pick(random, edges);
    const tree = pick(random, trees);
    const shortest = lengthWithin(rules, tree, 0);
    const longest = lengthWithin(rules, tree, shortest + (kind === 2 ? 100 : kind <= 7 ? 30 : 10));
    return spell(tree, random.nextInt(shortest, longest), randomSpeller(random, kind % 4 === 3));
  };
}
