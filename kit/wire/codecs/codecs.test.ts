import { describe, expect, test } from 'vitest';
import { jsonCodec, textCodec, WireError, xmlCodec } from '../index.js';

describe('JSON', () => {
  const decode = (text: string): unknown => jsonCodec().decode(Buffer.from(text));
  const nested = (depth: number, inner = ''): string => '['.repeat(depth) + inner + ']'.repeat(depth);

  test.each([
    ['', 'the payload is empty'],
    ['\ufeff{}', 'byte-order mark'],
    ['{"a": -Infinity}', '-Infinity is not a JSON number'],
    ['[NaN]', 'NaN is not a JSON number'],
    ['{a:1}', 'not JSON'],
    ['{} x', 'not JSON'],
  ])('refuses %j', (text, reason) => {
    expect(() => decode(text)).toThrow(reason);
  });

  test('takes 1,000 levels and no more, and counts no bracket in a string', () => {
    expect(decode(nested(1000, '"\\"[[["'))).toBeInstanceOf(Array);
    expect(decode(`[${'[],'.repeat(2000)}0]`)).toHaveLength(2001);
    for (const text of [nested(1001), `["\\\\",${nested(1000)}]`, '{"a":'.repeat(200_000)]) {
      expect(() => decode(text)).toThrow('deeper than the limit of 1,000');
    }
  });

  test('escapes what its charset cannot hold', () => {
    expect(jsonCodec('latin1').encode('\u00e9\u20ac').toString('latin1')).toBe('"\u00e9\\u20ac"');
    expect(jsonCodec().encode('\ud83d').toString()).toBe('"\\ud83d"');
  });

  test.each([undefined, Symbol()])('cannot write %s', (value) => {
    expect(() => jsonCodec().encode(value)).toThrow(WireError);
  });
});

test('a text message is a string', () => {
  expect(() => textCodec().encode(5)).toThrow('a string, not 5');
});

describe('XML', () => {
  const codec = xmlCodec();
  const decode = (text: string): unknown => codec.decode(Buffer.from(text));

  test.each<[string, unknown]>([
    ['<Request><Name>N</Name></Request>', { Request: { Name: 'N' } }],
    ['<?xml version="1.0"?>\n<a x="1"> <!-- c --> <b/>\n</a> ', { a: { b: '' } }],
    ['<a><b>1</b><c> 2 </c><b>3</b></a>', { a: { b: ['1', '3'], c: ' 2 ' } }],
    ['<a>&lt;&#233;&#x1f600;<![CDATA[&amp;]]></a>', { a: '<\u00e9\u{1f600}&amp;' }],
    ['<a>x<b/>y</a>', { a: { b: '', '#text': 'xy' } }],
    ['<!DOCTYPE a [<!ENTITY e "x">]><a/>', { a: '' }],
    ['<a><__proto__>x</__proto__></a>', JSON.parse('{"a":{"__proto__":"x"}}')],
  ])('reads %j', (text, value) => {
    expect(JSON.stringify(decode(text))).toBe(JSON.stringify(value));
  });

  test.each(['', 'a', '<a>', '<a></A>', '<a/><b/>', '<a>&</a>', '<a>\0</a>', '<a>&constructor;</a>'])(
    'refuses %j',
    (text) => {
      expect(() => decode(text)).toThrow(/^not well-formed XML: line 1, column \d+: /);
    },
  );

  test('never expands an entity, and bounds the depth', () => {
    expect(() => decode('<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>')).toThrow('undefined entity');
    expect(decode('<a>'.repeat(256) + '</a>'.repeat(256))).toHaveProperty('a.a.a');
    expect(() => decode('<a>'.repeat(257))).toThrow('deeper than the limit of 256');
  });

  test('writes text escaped, on one line', () => {
    const text = codec.encode({ a: { b: ['<&]]>', '\r\n'], c: undefined } }).toString();
    expect(text).toBe('<a><b>&lt;&amp;]]&gt;</b><b>&#13;&#10;</b></a>');
  });

  test.each<[unknown, string]>([
    [{ a: '\0' }, 'U+0000'],
    [{ a: '\ud800' }, 'U+D800'],
    [{ 'a b': '' }, 'cannot be the name'],
    [{ a: { b: 5 } }, '<b> holds a string or elements, not 5'],
    [{ a: ['', ''] }, 'not an array'],
    [{ a: '', b: '' }, 'one member'],
  ])('cannot write %j', (value, reason) => {
    expect(() => codec.encode(value)).toThrow(reason);
  });
});
