import type { Random } from 'fast-check';
import { pick } from '../random.js';
import { type CharSet, childrenOf, type Tree } from './regex-tree.js';

/** Makes the decisions that a pattern leaves open. */
export interface Speller {
  char(set: CharSet): string;
  option(options: readonly Tree[], among: Tree): Tree;
  between(least: number, most: number): number;
}

/** A string that follows the tree, as near to `length` code points as is easy. The caller checks the result. */
export function spell(tree: Tree, length: number, speller: Speller): string {
  switch (tree.kind) {
    case 'assertion':
      return '';
    case 'set':
      return speller.char(tree.set);
    case 'choice': {
      const able = tree.options.filter(({ min, max }) => min <= length && length <= max);
      return spell(speller.option(able.length > 0 ? able : tree.options, tree), length, speller);
    }
    case 'sequence':
      return spellEach(tree.items, length, speller);
    case 'repeat': {
      const { item, least, most } = tree;
      const clamp = (count: number): number => Math.min(Math.max(count, least), most);
      const fewest = clamp(length > 0 ? Math.max(1, Math.ceil(length / Math.max(1, item.max))) : 0);
      const count = speller.between(fewest, Math.max(fewest, clamp(Math.floor(length / Math.max(1, item.min)))));
      if (item.kind !== 'set') return spellEach(Array<Tree>(count).fill(item), length, speller);
      let text = '';
      for (let index = 0; index < count; index++) text += speller.char(item.set);
      return text;
    }
  }
}

function spellEach(items: readonly Tree[], length: number, speller: Speller): string {
  // No item can take more than the whole length, which keeps the sums finite.
  const reach = (item: Tree): number => Math.max(item.min, Math.min(item.max, length));
  let restMin = items.reduce((sum, item) => sum + item.min, 0);
  let restMax = items.reduce((sum, item) => sum + reach(item), 0);
  let left = length;
  let text = '';
  for (const item of items) {
    restMin -= item.min;
    restMax -= reach(item);
    const most = Math.max(item.min, Math.min(item.max, left - restMin));
    const share = speller.between(Math.min(most, Math.max(item.min, left - restMax)), most);
    const part = spell(item, share, speller);
    text += part;
    left -= item.min === item.max ? item.min : [...part].length;
  }
  return text;
}

export const plainSpeller: Speller = {
  char: (set) => set.printable[0] ?? set.unusual[0] ?? '',
  option: (options) => options[0] as Tree,
  between: (least) => least,
};

export function randomSpeller(random: Random, unusual: boolean): Speller {
  return {
    char(set) {
      const rare = set.printable.length === 0 || (unusual && random.nextInt(0, 3) === 0);
      const chars = rare && set.unusual.length > 0 ? set.unusual : set.printable;
      return chars.length > 0 ? pick(random, chars) : '';
    },
    option: (options) => pick(random, options),
    between: (least, most) => (least === most ? least : random.nextInt(least, most)),
  };
}

/** Takes each printable character of each class in turn, punctuation first, and each alternative in turn. */
export class SweepingSpeller implements Speller {
  /** How many characters and alternatives it has used for the first time. */
  progress = 0;
  private readonly turns = new Map<CharSet | Tree, number>();

  char(set: CharSet): string {
    return set.printable.length > 0 ? this.next(set, set.printable) : plainSpeller.char(set);
  }

  option(options: readonly Tree[], among: Tree): Tree {
    return this.next(among, options);
  }

  between(least: number, most: number): number {
    return Math.ceil((least + most) / 2);
  }

  private next<T>(owner: CharSet | Tree, items: readonly T[]): T {
    const turn = this.turns.get(owner) ?? 0;
    this.turns.set(owner, turn + 1);
    if (turn < items.length) this.progress++;
    return items.at(-1 - (turn % items.length)) as T;
  }
}

/** The character classes in a tree that leave a choice. */
export function classesOf(tree: Tree): CharSet[] {
  if (tree.kind === 'set') return tree.set.printable.length > 1 ? [tree.set] : [];
  return childrenOf(tree).flatMap(classesOf);
}
