import { expect, test } from 'vitest';
import { DEMO_MANIFEST, DEMO_SPEC, scratchProject } from '../../test/scratch-project.js';
import { findProtocol } from './find.js';
import { generate } from './generate/generate.js';
import { byId } from './locate.js';

const mistakesOf = (root: string): Promise<string[]> =>
  findProtocol(root).then(
    () => [],
    (error) => error.message.split('\n'),
  );

test('the mistakes of every file, and those between files, come in one run', async () => {
  const ping = { request: 'ping.json', reply: 'pnog.json', requirement: 'DEM-REST', expect: { $regx: 'a' } };
  const root = scratchProject({
    'spec/demo/protocol.json': { ...DEMO_MANIFEST, sumary: 'A', operations: { ping } },
    'spec/demo/spec.md': `${DEMO_SPEC}- **DEM-REST** It MAY rest.\n\nIt MUST go.\n`,
    'schemas/demo/a.json': { minimun: 1, maxLenght: 2, items: { $ref: '#/no' }, type: 'strng', required: 1 },
    'schemas/demo/b.json': '{',
    'suites/demo/transcripts/ping.yaml': 'formatVersion: 1\nrequirements: [DEM-NO]\nsteps: [{ expect: { $tpye: a } }]',
  });
  const expected = [
    ...['"sumary"', 'MUST stands outside', 'b.json:1', '"minimun"', '"maxLenght"', '"required"', '"strng"', '"#/no"'],
    ...['"pnog.json"', '"$regx"', 'MAY leaves a choice', '"DEM-NO"', '"$tpye"'],
  ].map((part) => expect.stringContaining(part));
  expect(await mistakesOf(root)).toEqual([...expected, '13 mistakes.']);
  expect((await generate(byId(root, ['demo']), true)).problems).toEqual(expected);
});

test('a manifest that cannot be used hides neither its other mistakes nor those of other files', async () => {
  const root = scratchProject({
    'spec/demo/protocol.json': { ...DEMO_MANIFEST, port: 'x', operations: { a: { reqest: 'ping.json' }, b: {} } },
    'schemas/demo/a.json': { minimun: 1 },
  });
  const expected = ['"port"', 'Did you mean "request"', '"operations.b" needs', '"minimun"', '4 mistakes'];
  expect(await mistakesOf(root)).toEqual(expected.map((part) => expect.stringContaining(part)));
});

test('a schema that cannot be read is one mistake, however often it is used', async () => {
  expect(await mistakesOf(scratchProject({ 'schemas/demo/ping.json': '{' }))).toHaveLength(1);
});
