import { type Check, type Command, check, fc, type Link, stateful } from 'tcp-conformance';
import { FIRST_HIGH_NUMBER, LARGEST_NUMBER, THIRTY_DAYS } from './cache.js';
import { BASICS, playEach, Session } from './session.js';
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
import { binaryData } from './values.js';

interface State {
  readonly session: Session;
  /** Two, where the server serves two at once. */
  readonly links: readonly Link[];
}

/** Few, so that commands meet. */
const NAMES = ['a', 'b', 'c'];

const name = fc.constantFrom(...NAMES, 'a', 'a');
const names = fc.shuffledSubarray(NAMES, { minLength: 1 });
const number = fc.oneof(fc.bigInt(0n, 120n), fc.bigInt(0n, LARGEST_NUMBER));
const data = fc.oneof(number.map(String), fc.constantFrom('x', 'word'), binaryData);
/** None of them comes while a sequence is played. */
const exptime = fc.constantFrom(0, 0, 0, 1000, THIRTY_DAYS, -1, THIRTY_DAYS + 1);

const store = fc
  .tuple(fc.constantFrom(set, set, add, replace, append, prepend, cas), name, data, fc.nat(2 ** 16 - 1), exptime)
  .map(([make, ...parts]) => make(...parts));
const count = fc.tuple(fc.constantFrom(incr, decr), name, number).map(([make, ...parts]) => make(...parts));
const other = fc.oneof(
  name.map(remove),
  fc.tuple(name, exptime).map((parts) => touch(...parts)),
);
const write = fc.oneof<fc.WeightedArbitrary<Change>[]>(
  { arbitrary: store, weight: 12 },
  { arbitrary: count, weight: 5 },
  { arbitrary: other, weight: 3 },
  { arbitrary: fc.constant(flush), weight: 1 },
);
const read = fc.oneof(
  fc.tuple(fc.constantFrom(get, gets), names).map(([make, keys]) => make(...keys)),
  fc.tuple(fc.constantFrom(gat, gats), exptime, names).map(([make, time, keys]) => make(time, ...keys)),
);

const play = (...steps: Step[]): Command<State> => ({ run: ({ session }) => session.play(...steps) });

const switchConnection: Command<State> = {
  async run({ session, links }) {
    session.link = links.find((link) => link !== session.link) ?? session.link;
  },
};

const readAll = get(...NAMES);

const changesOf = (key: string): Step[] => [
  ...[add, replace, append, prepend].map((make) => make(key, '2')),
  ...[incr, decr].map((make) => make(key, 1n)),
];

const highCounts = fc
  .tuple(fc.bigInt(FIRST_HIGH_NUMBER, LARGEST_NUMBER), fc.array(count, { minLength: 1, maxLength: 4 }))
  .map(([start, counts]) => [set('a', String(start)), ...counts.map((step) => ({ ...step, key: 'a' })), get('a')]);

export const highCountCheck: Check = check(
  'model/count-high',
  ['MC-COUNT-HIGH'],
  playEach({ edges: [], arbitrary: highCounts }, { share: 0.2 }),
  { assumes: [...BASICS, 'MC-INCR', 'MC-DECR', 'MC-DELETE', 'MC-COUNT-HIGH'] },
);

export const sequenceCheck: Check = check(
  'model/sequences',
  // MC-FLUSH is cited so that --skip MC-FLUSH leaves out every check that flushes.
  ['MC-SEQUENCE', 'MC-FLUSH'],
  stateful<State>({
    async initial(peer) {
      const several = (await peer.connections(2)) > 1;
      const first = await peer.open();
      return { session: new Session(peer, first), links: several ? [first, await peer.open()] : [first] };
    },
    sequences: [
      // An item that has gone in any way is gone for every command, also for one that comes before any `get`.
      ...[remove('a'), touch('a', -1), flush].flatMap((removal) =>
        [
          add('a', '2'),
          replace('a', '2'),
          append('a', '2'),
          cas('a', '2'),
          incr('a', 1n),
          touch('a', 0),
          remove('a'),
        ].map((next) => [play(set('a', '1'), gets('a'), removal, next, get('a'))]),
      ),
      // No change leaves anything behind that bears on the next one.
      ...changesOf('a').map((first) =>
        changesOf('b').map((next) => play(set('a', '10'), set('b', '10'), first, next, get('a', 'b'))),
      ),
      [play(set('a', '1'), append('a', '0'), incr('a', 5n), get('a'), prepend('a', '2'), decr('a', 1n), get('a'))],
      [
        play(set('a', '1'), gets('a')),
        switchConnection,
        play(set('a', '2')),
        switchConnection,
        play(cas('a', '3'), get('a')),
      ],
    ],
    commands: [
      write.map((step) => play(step)),
      write.map((step) => play(step, readAll)),
      fc.oneof(
        write.map((step) => play(noreply(step))),
        fc.constant(switchConnection),
      ),
      read.map((step) => play(step)),
    ],
    maxCommands: 30,
    share: 0.2,
  }),
  {
    // Late, so that a fault in one command is reported under that command's requirement.
    stage: 'size',
    exclusive: true,
    assumes: [
      ...BASICS,
      ...[
        'MC-FLAGS',
        'MC-BINARY',
        'MC-SHARED',
        'MC-GET-MANY',
        'MC-GETS',
        'MC-ADD',
        'MC-REPLACE',
        'MC-APPEND',
        'MC-PREPEND',
      ],
      ...[
        'MC-CAS',
        'MC-DELETE',
        'MC-FLUSH',
        'MC-INCR',
        'MC-DECR',
        'MC-COUNT-TEXT',
        'MC-EXPTIME',
        'MC-TOUCH',
        'MC-GAT',
        'MC-NOREPLY',
      ],
    ],
  },
);
