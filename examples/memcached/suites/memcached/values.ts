import { type Cases, type Check, check, fc, forAll, type PropertyOptions } from 'tcp-conformance';
import { BASICS, Session } from './session.js';
import { get, set } from './steps.js';

const charactersFrom = (first: number, last: number): string =>
  String.fromCharCode(...Array.from({ length: last - first + 1 }, (_, index) => first + index));

const ALL_BYTES = charactersFrom(0, 255);
/** What a server that reads data as text, or as lines, trips over. */
const AWKWARD = ['\r\n', '\n', '\r', '\0', ' ', '\xff', '\xc3\x28', 'END\r\n', '\r\nversion\r\n', 'VALUE a 0 1\r\n'];

/** 251 is a prime, so that a block in the wrong place shows. */
const bytesOfLength = (length: number): string => ''.padEnd(length, ALL_BYTES.slice(0, 251));

export const binaryData: fc.Arbitrary<string> = fc
  .array(fc.oneof(fc.constantFrom(...ALL_BYTES), fc.constantFrom(...AWKWARD)), { maxLength: 30 })
  .map((parts) => parts.join(''));

function roundTrip<T>(cases: Cases<T>, store: (input: T) => ReturnType<typeof set>, options?: PropertyOptions) {
  return forAll(cases, (peer, input) => new Session(peer).play(store(input), get('a')), options);
}

const withFlags = (edges: number[], max: number) =>
  roundTrip({ edges, arbitrary: fc.integer({ min: 0, max }) }, (flags) => set('a', 'one', flags), { share: 0.1 });

const withLength = (edges: number[]) => roundTrip({ edges }, (length) => set('a', bytesOfLength(length)));

/** Pairs of names that a careless server takes for the same. `room` is the most characters that fit. */
const LOOKALIKES: ((room: number) => [string, string])[] = [
  () => ['a', 'A'],
  () => ['a', 'aa'],
  () => [charactersFrom(0x21, 0x7e), charactersFrom(0x21, 0x7d)],
  () => ['a/b', 'a%2Fb'],
  (room) => ['a'.padStart(room, 'k'), 'b'.padStart(room, 'k')],
];

const SPLIT_DATA = 'a\r\nb';
/** Offsets from the start of the data block: in the line and its CRLF, in the data, and in the last CRLF. */
const CUTS = [-6, -3, -2, -1, 0, 1, 2, 3, 4, 5];

/** A `set` of this data, cut at these offsets from the start of its block. */
const splitSets: Cases<[string, number[]]> = {
  edges: [
    ...CUTS.map((cut): [string, number[]] => [SPLIT_DATA, [cut]]),
    [SPLIT_DATA, CUTS],
    ['', [0, 1]],
    [bytesOfLength(20_000), [1, 16_384]],
  ],
  arbitrary: fc.tuple(binaryData, fc.array(fc.integer({ min: -20, max: 40 }), { minLength: 1, maxLength: 3 })),
};

const assumes = BASICS;

export const valueChecks: Check[] = [
  check('values/flags', ['MC-FLAGS'], withFlags([1, 255, 256, 2 ** 15, 2 ** 16 - 1], 2 ** 16 - 1), { assumes }),
  check('values/wide-flags', ['MC-FLAGS-WIDE'], withFlags([2 ** 16, 2 ** 31, 2 ** 32 - 1], 2 ** 32 - 1), {
    assumes: [...assumes, 'MC-FLAGS'],
  }),
  check(
    'values/binary',
    ['MC-BINARY'],
    roundTrip({ edges: ['', ...AWKWARD, ' a ', ALL_BYTES], arbitrary: binaryData }, (data) => set('a', data), {
      share: 0.4,
    }),
    { assumes },
  ),
  check(
    'values/keys',
    ['MC-KEY'],
    forAll({ edges: LOOKALIKES }, (peer, namesFor) => {
      const session = new Session(peer);
      const [first, second] = namesFor(session.room);
      return session.play(set(first, 'one'), set(second, 'two'), get(first), get(second));
    }),
    { assumes },
  ),
  check(
    'values/shared',
    ['MC-SHARED'],
    async (peer) => {
      const oneAtATime = (await peer.connections(2)) < 2;
      const session = new Session(peer, await peer.open());
      await session.play(set('a', 'one'));
      if (oneAtATime) await session.link.leave('fin');
      session.link = await peer.open();
      await session.play(get('a'));
    },
    { assumes, exclusive: true },
  ),
  check(
    'stream/split-block',
    ['COM-SPLIT'],
    forAll(
      splitSets,
      async (peer, [data, offsets]) => {
        const session = new Session(peer);
        await session.send(set('a', data), { cuts: (bytes) => offsets.map((at) => bytes.indexOf('\n') + 1 + at) });
        await session.play(get('a'));
      },
      { share: 0.05, cap: 100 },
    ),
    { assumes: [...assumes, 'MC-BINARY'], stage: 'stream' },
  ),
  check('values/long', ['MC-BINARY'], withLength([1500, 4096, 16_384, 32_000]), { assumes, stage: 'size' }),
  check('values/large', ['MC-LARGE'], withLength([70_000, 1_000_000]), {
    assumes: [...assumes, 'MC-BINARY'],
    stage: 'size',
  }),
];
