import { describe, expect, test } from 'vitest';
import { drawn, record, shrunk, sourceOf } from '../../test/schema-values.js';
import { valueAt, withPlainNumbers, writeJson } from '../base/index.js';
import type { JsonSchema } from '../spec/types.js';
import type { Cases } from './cases.js';
import { invalidValues, simplestValue, validValues, withLargeIntegers } from './index.js';

const member = (schema: object) => sourceOf(withPlainNumbers(record({ v: schema as JsonSchema })));
const textsOf = (values: readonly unknown[]): string[] => values.map((value) => writeJson(value).slice(5, -1));
const allOf = (cases: Cases<unknown>): string[] => textsOf([...cases.edges, ...drawn(cases)]);

/** Arithmetic of its own, in units of 10^-20, so that the kit does not mark its own work. */
function divides(step: number, numeral: string): boolean {
  const units = (text: string): bigint => {
    const [, whole, fraction = '', power = '0'] = /^(-?\d+)(?:\.(\d+))?(?:e(.*))?$/.exec(text) ?? [];
    return BigInt(whole + fraction) * 10n ** BigInt(20 - fraction.length + Number(power));
  };
  return units(numeral) % units(String(step)) === 0n;
}

describe.each([0.01, 1.5, 0.07, 1e-8, 7, 0.123456789])('multipleOf %s', (multipleOf) => {
  test.each([{ type: 'number' }, { type: 'integer' }, { minimum: 1e6, exclusiveMaximum: 2e6 }])('with %j', (rest) => {
    const sent = allOf(validValues(member({ ...rest, multipleOf })));
    expect(sent.filter((numeral) => !divides(multipleOf, numeral))).toEqual([]);
    expect(new Set(sent).size).toBeGreaterThan(100);
  });

  test('an invalid value misses the step or a bound, and never both', () => {
    const source = member({ type: 'number', multipleOf, minimum: 0, maximum: 21 });
    const sent = textsOf(invalidValues(source, 'invalidValue').edges.map(({ value }) => value));
    const faults = sent.map((numeral) =>
      [+numeral < 0, +numeral > 21, !divides(multipleOf, numeral)].map(Number).join(''),
    );
    expect(faults).toEqual(['100', '010', '001']);
  });
});

test('a multiple shrinks along its step', () => {
  const cases = validValues(member({ type: 'number', multipleOf: 0.07 }));
  const { input, attempts } = shrunk(cases, { v: 864197.46 }, (value) => Number(valueAt(value, '/v')) > 100);
  expect(Number(valueAt(input, '/v'))).toBeLessThan(1000);
  expect(textsOf(attempts).filter((numeral) => !divides(0.07, numeral))).toEqual([]);
});

describe('integers beyond 2^53', () => {
  const U64 = { type: 'integer', minimum: 0, maximum: 2n ** 64n - 1n };

  test.each<[object, bigint, bigint]>([
    [U64, 2n ** 53n + 1n, 2n ** 64n - 1n],
    [{ type: 'integer', format: 'int64' }, -(2n ** 63n), 2n ** 63n - 1n],
    [{ type: 'integer', exclusiveMaximum: 1e19 }, 2n ** 53n + 1n, 10n ** 19n - 1n],
    [{ ...U64, multipleOf: 1000 }, 9007199254741000n, 18446744073709551000n],
    // It may be what a tool has made of 2^63 - 1.
    [{ type: 'integer', maximum: 9223372036854776000 }, 2n ** 53n + 1n, 2n ** 63n - 1024n],
  ])('reach the bounds of %o, and no further', (schema, least, most) => {
    const sent = allOf(withLargeIntegers(member(schema))).map(BigInt);
    const sorted = sent.toSorted((a, b) => (a < b ? -1 : 1));
    expect([sorted[0], sorted.at(-1)]).toEqual([least, most]);
  });

  test.each([{ type: 'integer' }, { type: 'integer', maximum: 2 ** 53 }, { ...U64, type: 'number' }])(
    'are not made for %o',
    (schema) => expect(withLargeIntegers(member(schema)).edges).toEqual([]),
  );

  test('stay out of the ordinary values, unless nothing else is allowed', () => {
    expect(allOf(validValues(member(U64))).filter((numeral) => BigInt(numeral) > 2n ** 53n)).toEqual([]);
    const sent = allOf(validValues(member({ type: 'integer', minimum: 10n ** 18n + 1n }))).map(BigInt);
    expect([sent[0], sent.filter((each) => each <= 10n ** 18n)]).toEqual([10n ** 18n + 1n, []]);
    expect(new Set(sent).size).toBeGreaterThan(100);
  });

  test('an example keeps its digits only where the schema says integer', () => {
    const example = (type: string) => simplestValue(member({ type, examples: [1234567890123456789n] }));
    expect(textsOf(['integer', 'number'].map(example))).toEqual(['1234567890123456789', '1234567890123456800']);
  });

  test('an invalid one is just past its bound, and a failing one shrinks to 2^53 + 1', () => {
    const { edges } = invalidValues(member(U64), 'invalidValue');
    expect(textsOf(edges.map(({ value }) => value))).toEqual(['-1', '18446744073709551616']);
    const cases = withLargeIntegers(member(U64));
    expect(textsOf([shrunk(cases, cases.edges.at(-1), () => true).input])).toEqual(['9007199254740993']);
  });
});

test.each<[string, object]>([
  ['minItems', { type: 'array', minItems: 1_000_000 }],
  ['minItems', { minItems: 1000, items: { minItems: 1000, items: { type: 'integer' } } }],
  ['minItems', { allOf: [{ minItems: 1000 }, { items: { minLength: 1000 } }] }],
  ['minContains', { contains: {}, minContains: 1e9 }],
  ['minLength', { anyOf: [{ type: 'null' }, { minLength: 1e300 }] }],
  ['minProperties', { minProperties: 1_000_000 }],
  ['minProperties', { minProperties: 1000, additionalProperties: { minLength: 1000 } }],
  ['pattern', { pattern: '^a{1000000}$' }],
  ['pattern', { pattern: '^(?:x|((a{100}){100}){100})?$' }],
  ['pattern', { pattern: '^(a?){1000000000}$' }],
])('a vast %s is refused, with its place and the limit: %j', (keyword, schema) => {
  const refusal = new RegExp(`^request.json#/properties/v\\S*: "${keyword}" makes .* above the limit of 100,000`);
  expect(() => validValues(member(schema))).toThrow(refusal);
});
