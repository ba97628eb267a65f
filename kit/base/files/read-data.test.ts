import { expect, test } from 'vitest';
import { scratchFile } from '../../../test/scratch-project.js';
import { readChecked } from '../../spec/read-checked.js';
import { readTranscript } from '../../spec/transcripts/read-transcript.js';
import { UsageError } from '../errors.js';
import { readData } from './read-data.js';

const read = async (name: string, text: string): Promise<unknown> => (await readData(scratchFile(name, text))).value;

test('reads JSON with comments and trailing commas', async () => {
  expect(await read('a.json', '// note\n{"a": [1, /* two */ 2,], "b": "//",}\n\n')).toEqual({ a: [1, 2], b: '//' });
});

test('reads YAML 1.2 with aliases and merges, keeping keys as typed', async () => {
  const text = '---\nbase: &b {on: no, x: 1}\nmore: {x: 2, <<: *b}\n007: [*b]\n---\n';
  const base = { on: 'no', x: 1 };
  expect(await read('a.yml', text)).toEqual({ base, more: { on: 'no', x: 2 }, '007': [base] });
});

test('without a known extension, the first character decides', async () => {
  expect(await read('known', '// note\n{"a": 1}')).toEqual({ a: 1 });
  expect(await read('known.txt', 'a: 1')).toEqual({ a: 1 });
});

test.each(['a.json', 'a.yaml'])('%s: __proto__ and constructor are plain names', async (name) => {
  const text = '{"__proto__":{"x":1},"constructor":2}';
  expect(JSON.stringify(await read(name, text))).toBe(text);
});

test.each([
  ['a.json', '{\n"a/b": [\n1,\n{"c":\n2}]}'],
  ['a.yaml', '#\na/b:\n  - 1\n  - c:\n      2'],
])('%s: fail names the line, or that of the nearest value', async (name, text) => {
  const file = await readData(scratchFile(name, text));
  expect(['/a~1b', '/a~1b/0', '/a~1b/1/c', '/a~1b/9/x'].map(file.line)).toEqual([2, 3, 4, 2]);
  expect(() => file.fail('/a~1b/0', 'wrong.')).toThrow(new UsageError(`${file.path}:3: wrong.`));
});

const laughs = Array.from({ length: 12 }, (_, n) => `a${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]`).join('\n');

test.each([
  ['a.json', '{"a": 1,\n"a": 2}', ':2: duplicate key "a"'],
  ['a.json', '{"a": 1\n"b": 2}', ':2: not valid JSON: a comma is missing'],
  ['a.json', '{\n“a”: 1}', ':2: not valid JSON: "“a”" is unexpected'],
  ['a.json', '{\n\u00a0"a": 1}', ':2: not valid JSON: there is an invisible character here, U+00A0'],
  ['a.json', '{\n"a": 1\n\n\n', ':2: not valid JSON: a closing } is missing'],
  ['a.json', '// nothing\n', 'this file is empty'],
  ['a.json', '['.repeat(200_000), 'deeper than the limit of 100'],
  ['a.yaml', '1: a\n"1": b', ':2: duplicate key "1"'],
  ['a.yaml', 'a:\n\tb: 1', ':2: not valid YAML: Tabs are not allowed'],
  ['a.yaml', 'a:\u00a01\nb: 2', ':1: not valid YAML: there is an invisible character here, U+00A0'],
  ['a.yaml', 'a:\n\u00a0\u00a0b: 2', ':2: there is an invisible character here, U+00A0'],
  ['a.yaml', '```yaml\na: 1\n```', ':1: this is a Markdown code fence'],
  ['a.yaml', 'a: !!binary aGk=', ':1: not valid YAML: Unresolved tag'],
  ['a.yaml', 'a: 1\n---\nb: 2', ':3: a second YAML document'],
  ['a.yaml', 'a: &x [*x]', 'no anchor is named "x"'],
  ['a.yaml', 'a: {{name}}', 'a key must be text'],
  ['a.yaml', '# nothing\n', 'this file is empty'],
  ['a.yaml', '['.repeat(200_000), 'deeper than the limit of 100'],
  ['a.yaml', '- '.repeat(200_000), 'deeper than the limit of 100'],
  ['a.yaml', `a0: &a0 x\n${laughs}`, 'aliases expand to more than the limit'],
])('refuses bad data: %#', async (name, text, message) => {
  await expect(read(name, text)).rejects.toThrow(message);
});

test.each(['a.json', 'a.yaml'])('%s: 100 levels pass and 101 do not', async (name) => {
  const nested = (depth: number): string => `${'['.repeat(depth)}1${']'.repeat(depth)}`;
  expect(JSON.stringify(await read(name, nested(100)))).toBe(nested(100));
  await expect(read(name, nested(101))).rejects.toThrow('deeper');
});

const MANIFEST = 'formatVersion: 1\nid: a\ntitle: A\noperations: {x: {request: x.json}}\n';

test.each([
  [MANIFEST.replace('title', 'titel'), ':3: the top level has an unknown member "titel". Did you mean "title"?'],
  [MANIFEST.replace(': 1', ': 2\nnovel: 1'), ':1: this manifest file has formatVersion 2'],
  [MANIFEST.replace('formatVersion: 1\n', ''), 'needs the member "formatVersion". Add it, with the value 1.'],
  [`${MANIFEST}port: "80"`, ':5: "port" must be a whole number, not "80". Leave out the quotes.'],
  [`${MANIFEST}port: 0`, ':5: "port" must be >= 1, and is 0.'],
  [
    `${MANIFEST}wire:\n  codec: jsn`,
    ':6: "wire.codec" must be "json", "text" or "xml", not "jsn". Did you mean "json"?',
  ],
  [`${MANIFEST}wire:\n  codec:\n    type: text\n    charset: utf8`, ':8: "wire.codec.charset" must be "utf-8"'],
  [`${MANIFEST}wire:\n  codec: {kind: text}`, '"wire.codec" has an unknown member "kind"'],
  [MANIFEST.replace('{x:', '{x y:'), ':4: the name "x y" in "operations" must match'],
])('a checked file names line and mend: %#', async (text, message) => {
  await expect(readChecked(scratchFile('a.yaml', text), 'manifest')).rejects.toThrow(message);
});

const transcript = (...steps: string[]) =>
  readTranscript(scratchFile('t.yaml', `formatVersion: 1\nsteps:\n${steps.map((step) => `  - ${step}\n`).join('')}`));

test('a transcript keeps text that YAML would read as something else', async () => {
  const typed = [
    'sendHex: 0010',
    'expectHex: 1e10',
    'sendText: 5',
    'sendText: 1.50',
    'sendText: null',
    'sendText: True',
  ];
  const { value } = await transcript(...typed, 'expect: 0010');
  expect(value.steps.map((step) => Object.values(step)[0])).toEqual(['0010', '1e10', '5', '1.50', 'null', 'True', 10]);
});

test.each([
  ['note: nothing', ':3: this step has no action'],
  ['send: 1\n    expect: 2', ':4: this step has both send and expect'],
  ['sendHex: 001', ':3: sendHex has an odd number of hex digits (3)'],
  ['sendHex: 0x10', 'pairs of hex digits'],
  ['sendText: {"a": 1}', 'put it in quotes'],
  ['send: 9007199254740993', 'stands in no object or array'],
])('a transcript refuses the step %j', async (step, message) => {
  await expect(transcript(step)).rejects.toThrow(message);
});
