import { describe, expect, test } from 'vitest';
import { drawn, record, shrunk, sourceOf } from '../../../test/schema-values.js';
import { pointerParts, valueAt } from '../../base/pointer.js';
import type { JsonSchema } from '../../spec/types.js';
import { invalidValues, type Mutation, type MutationKind } from '../index.js';

const string = { type: 'string' };
const integer = { type: 'integer' };
const edgesOf = (schema: JsonSchema, kind: MutationKind): readonly Mutation[] =>
  invalidValues(sourceOf(schema), kind).edges;
const sentAt = (edges: readonly Mutation[], member: string): unknown[] =>
  edges.filter((edge) => edge.member === member).map(({ value }) => valueAt(value, pointerParts(member)));

const order = {
  type: 'object',
  required: ['op', 'lines'],
  properties: {
    op: { const: 3 },
    note: { type: ['string', 'null'] },
    lines: { type: 'array', items: record({ count: integer, gift: { type: 'boolean' } }) },
  },
};

describe('a message that is one string', () => {
  const sent = (schema, kind) => edgesOf(schema, kind).map(({ value }) => value);
  const add = { type: 'string', pattern: '^ADD \\d+ \\d+$', examples: ['ADD 1 2'] };

  test('gets another verb for an unknown operation, and keeps its own for an invalid value', () => {
    expect(sent(add, 'unknownOperation')).toEqual(['kit.unknown', 'kit.1 2']);
    expect(sent(add, 'invalidValue')).toEqual([expect.stringMatching(/^ADD \d/), 'ADD x!']);
    expect(sent({ const: 'PING' }, 'unknownOperation')).toContain('kit.unknown');
  });

  test('without a verb can only be invalid', () => {
    const digits = { type: 'string', pattern: '^\\d+$' };
    expect(sent(digits, 'unknownOperation')).toEqual([]);
    expect(sent(digits, 'invalidValue')).toContain('x');
  });
});

describe('missingMember', () => {
  test('leaves out each required member once, at any depth', () => {
    const edges = edgesOf(order, 'missingMember');
    expect(edges.map(({ member }) => member)).toEqual(['/op', '/lines', '/lines/0/count', '/lines/0/gift']);
    expect(edges[2]).toEqual({
      kind: 'missingMember',
      member: '/lines/0/count',
      wanted: ['integer'],
      value: { op: 3, lines: [{ gift: true }] },
    });
  });

  test('reaches every branch, and never makes another branch valid', () => {
    const union = {
      oneOf: [
        record({ op: { const: 'get' }, key: string }),
        record({ op: { const: 'set' }, key: string, value: string }),
      ],
    };
    expect(edgesOf(union, 'missingMember').map(({ member }) => member)).toEqual(['/op', '/key', '/value']);
    expect(
      edgesOf({ anyOf: [record({ a: string, b: string }), record({ a: string })] }, 'missingMember').map(
        (m) => m.member,
      ),
    ).toEqual(['/a']);
  });

  test('leaves no second member missing under a condition', () => {
    const schema = JSON.parse(`{"type":"object","required":["flag"],"properties":{"flag":{"type":"boolean"}},
      "if":{"properties":{"flag":{"const":true}}},"then":{"required":["find"]},"examples":[{"flag":false}]}`);
    expect(edgesOf(schema, 'missingMember').map(({ value }) => value)).toEqual([{ find: 'a' }, { flag: true }]);
    expect(edgesOf(schema, 'unknownOperation')).toEqual([]);
  });

  test('does not count what only the narrowing requires', () => {
    const source = sourceOf(order, { narrow: { required: ['note'], properties: { lines: { maxItems: 0 } } } });
    expect(invalidValues(source, 'missingMember').edges.map(({ member }) => member)).toEqual(['/op', '/lines']);
  });
});

describe('wrongType', () => {
  const edges = edgesOf(order, 'wrongType');

  test('sends each member each type that it does not allow', () => {
    expect(sentAt(edges, '/op')).toEqual([null, true, 3.5, '3', 'word', [], [3], {}]);
    expect(sentAt(edges, '/note')).toEqual([true, 1, 1.5, [], ['a'], {}]);
    expect(sentAt(edges, '/lines')).toEqual([null, true, 1, 1.5, 'word', {}]);
    expect(sentAt(edges, '/lines/0/gift')).toEqual([null, 1, 1.5, 'true', 'word', [], [true], {}]);
    expect(sentAt(edges, '')).toEqual([]);
  });

  test('says what was sent and wanted', () => {
    expect(edges[2]).toMatchObject({ member: '/op', sent: 'number', wanted: ['integer'] });
  });

  test('has nothing for a schema without members', () => {
    expect(invalidValues(sourceOf(string), 'wrongType')).toEqual({ edges: [] });
  });
});

describe('unknownOperation', () => {
  test('replaces a top-level const', () => {
    expect(sentAt(edgesOf(order, 'unknownOperation'), '/op')).toEqual(
      expect.arrayContaining([9999, -1, 2 ** 31 - 1, 2 ** 32 + 3]),
    );
  });

  test('looks inside a wrapper, and keeps to made-up names while shrinking', () => {
    const cases = invalidValues(sourceOf(record({ Request: record({ Name: { const: 'Get' } }) })), 'unknownOperation');
    const all = [...cases.edges, ...drawn(cases)].flatMap((one) => [one, ...shrunk(cases, one, () => true).attempts]);
    expect(sentAt(all, '/Request/Name').filter((name) => /^kit\../.test(String(name)))).toHaveLength(all.length);
  });

  test('leaves flags and deeper consts alone', () => {
    expect(edgesOf(record({ view: { const: true }, data: record({ v: { const: 1 } }) }), 'unknownOperation')).toEqual(
      [],
    );
  });
});

describe('invalidValue', () => {
  test.each<[JsonSchema, unknown[]]>([
    [{ ...integer, minimum: 1, exclusiveMaximum: 10 }, [10, 0]],
    [{ type: 'number', exclusiveMinimum: 0, maximum: 1 }, [0, -1, 2]],
    [{ ...integer, multipleOf: 5 }, [6]],
    [{ ...string, minLength: 2, maxLength: 3 }, ['a', 'aaaa']],
    [{ ...string, pattern: '^\\d+$', minLength: 1 }, ['x', '1!']],
    [{ ...string, format: 'date' }, ['x', '2024-01-15!', '']],
    [{ enum: ['on', 'off'] }, ['kit.unlisted']],
    [{ type: 'array', items: integer, minItems: 1, maxItems: 2 }, [[], [1, 1, 1]]],
    [{ type: 'array', items: integer, uniqueItems: true }, [[1, 1]]],
    [{ type: 'array', items: [integer], additionalItems: false }, [[1, 'a']]],
    [string, []],
  ])('%j', (member, expected) => {
    expect(sentAt(edgesOf(record({ a: member }), 'invalidValue'), '/a')).toEqual(expected);
  });

  test('adds a member to a closed object', () => {
    expect(edgesOf(record({ a: string }, { additionalProperties: false }), 'invalidValue')).toEqual([
      { kind: 'invalidValue', member: '/kitExtra', sent: 'string', wanted: [], value: { a: 'a', kitExtra: 'a' } },
    ]);
  });
});

test.each(['missingMember', 'wrongType', 'unknownOperation'] as const)(
  '%s keeps its fault, its filter and its narrowing',
  (kind) => {
    const source = sourceOf(order, {
      narrow: { required: ['note'], properties: { note: { ...string, pattern: '^n-' } } },
    });
    const cases = invalidValues(source, kind, ({ member }) => member !== '/note');
    for (const start of [...cases.edges, ...drawn(cases, 50)]) {
      expect(cases.arbitrary?.canShrinkWithoutContext(structuredClone(start))).toBe(true);
      const { attempts, input } = shrunk(cases, start, () => true);
      for (const { value, ...fault } of [start, ...attempts]) {
        expect({ ...fault, value: start.value }).toEqual(start);
        expect(value).toMatchObject({ note: expect.stringMatching(/^n-/) });
        expect(source.schemas.validator(source.name)(value)).toBe(false);
      }
      expect(input.value).toMatchObject({ note: 'n-' });
    }
  },
);
