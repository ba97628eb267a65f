import { type Check, check, eachRequest, type Fault, FREE, fc, forAll, rule } from 'tcp-conformance';
import type { AddManyRequest, AddRequest } from '../../generated/services/types.js';
import { staysIn32Bits, sumOf } from './model.js';

const MAX = 2 ** 31 - 1;
const MIN = -(2 ** 31);

const add = ([num1, num2]: readonly unknown[]): AddRequest => ({ type: 'add', num1: String(num1), num2: String(num2) });
const addMany = (nums: readonly unknown[]): AddManyRequest => ({ type: 'addmany', nums: nums.map(String) });

// biome-ignore format: one idea a line
const PAIRS = [
  [3, 4], [-3, 1], [5, -5], [7, 7],
  [2 ** 15, 2 ** 15], [2 ** 24, 1], // too much for a short, and for a float
  [MAX, 0], [0, MIN], [MAX, MIN], [MAX - 1, 1], [-1, MIN + 1],
];
const LISTS = [
  [],
  [5],
  [2, 2, 2],
  [1, -2, 3],
  [MAX, MIN, MAX],
  [2 ** 24, 1],
  Array.from({ length: 300 }, (_, at) => at),
];
const OVERFLOWING = [
  [MAX, 1],
  [MIN, -1],
  [MAX, MAX],
];
const NO_INTEGERS = ['x', '1.5', '12abc', ''];

const operand = fc.oneof(fc.integer({ min: -100, max: 100 }), fc.integer());
const SOME = { share: 0.3 };

function sumChecks(
  type: string,
  requirement: string,
  build: (operands: readonly unknown[]) => unknown,
  edges: number[][],
  arbitrary: fc.Arbitrary<number[]>,
): Check[] {
  const needs = [type];
  const members = type === 'add' ? ['/num1', '/num2'] : ['/nums/0', '/nums/1'];
  const faultAt = (kind: Fault['kind'], at: number): Fault => ({ kind, operation: type, member: members[at] });
  const withNumbers = (operands: number[]): unknown =>
    type === 'add' ? { type, num1: operands[0], num2: operands[1] } : { type, nums: operands };
  return [
    check(
      `${type}/sums`,
      [requirement],
      eachRequest(
        { edges, arbitrary: arbitrary.filter(staysIn32Bits) },
        (operands) => ({ request: build(operands) }),
        SOME,
      ),
      { needs },
    ),
    check(
      `${type}/overflow`,
      ['SVC-OVERFLOW'],
      forAll({ edges: OVERFLOWING }, (peer, operands) => peer.verify(build(operands))),
      {
        needs,
        assumes: [requirement],
        stage: 'errors',
      },
    ),
    check(
      `${type}/not-an-integer`,
      ['SVC-ERR-VALUE'],
      forAll(
        {
          edges: NO_INTEGERS.flatMap((text) => [
            [text, '1'],
            ['1', text],
          ]),
        },
        (peer, operands) =>
          peer.verify(build(operands), { fault: faultAt('invalidValue', operands[0] === '1' ? 1 : 0) }),
      ),
      { needs, stage: 'errors' },
    ),
    check(
      `${type}/number-operands`,
      ['SVC-NUMBER-OPERAND'],
      forAll(
        {
          edges: [
            [3, 4],
            [-20, 2 ** 24 + 1],
          ],
        },
        (peer, operands) => {
          const rightIfAccepted = { ...rule('SVC-NUMBER-OPERAND', { result: sumOf(operands) }), when: { ok: true } };
          return peer.verify(withNumbers(operands), { rules: [FREE, rightIfAccepted], fault: faultAt('wrongType', 0) });
        },
      ),
      { needs, assumes: [requirement], stage: 'hostile' },
    ),
  ];
}

export const additionChecks: Check[] = [
  ...sumChecks('add', 'SVC-ADD', add, PAIRS, fc.array(operand, { minLength: 2, maxLength: 2 })),
  ...sumChecks('addmany', 'SVC-ADDMANY', addMany, LISTS, fc.array(operand)),
];
