// What was said, as `learn` looks at it.
import { below, groupBy, isObject, memo } from '../../base/index.js';
import type { Side } from '../../wire/index.js';

export interface Message {
  readonly from: Side;
  /** Its place among all the messages of all connections. */
  readonly index: number;
  readonly at: number;
  /** With a bigint for an integer beyond 2^53. Undefined where the codec cannot read the payload. */
  readonly value: unknown;
  /** The payload, if the codec cannot read it and it is text. */
  readonly text?: string | undefined;
}

export interface Conversation {
  readonly messages: readonly Message[];
  /** When each side closed, if it did. */
  readonly closedAt: Partial<Record<Side, number>>;
}

export const sentBy = (side: Side, conversations: readonly Conversation[]): Message[] =>
  conversations.flatMap(({ messages }) => messages.filter(({ from }) => from === side));

/** A value that is no object or array, or a word of a line. */
export interface Leaf {
  /** For a word, its number. */
  readonly pointer: string;
  /** Of the member that holds it, or the word before its `=` or `:`. */
  readonly name: string;
  readonly value: unknown;
  readonly isInList: boolean;
}

export const SEPARATORS = String.raw`\s=,;:|#"<>()\[\]{}`;
const BETWEEN_WORDS = new RegExp(`([${SEPARATORS}]+)`);

/** A line's words at the even places, and what parts them at the odd ones. The first and last word may be empty. */
export const tokensOf = (line: string): string[] => line.split(BETWEEN_WORDS);

export const namesNext = (separator = ''): boolean => /^"?[=:]/.test(separator);

export function leavesIn(value: unknown): Leaf[] {
  if (typeof value !== 'string') return value === undefined ? [] : [...membersIn(value, '', '', false)];
  const tokens = tokensOf(value);
  return tokens.flatMap((word, at) => {
    const name = namesNext(tokens[at - 1]) ? (tokens[at - 2] ?? '') : '';
    return at % 2 === 0 && word !== '' ? { pointer: `/${at / 2}`, name, value: word, isInList: false } : [];
  });
}

function* membersIn(value: unknown, pointer: string, name: string, isInList: boolean): Generator<Leaf> {
  if (Array.isArray(value))
    for (const [at, item] of value.entries()) yield* membersIn(item, below(pointer, at), name, true);
  else if (!isObject(value)) yield { pointer, name, value, isInList };
  else for (const [key, member] of Object.entries(value)) yield* membersIn(member, below(pointer, key), key, isInList);
}

export const leavesOf = memo(({ value }: Message): readonly Leaf[] => leavesIn(value));

export const depthOf = ({ pointer }: Leaf): number => pointer.split('/').length - 1;

export const isNumeral = (value: unknown): boolean => /^[-+]?\d+(\.\d+)?(e[-+]?\d+)?$/i.test(String(value));

/** For numerals like these. With `isLoose`, whole ones do not show that all are. */
export const numeralPattern = (numerals: readonly unknown[], isLoose = false): string =>
  !isLoose && numerals.every((each) => /^-?\d+$/.test(String(each))) ? '-?\\d+' : '[-+]?\\d[\\d.eE+-]*';

/** The same for values with the same members, whatever those hold. */
export function shapeOf(value: unknown, depth = 3): string {
  if (!isObject(value) || depth === 0) return Array.isArray(value) ? '[]' : '';
  const names = Object.keys(value).sort();
  return `{${names.map((name) => name + shapeOf(value[name], depth - 1)).join()}}`;
}

export const countOf = <Item>(items: Iterable<Item>, keyOf: (item: Item) => unknown): number =>
  groupBy(items, keyOf).size;
