// What the words of commands.yaml stand for. The first value of each is the usual one.

const LARGEST = '9223372036854775807';
const LEAST = '-9223372036854775808';
/** A server that reads by lines, or stops at a NUL, or decodes text, changes this. */
const BINARY = '\0\xff\r\n$-1\r\n';
const NAMES = ['a', 'b', 'z', 'c', 'A', '1', '', BINARY];

export interface ArgumentType {
  readonly good: readonly string[];
  /** Those that a server has to refuse as no number. */
  readonly bad?: readonly string[];
  /** Those that it may refuse. */
  readonly odd?: readonly string[];
  /** For a time to live: how many of its units are a second. */
  readonly perSecond?: number;
}

const WHOLE = { bad: ['x', '1.5', ''] };
const SCORE_RANGE = { bad: ['x'], odd: ['(', 'nan'] };

export const ARGUMENTS: Readonly<Record<string, ArgumentType>> = {
  value: { good: ['v', '12', '', 'two words', BINARY, 'caf\xc3\xa9', 'x'.repeat(300)] },
  element: { good: NAMES },
  member: { good: NAMES },
  field: { good: [...NAMES, 'max'] },
  glob: { good: ['*', 'a*', '?', '[ab]', '[^a]', 'z'] },
  channel: { good: ['kit:{unique}:news'] },
  index: { good: ['1', '-2', '0', '-1', '4', '5', '6', '-6', '-7', '100', '-100'], odd: [LARGEST, LEAST], ...WHOLE },
  offset: { good: ['1', '0', '2', '9', '10', '100'], odd: ['-1'], ...WHOLE },
  count: { good: ['2', '1', '0', '100', '-1', '-2'], ...WHOLE },
  bit: { good: ['1', '0'], odd: ['2'] },
  increment: {
    good: ['5', '-7', '0', '4294967296', '9007199254740993'],
    odd: [LARGEST, LEAST, '+1', '01', ' 1'],
    bad: [...WHOLE.bad, '9223372036854775808'],
  },
  // Doubles hold these exactly, so every way to print one gives the same digits.
  float: { good: ['1.5', '-0.25', '3', '0', '1e2'], odd: ['inf', 'nan'], bad: ['x', ''] },
  score: { good: ['5', '0.5', '1', '2', '-3', '1e3', 'inf', '-inf'], bad: ['x', 'nan'] },
  weight: { good: ['2', '-1', '0.5', '0'], bad: ['x'] },
  min: { good: ['-inf', '2', '(2', '1', '(1', '3.5', '+inf'], ...SCORE_RANGE },
  max: { good: ['+inf', '2', '(2', '3.5', '(3.5', '1', '-inf'], ...SCORE_RANGE },
  from: { good: ['-', '[b', '(b', '[bb', '+'], odd: ['b'] },
  to: { good: ['+', '[c', '(c', '[b', '-'], odd: ['c'] },
  // No key expires by itself while a script is played.
  seconds: { good: ['1000', '9000'], odd: ['0', '-1', LARGEST], perSecond: 1, ...WHOLE },
  millis: { good: ['1000000', '9000000'], odd: ['0', '-1', LARGEST], perSecond: 1000, ...WHOLE },
  time: { good: ['4102444800', '4000000000', '1'], odd: ['0', '-1'], ...WHOLE },
  'time-millis': { good: ['4102444800000', '4000000000000', '1'], odd: ['0', '-1'], ...WHOLE },
};

export interface KeyType {
  /** The command that fills a key, and then what it may be filled with. The first three suit a command's three keys. */
  readonly fill: string;
  readonly contents: readonly (readonly string[])[];
  /** The command that reads all of it, without its key. */
  readonly read: readonly string[];
}

const words = (...lines: string[]): string[][] => lines.map((line) => line.split(' '));
const SORTED = { fill: 'ZADD', read: ['ZRANGE', '0', '-1', 'WITHSCORES'] };

export const KEY_TYPES = {
  string: {
    fill: 'SET',
    contents: ['1234567890', 'second', 'third', '', BINARY, LARGEST, LEAST, '9007199254740993', '1.5', ' 1', '007'].map(
      (text) => [text],
    ),
    read: ['GET'],
  },
  list: { fill: 'RPUSH', contents: [...words('a b c a b a', 'x y', 'a'), ['', BINARY]], read: ['LRANGE', '0', '-1'] },
  hash: {
    fill: 'HSET',
    contents: [...words(`a 1 b two max ${LARGEST}`, 'a 1.5', 'a 1'), ['', BINARY]],
    read: ['HGETALL'],
  },
  set: { fill: 'SADD', contents: [...words('a b c', 'b c d', 'c e', 'a', '1 2 30'), ['', BINARY]], read: ['SMEMBERS'] },
  zset: { ...SORTED, contents: words('1 a 2 c 2 b 3.5 d -1 e', '10 b 0.5 c 1 x', '7 c', '1 a', 'inf a -inf b') },
  /** An order by letters is defined only where all scores are equal. */
  lexset: { ...SORTED, contents: words('0 a 0 c 0 b 0 bb 0 d', '0 b', '0 B 0 a 0 \xff') },
} as const satisfies Record<string, KeyType>;

export type KeyTypeName = keyof typeof KEY_TYPES;

export const isKeyType = (word: string): word is KeyTypeName => Object.hasOwn(KEY_TYPES, word);

/** The keys of a script. Nothing else is ever written. */
export const KEYS: readonly string[] = ['a', 'b', 'c', 'd'].map((name) => `kit:{unique}:${name}`);

/** What a key's time to live is when it is set up with one. No argument has it, or GT and LT would turn on the clock. */
export const SET_UP_SECONDS = '8000';
