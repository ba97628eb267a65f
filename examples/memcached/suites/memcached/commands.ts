import { type Check, type CheckOptions, check, forAll } from 'tcp-conformance';
import { FIRST_HIGH_NUMBER, LARGEST_NUMBER, THIRTY_DAYS } from './cache.js';
import { stories } from './session.js';
import {
  add,
  append,
  type Change,
  cas,
  decr,
  flush,
  gat,
  gats,
  get,
  gets,
  incr,
  noreply,
  prepend,
  remove,
  replace,
  type Step,
  set,
  touch,
} from './steps.js';

/** Marks the command that a story is about. */
type Mark = (step: Change) => Change;

/** Two checks from the same stories: as they are, and with `noreply` on the marked commands. */
function bothWays(
  name: string,
  requirement: string,
  write: (mark: Mark) => Step[][],
  options: CheckOptions = {},
): Check[] {
  const assumes = ['MC-FLAGS', ...(options.assumes ?? [])];
  return [
    stories(
      `commands/${name}`,
      [requirement],
      write((step) => step),
      { ...options, assumes },
    ),
    stories(`noreply/${name}`, ['MC-NOREPLY', requirement], write(noreply), {
      ...options,
      // By then the engine knows whether a request may follow another at once, and proves silence without a pause.
      stage: 'errors',
      assumes: [...assumes, requirement],
    }),
  ];
}

const joining = (join: typeof append) => (mark: Mark) => [
  [set('a', 'left'), mark(join('a', 'right')), get('a')],
  [mark(join('a', 'alone')), get('a')],
  [set('a', '', 7), mark(join('a', 'x', 8, -1)), mark(join('a', '')), mark(join('a', 'y')), get('a')],
];

/**
 * Stores a number where an item of `filler` has just been. A server that reuses memory, and reads past the end of the
 * number and its CRLF, finds that filler there.
 */
function setAfter(filler: string, key: string, number: bigint): Step[] {
  const digits = String(number);
  return [set(key, filler.repeat(digits.length + '\r\n'.length + 1)), remove(key), set(key, digits)];
}

const MANY = Array.from({ length: 100 }, (_, index) => `item${index}`);

export const fetchChecks: Check[] = [
  stories('commands/get', ['MC-GET'], [[set('a', 'one'), get('a'), get('a')], [get('a')], [set('a', 'one'), get('b')]]),
  stories(
    'commands/get-many',
    ['MC-GET-MANY'],
    [
      [set('a', 'one'), set('b', 'two'), get('a', 'b'), get('b', 'a')],
      [set('b', 'two'), set('d', 'four'), get('a', 'b', 'c', 'd', 'e'), get('a', 'c')],
      [...MANY.map((name) => set(name, name)), get(...MANY)],
    ],
  ),
  stories(
    'commands/gets',
    ['MC-GETS'],
    [[set('a', 'one'), gets('a')], [gets('a')], [set('a', 'one'), set('c', 'three'), gets('a', 'b', 'c')]],
    { assumes: ['MC-GET-MANY'] },
  ),
];

export const writeChecks: Check[] = [
  ...bothWays('set', 'MC-SET', (mark) => [
    [mark(set('a', 'one')), get('a')],
    [set('a', 'a long one', 1), mark(set('a', 'two', 2)), get('a'), mark(set('a', 'longer than both')), get('a')],
  ]),
  ...bothWays('delete', 'MC-DELETE', (mark) => [
    [set('a', 'one'), mark(remove('a')), get('a'), mark(remove('a'))],
    [set('a', 'one'), set('ab', 'two'), mark(remove('a')), get('ab')],
  ]),
  ...bothWays('add', 'MC-ADD', (mark) => [
    [mark(add('a', 'one', 1)), get('a')],
    [set('a', 'one', 1), mark(add('a', 'two', 2)), get('a')],
  ]),
  ...bothWays('replace', 'MC-REPLACE', (mark) => [
    [set('a', 'one', 1), mark(replace('a', 'two', 2)), get('a')],
    [mark(replace('a', 'one')), get('a')],
  ]),
  ...bothWays('append', 'MC-APPEND', joining(append)),
  ...bothWays('prepend', 'MC-PREPEND', joining(prepend)),
  ...bothWays('incr', 'MC-INCR', (mark) => [
    [set('a', '9', 7), mark(incr('a', 1n)), get('a'), mark(incr('a', 0n)), mark(incr('a', 990n)), get('a')],
    [mark(incr('a', 1n)), get('a')],
    ...[2n ** 31n, 2n ** 32n, 2n ** 53n, 2n ** 63n, LARGEST_NUMBER].map((amount) => [
      set('a', '1'),
      mark(incr('a', amount)),
      get('a'),
    ]),
  ]),
  ...bothWays('decr', 'MC-DECR', (mark) => [
    [set('a', '10', 7), mark(decr('a', 1n)), get('a'), mark(decr('a', 9n)), get('a')],
    [mark(decr('a', 1n)), get('a')],
    [set('a', '3'), mark(decr('a', 4n)), get('a'), mark(decr('a', LARGEST_NUMBER)), get('a')],
    [set('a', String(FIRST_HIGH_NUMBER - 1n)), mark(decr('a', 1n)), mark(decr('a', 2n ** 62n)), get('a')],
  ]),
  ...bothWays(
    'count-high',
    'MC-COUNT-HIGH',
    (mark) => [
      [...setAfter('\0', 'a', FIRST_HIGH_NUMBER), mark(incr('a', 1n)), get('a'), mark(decr('a', 2n)), get('a')],
      [...setAfter('\0', 'a', LARGEST_NUMBER), mark(incr('a', 3n)), get('a')],
      [...setAfter('\0', 'a', LARGEST_NUMBER), mark(decr('a', 1n)), mark(decr('a', 2n ** 63n)), get('a')],
    ],
    { assumes: ['MC-BINARY', 'MC-INCR', 'MC-DECR', 'MC-DELETE'], exclusive: true },
  ),
  stories(
    'commands/count-after-minus',
    ['MC-COUNT-HIGH'],
    // Several keys, because a server may free other memory in the background just then, and use that.
    [incr, decr].map((count) =>
      ['a', 'b', 'c'].flatMap((key) => [...setAfter('-', key, LARGEST_NUMBER), count(key, 1n), get(key)]),
    ),
    { assumes: ['MC-INCR', 'MC-DECR', 'MC-DELETE'], exclusive: true },
  ),
  stories(
    'commands/count-text',
    ['MC-COUNT-TEXT'],
    [incr, decr].map((count) => [set('a', 'word'), count('a', 1n), get('a')]),
  ),
  ...bothWays(
    'cas',
    'MC-CAS',
    (mark) => [
      [set('a', 'one', 1), gets('a'), mark(cas('a', 'two', 2)), get('a'), mark(cas('a', 'three', 3)), get('a')],
      [mark(cas('a', 'one')), get('a')],
      [set('a', 'one'), gets('a'), set('b', 'other'), add('a', 'refused'), mark(cas('a', 'two')), get('a')],
      ...[
        [set('a', '1')],
        [replace('a', '2')],
        [append('a', '2')],
        [prepend('a', '2')],
        [incr('a', 1n)],
        [decr('a', 1n)],
        [remove('a')],
        [remove('a'), add('a', '1')],
      ].map((meanwhile) => [set('a', '1'), gets('a'), ...meanwhile, mark(cas('a', 'late')), get('a')]),
    ],
    { assumes: ['MC-GETS', 'MC-ADD', 'MC-REPLACE', 'MC-APPEND', 'MC-PREPEND', 'MC-INCR', 'MC-DECR', 'MC-DELETE'] },
  ),
  ...bothWays(
    'flush',
    'MC-FLUSH',
    (mark) => [
      [set('a', 'one'), set('b', 'two'), mark(flush), get('a'), get('b')],
      [set('a', 'one'), mark({ ...flush, delay: 0 }), set('b', 'two'), get('a'), get('b')],
    ],
    { exclusive: true },
  ),
  stories(
    'expiry/exptime',
    ['MC-EXPTIME'],
    [-1, THIRTY_DAYS + 1, 100, THIRTY_DAYS, 2 ** 31 - 1].map((exptime) => [
      set('a', 'old'),
      set('a', 'new', 0, exptime),
      get('a'),
    ]),
  ),
  ...bothWays(
    'touch',
    'MC-TOUCH',
    (mark) => [
      [set('a', 'one', 7), mark(touch('a', 100)), get('a'), mark(touch('a', -1)), get('a')],
      [mark(touch('a', 100)), get('a')],
    ],
    { assumes: ['MC-EXPTIME'] },
  ),
  stories(
    'commands/gat',
    ['MC-GAT'],
    [gat, gats].map((fetch) => [
      set('a', 'one'),
      set('c', 'three'),
      fetch(100, 'a', 'b', 'c'),
      fetch(-1, 'a'),
      get('a'),
      get('c'),
    ]),
    { assumes: ['MC-EXPTIME', 'MC-GETS', 'MC-GET-MANY'] },
  ),
];

/** It ends at 0, the level at which a server starts. */
const LEVELS = [1, 0].map((level) => ({ command: 'verbosity', level }));

export const serverChecks: Check[] = [
  check(
    'commands/verbosity',
    ['MC-VERBOSITY'],
    forAll({ edges: LEVELS }, async (peer, request) => peer.expect(await peer.ask(request), 'OK')),
    { exclusive: true },
  ),
  check(
    'noreply/verbosity',
    ['MC-NOREPLY'],
    async (peer) => void (await peer.verify({ command: 'verbosity', level: 0, noreply: true })),
    { stage: 'errors' },
  ),
  check('commands/stats', ['MC-STATS'], async (peer) => void (await peer.verify({ command: 'stats' }))),
];
