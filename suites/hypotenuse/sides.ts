import { type Cases, type Check, check, eachRequest, fc, forAll } from 'tcp-conformance';
import { isOrdinary, sides } from './model.js';

type Pair = [a: number, b: number];

/** Every power of ten in the range is as likely as any other. */
function magnitudes(least: number, most: number): fc.Arbitrary<number> {
  const digits = fc.double({ min: 1, max: 10, maxExcluded: true, noNaN: true });
  return fc
    .tuple(fc.integer({ min: least, max: most }), digits)
    .map(([power, mantissa]) => Number(`${mantissa}e${power}`));
}

const ordinary = fc.oneof(fc.nat(1000), magnitudes(-3, 3), magnitudes(-150, 149));
const extreme = fc.oneof(magnitudes(151, 307), magnitudes(-320, -152)).filter((side) => !isOrdinary(side));
const negative = ordinary.filter((side) => side > 0).map((side) => -side);

/** Each edge in both orders, and a random side of each kind in either place. */
function pairs(edges: readonly Pair[], one: fc.Arbitrary<number>, other: fc.Arbitrary<number>): Cases<Pair> {
  return {
    edges: edges.flatMap(([a, b]): Pair[] =>
      a === b
        ? [[a, b]]
        : [
            [a, b],
            [b, a],
          ],
    ),
    arbitrary: fc.oneof(fc.tuple(one, other), fc.tuple(other, one)),
  };
}

// biome-ignore format: one idea a line
const ORDINARY: readonly Pair[] = [
  [3, 4], [1, 1], [0, 0], [0, 7],
  [0.1, 0.2], [1e-7, 1e-7],
  [50_000, 50_000], // the square leaves 32 bits
  [4e9, 4e9], // and here 64
  [1e20, 1], // written as an integer, and too much for a long
  [1_000_000.25, 1], [1_000_000.5, 1], // alike in six digits
  [1, 1e-5], // the small side still counts
  [1e150, 1e150], [1e-150, 1e-150], [1e150, 1e-150],
];

// biome-ignore format: one idea a line
const EXTREME: readonly Pair[] = [
  [1e200, 0], [3e200, 4e200], [Number.MAX_VALUE, 1],
  [1e-200, 0], [3e-200, 4e-200], [Number.MIN_VALUE, 0],
  [Number.MAX_VALUE, Number.MAX_VALUE], // no double holds the result
];

/** These may get an error, and an error may cost the connection. */
const REFUSABLE = { share: 0.1, cap: 200 };

export const sideChecks: Check[] = [
  check(
    'sides/result',
    ['HYP-RESULT', 'HYP-REPLY'],
    eachRequest(pairs(ORDINARY, ordinary, ordinary), (pair) => ({ request: sides(...pair) })),
  ),
  check(
    'sides/negative',
    ['HYP-NEGATIVE'],
    forAll(
      pairs(
        [
          [-3, 4],
          [-1, -1],
          [-0.5, 0],
        ],
        negative,
        ordinary,
      ),
      (peer, pair) => peer.verify(sides(...pair)),
      REFUSABLE,
    ),
    { assumes: ['HYP-REPLY', 'HYP-RESULT'] },
  ),
  check(
    'sides/extreme',
    ['HYP-EXTREME', 'HYP-EXTREME-RESULT'],
    forAll(
      pairs(EXTREME, extreme, fc.oneof(ordinary, extreme)),
      (peer, pair) => peer.verify(sides(...pair)),
      REFUSABLE,
    ),
    // A JSON writer that meets Infinity may well throw.
    { stage: 'errors' },
  ),
];
