import { describe, expect, test } from 'vitest';
import { DEMO_MANIFEST, DEMO_SPEC, type Files, scratchProject } from '../../test/scratch-project.js';
import { describeChecks } from '../checks/all.js';
import { findProtocol } from './find.js';

const NAMES = '{ check, defineSuite, fc, forAll, stateful }';
const IMPORT = `import ${NAMES} from 'tcp-conformance';\n`;
const BODY = 'async () => {}';
const own = (test = BODY, options = '{}'): string => `check('own/a', ['DEM-PONG'], ${test}, ${options})`;
const suite = (members = `checks: [${own()}]`): string => `${IMPORT}export default defineSuite({ ${members} });\n`;
const COMMON_JS = `const ${NAMES} = require('tcp-conformance');\nmodule.exports = defineSuite({ checks: [${own()}] });`;
const HELPER = `${IMPORT}export const checks = [${own()}];\n`;
const STEPS = { formatVersion: 1, steps: [{ send: { type: 'ping' } }, { expect: { type: 'pong' } }] };
const YAML = 'formatVersion: 1\nsteps:\n  - send: {type: ping}\n  - expect: {type: pong}\n';

async function idsIn(files: Files): Promise<string[]> {
  const protocol = await findProtocol('demo', scratchProject(files));
  return (await describeChecks(protocol)).map(({ id }) => id);
}

describe('a suite', () => {
  test.each([
    ...['mts', 'cts', 'js', 'mjs'].map((extension) => [`index.${extension}`, suite()]),
    ['index.cjs', COMMON_JS],
    ['index.js', COMMON_JS],
  ])('is loaded from %s', async (name, text) => {
    expect(await idsIn({ [`suites/demo/${name}`]: text })).toContain('own/a');
  });

  const checks = (...args: Parameters<typeof own>): string => `checks: [${own(...args)}]`;
  const client = (more: string): string => `client: { checks: [{ id: 'c', requirement: 'DEM-PONG', ${more} }] }`;
  test.each([
    ['models: () => []', 'index.ts: "models" is no member of the suite. Did you mean "model"?'],
    ['colour: 1', 'The members are: model, checks,'],
    ['model: []', '"model" of the suite must be a function, and is []'],
    [`checks: ${own()}`, '"checks" of the suite must be a list, and is an object'],
    [`checks: [[${own()}]]`, 'check 1 of the suite must be an object, and is a list'],
    [`checks: [check('a', 'DEM-PONG', ${BODY})]`, '"requirements" of the check "a" must be a list of strings'],
    [checks(BODY, '{ exlusive: true }'), '"exlusive" is no member of the check "own/a". Did you mean "exclusive"?'],
    [checks(BODY, "{ stage: 'error' }"), '"error" is no stage of the check "own/a". Did you mean "errors"?'],
    [`features: { files: ${BODY} }, ${checks(BODY, "{ needs: ['file'] }")}`, 'Did you mean "files"?'],
    [checks(`forAll({ edges: [1] }, ${BODY}, { shares: 2 })`), 'Did you mean "share"?'],
    [checks(`forAll({ edges: [1], arbitary: fc.nat() }, ${BODY})`), 'index.ts:2: "arbitary" is no member of the cases'],
    [checks(`forAll(fc.nat(), ${BODY})`), 'index.ts:2: the cases are a bare arbitrary'],
    [checks('stateful({ initial: () => ({}), commands: [], sequence: [] })'), 'Did you mean "sequences"?'],
    [checks('fc.property(fc.nat(), () => true)'), 'no member of the test of the check "own/a"'],
    ['client: { check: [] }', 'Did you mean "checks"?'],
    [client('behavior: {}'), '"behavior" is no member of the client check "c". Did you mean "behaviour"?'],
    [client("behaviour: { delivery: 'spilt' }"), 'Did you mean "split"?'],
  ])('is refused with %s', async (members, message) => {
    await expect(idsIn({ 'suites/demo/index.ts': suite(members) })).rejects.toThrow(message);
  });
});

test.each([
  ['a.json', STEPS, 'transcripts/a'],
  ['a.yml', YAML, 'transcripts/a'],
  ['a.YAML', YAML, 'transcripts/a'],
  ['deep/a.yaml', YAML, 'transcripts/deep/a'],
])('the transcript %s is played', async (name, content, id) => {
  expect(await idsIn({ [`suites/demo/transcripts/${name}`]: content })).toContain(id);
});

test.each<[Files, string]>([
  [{ 'suites/demo/suite.ts': suite() }, 'suite.ts: nothing loads this file'],
  [{ 'suites/demo/suite.js': 'export default { checks: [] };' }, 'Name it suites/demo/index.ts'],
  [{ 'suites/demo/index.ts.txt': suite() }, 'index.ts.txt: nothing loads'],
  [{ 'suites/dmeo/index.ts': suite() }, 'dmeo/index.ts: nothing loads'],
  [{ 'suites/demo.ts': suite() }, 'demo.ts: nothing loads'],
  [{ 'suite/demo/index.ts': suite() }, 'suite/demo/index.ts: nothing loads'],
  [{ 'spec/demo/index.ts': suite() }, 'spec/demo/index.ts: nothing loads'],
  [{ 'suites/demo/index.ts': suite(''), 'suites/demo/more.ts': HELPER }, 'more.ts: nothing loads'],
  [
    { 'suites/demo/index.ts': suite(), 'suites/demo/index.mjs': suite('checks: [others]') },
    "index.ts is the suite's index too",
  ],
  [{ 'suites/demo/index.ts': HELPER }, 'must export the suite, as its default export'],
  [{ 'suites/demo/index.ts': `${HELPER}export default {};` }, '"own/a" is exported, but would not run'],
  [{ 'suites/demo/transcript/a.yaml': YAML }, 'transcript/a.yaml: nothing plays this transcript'],
  [{ 'suites/demo/a.json': { steps: STEPS.steps } }, 'a.json: nothing plays'],
  [{ 'suites/dmeo/transcripts/a.yaml': YAML }, 'Put it in suites/demo/transcripts/'],
  [{ 'suites/demo/transcripts/a.yaml.txt': Buffer.from(`\ufeff${YAML}`, 'utf16le') }, 'a.yaml.txt: nothing plays'],
  [{ 'suites/demo/transcripts/a': YAML }, 'transcripts/a: nothing plays'],
  [{ 'suites/demo/transcripts/ping.json': STEPS }, 'has the same name'],
])('tests that would not run are refused: %#', async (files, message) => {
  await expect(idsIn(files)).rejects.toThrow(message);
});

test('helpers, data, notes, droppings and the files of another protocol are in nobody’s way', async () => {
  const ids = await idsIn({
    'suites/demo/index.ts': `import { checks } from '../shared';\n// plays 'fixture.yaml'\nexport default { checks };`,
    'suites/shared/index.ts': "export * from './checks.js';",
    'suites/shared/checks.ts': HELPER,
    'suites/demo/index.js': `"use strict";\nimport { checks } from '../shared';\nexport default { checks };`,
    'suites/demo/transcripts/users.json': [{ name: 'a' }],
    'suites/demo/fixture.yaml': YAML,
    'suites/demo/types.ts': 'export type A = 1;',
    'suites/demo/model.test.ts': suite(),
    'suites/demo/baseline.yaml': 'formatVersion: 1\nknown: []\n',
    'suites/demo/index.ts~': suite(),
    'suites/demo/index.ts.orig': suite(),
    'suites/demo/transcripts/README.md': YAML,
    'suites/demo/transcripts/README.txt': YAML,
    'suites/demo/report.json': { formatVersion: 1, runs: [{ transcript: STEPS }] },
    'suites/demo/transcripts/.ping.yaml.swp': YAML,
    'suites/demo/transcripts/#ping.yaml#': YAML,
    'suites/demo/transcripts/picture.png': Buffer.from([0x89, 0, 0xff]),
    'spec/demo2/protocol.json': { ...DEMO_MANIFEST, id: 'demo2' },
    'spec/demo2/spec.md': DEMO_SPEC,
    'suites/demo2/index.ts': suite(),
    'suites/demo2/transcripts/a.yaml': YAML,
  });
  expect(ids.filter((id) => /^(own|transcripts)\//.test(id))).toEqual(['own/a', 'transcripts/ping']);
});
