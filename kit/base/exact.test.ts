import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratchFile } from '../../test/scratch-project.js';
import { safeYaml } from './files/write-yaml.js';
import { readData, readJson, sameValue, showValue, valueAt, withBigInts, withValueAt, writeJson } from './index.js';

const ODD = 2n ** 53n + 1n;

test.each<[string, unknown]>([
  ['9007199254740993', ODD],
  ['-9007199254740993.000', -ODD],
  ['90071992547409930E-1', ODD],
  ['9007199254740992', ODD - 1n],
  ['1e19', 10n ** 19n],
  ['340282366920938463463374607431768211455', 2n ** 128n - 1n],
  ['9007199254740991', 9007199254740991],
  ['5E0', 5],
  ['1e22', 1e22],
  ['1.9999999999999998E23', 2e23],
  ['1e999', Infinity],
])('%s on the wire is %s', (numeral, exact) => {
  const message = readJson(`{"text":"\\"${numeral}","n":1,"n":[${numeral}]}`);
  expect(message).toStrictEqual({ text: `"${numeral}`, n: [Number(numeral)] });
  expect(valueAt(message, '/n/0')).toBe(exact);
});

test('what is written is read again, at any place and under any name', () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      fc.bigInt(ODD, 2n ** 70n),
      fc.integer(),
      fc.string(),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(fc.constantFrom('a', '1', '__proto__', 'constructor'), tie('value'), { noNullPrototype: true }),
    ),
  }));
  const comesBack = fc.property(value, (each) => void expect(withBigInts(readJson(writeJson([each])))).toEqual([each]));
  fc.assert(comesBack, { seed: 1, numRuns: 300 });
});

test('digits outlast a change beside them, and not one of their own member', () => {
  const message = readJson('{"id":9007199254740993,"n":1}') as { id: number };
  expect(showValue(withValueAt(message, '/n', ODD + 2n))).toBe('{"id":9007199254740993,"n":9007199254740995}');
  expect(showValue(withValueAt(message, '/id', 2 ** 53))).toBe('{"id":9007199254740992,"n":1}');
  message.id *= 2;
  expect(showValue(message)).toBe('{"id":18014398509481984,"n":1}');
});

test('known digits have to agree, and a double equals what rounds to it', () => {
  const others = [readJson('[9007199254740993.0]'), [2 ** 53], readJson('[9007199254740992]'), [2 ** 53 + 2]];
  expect(others.map((other) => sameValue([ODD], other))).toEqual([true, true, false, false]);
});

test.each([
  ['a.json', '[9007199254740993, 9007199254740992, 1.5e18, 9223372036854776000]'],
  ['a.yaml', '[0x20000000000001, +9007199254740992, 1.5e+18, 9223372036854776000]'],
])('%s keeps integers exact, but for those that look like printed doubles', async (name, text) => {
  const { value } = await readData(scratchFile(name, text));
  expect(value).toEqual([2 ** 53, 2 ** 53, 1.5e18, 2 ** 63]);
  expect(withBigInts(value)).toEqual([ODD, ODD - 1n, 1.5e18, 2 ** 63]);
  expect(safeYaml({ value })).toContain('[ 9007199254740993, 9007199254740992, ');
});
