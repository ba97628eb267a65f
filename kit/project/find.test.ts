import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import * as runtime from 'tcp-conformance/reference';
import { describe, expect, test } from 'vitest';
import { DEMO_MANIFEST, DEMO_SPEC, type Files, scratchFolder, scratchProject } from '../../test/scratch-project.js';
import { UsageError } from '../base/errors.js';
import { packageRoot } from '../base/package-root.js';
import { checkOptions } from '../spec/options.js';
import { bundledProtocols, findProtocol, findProtocols, projectProtocols, summaries } from './find.js';
import { loadProtocol } from './load.js';

const manifest = (changes: object): Files => ({ 'spec/demo/protocol.json': { ...DEMO_MANIFEST, ...changes } });
const ping = (more: object) => manifest({ operations: { ping: { ...DEMO_MANIFEST.operations.ping, ...more } } });
const transcript = (text: string): Files => ({ 'suites/demo/transcripts/t.yml': `formatVersion: 1\n${text}` });

const SECOND: Files = {
  'spec/jrr/protocol.json': {
    ...DEMO_MANIFEST,
    id: 'jrr',
    title: 'Mine',
    operations: { a: { request: '../demo/ping.json' } },
  },
  'spec/jrr/spec.md': DEMO_SPEC,
};

test('each bundled protocol is what its sources say', async () => {
  const protocols = await bundledProtocols();
  expect(protocols).toHaveLength(8);
  for (const bundled of protocols) {
    const read = await loadProtocol(packageRoot(), bundled.id, bundled.id);
    expect(bundled.manifest).toEqual(read.manifest);
    expect([...bundled.requirements]).toEqual([...read.requirements]);
    expect(bundled.transcripts).toEqual(read.transcripts);
    expect(bundled.schemas.documents).toEqual(read.schemas.documents);
    for (const [name, document] of Object.entries(read.schemas.documents)) {
      const [fixed, live] = [bundled.schemas.validator(name), read.schemas.validator(name)];
      for (const value of [...((document as { examples?: unknown[] }).examples ?? []), {}, 'Ā\n', null]) {
        expect([fixed(value), fixed.errors]).toEqual([live(value), live.errors]);
      }
    }
  }
});

describe('finding', () => {
  test('by id, folder or spec folder, each with a locator that finds it again', async () => {
    const [root, elsewhere] = [scratchProject(), scratchFolder()];
    for (const [given, cwd] of [
      ['demo', root],
      ['.', root],
      [root, elsewhere],
      [join(root, 'spec/demo'), elsewhere],
    ] as const) {
      expect(await findProtocol(given, cwd)).toMatchObject({ id: 'demo', root, locator: given });
    }
  });

  test('a project id hides a bundled one', async () => {
    const root = scratchProject(SECOND);
    expect((await findProtocol('jrr', root)).manifest.title).toBe('Mine');
    expect((await findProtocol('ideal', root)).root).toBe(packageRoot());
    const listed = await summaries(root);
    expect(listed.filter(({ bundled }) => !bundled).map(({ id }) => id)).toEqual(['demo', 'jrr']);
    expect(listed.filter(({ standard }) => standard).map(({ id }) => id)).toEqual([
      'json-rpc',
      'memcached',
      'modbus',
      'mqtt',
      'redis',
      'smtp',
    ]);
    expect(listed).toHaveLength(15);
  });

  test('a folder gives all of its protocols', async () => {
    const root = scratchProject(SECOND);
    const locators = ['demo', 'jrr'].map((id) => join(root, 'spec', id));
    expect((await findProtocols(root)).map(({ locator }) => locator)).toEqual(locators);
    expect(await findProtocols(undefined, root)).toHaveLength(2);
    expect(await findProtocols(undefined, scratchFolder())).toHaveLength(8);
    expect(await projectProtocols(packageRoot())).toEqual([]);
    await expect(findProtocol(root)).rejects.toThrow(`Name one of: ${locators.join(', ')}`);
  });

  test.each([
    ['hypotenus', 'Unknown protocol "hypotenus". Did you mean "hypotenuse"?'],
    ['constructor', 'Give a project folder, or one of: hypotenuse'],
    ['./nowhere', 'There is no folder "./nowhere".'],
    ['.', '"." is no protocol project'],
    ['draft', 'spec/draft/protocol.json is missing'],
  ])('explains %j', async (given, message) => {
    await expect(findProtocol(given, scratchFolder({ 'spec/draft/spec.md': '' }))).rejects.toThrow(message);
  });
});

test.each<[object, string[], string[]]>([
  [{}, ['COM-JSON-VALID', 'COM-JOINED'], ['COM-ID-MATCH', 'COM-CLIENT-ID-ORDER', 'COM-CLIENT-PUSH']],
  [
    { wire: { framing: { type: 'delimiter' }, codec: 'text' } },
    ['COM-SPLIT'],
    ['COM-JSON-VALID', 'COM-CLIENT-JSON-UNKNOWN'],
  ],
  [{ ids: { request: '/text', reply: '/text' }, pushes: ['pong.json'] }, ['COM-ID-MATCH', 'COM-CLIENT-PUSH'], []],
  [{ oneRequestPerConnection: true }, ['COM-SPLIT'], ['COM-JOINED', 'COM-KEEP-OPEN', 'COM-CLIENT-JOINED']],
  [{ waive: { 'COM-SIZE': 'Lines are short.' } }, ['COM-SIZE-LARGE'], ['COM-SIZE']],
])('the common rules that bind %j', async (changes, binding, exempt) => {
  const { requirements } = await findProtocol(
    scratchProject({ ...manifest(changes), 'suites/demo/transcripts/ping.yaml': undefined }),
  );
  expect([...requirements.keys()][0]).toBe('DEM-PONG');
  expect([...binding, ...exempt].filter((id) => requirements.has(id))).toEqual(binding);
});

test.each<[Files, RegExp]>([
  [manifest({ id: 'other' }), /protocol.json:3: the id is "other", but the folder is named "demo"/],
  [manifest({ error: 'pung.json' }), /protocol.json:\d+: "pung.json" names no schema/],
  [manifest({ staysOpen: 'DEM-PING' }), /names no requirement .* Did you mean "DEM-PONG"/],
  [manifest({ staysOpen: 'COM-ID-MATCH' }), /does not bind demo, because the manifest has no "ids"/],
  [manifest({ waive: { 'COM-SIZ': 'x' } }), /"COM-SIZ" names no common rule/],
  [manifest({ faults: { wrongType: [{ when: { operation: ['pin'] } }] } }), /names no operation. Did you mean "ping"/],
  [manifest({ wire: { framing: { type: 'length-prefix', bytes: 3 } } }), /protocol.json:8: wire.framing.bytes/],
  [{ 'spec/demo/spec.md': `${DEMO_SPEC}- **COM-SPLIT** It MUST.` }, /spec.md:4: COM-SPLIT is the id of a common rule/],
  [manifest({ ids: { request: '/txet', reply: '/text' } }), /protocol.json:\d+: "\/txet" leads nowhere/],
  [ping({ pad: '/tex' }), /protocol.json:\d+: .* Did you mean "text"/],
  [ping({ expect: { text: { $request: '/tex' } } }), /protocol.json:\d+: "\/tex" leads nowhere/],
  [ping({ reply: { type: 'object' } }), /protocol.json:\d+: .* Put the schema in a file of its own/],
  [manifest({ faults: { wrongType: [{ when: { member: ['/tex'] } }] } }), /protocol.json:\d+: "\/tex" leads nowhere/],
  [manifest({ faults: { wrongType: [{ requirement: 'DEM-PONG' }] } }), /protocol.json:\d+: this rule allows no answer/],
  [manifest({ faults: { wrongType: [{ mayClose: true }] } }), /protocol.json:\d+: this rule needs a "requirement"/],
  [manifest({ wire: { framing: { type: 'delimiter', delimiter: '\\n' } } }), /protocol.json:8: .* has backslashes/],
  [{ 'spec/demo/spec.md': undefined }, /spec.md: there is no such file/],
  [transcript('steps:\n- {expect: 1, requirement: DEM-X}'), /t.yml:3: "DEM-X" names no requirement/],
  [transcript('protocol: jrr\nsteps: [{expect: 1}]'), /t.yml:2: this transcript is for "jrr"/],
  [transcript('steps:\n- expect: {a: {$regx: b}}'), /t.yml:3: "\$regx" is no matcher. Did you mean "\$regex"/],
  [transcript('steps:\n- expect: {$type: str}'), /t.yml:3: \$type takes "null", /],
  [transcript('steps:\n- expect: {$schema: pang.json}'), /t.yml:3: "pang.json" names no schema/],
  [transcript('steps:\n- send: 1'), /t.yml:2: no step expects anything/],
  [transcript('steps:\n- {send: 1, or: [close]}\n- expect: 1'), /t.yml:3: "or" goes with expect/],
  [transcript('steps:\n- close: fin\n- expect: 1'), /t.yml:4: the connection main has ended on line 3/],
  [transcript('steps:\n- expect: {$capture: token}\n- send: {$var: tokn}'), /t.yml:4: .*"tokn". Did you mean "token"/],
  [transcript('steps:\n- expect: {$text: "a {b}"}'), /t.yml:3: nothing was captured as "b"/],
  [transcript('steps:\n- send: {a: {$type: string}}\n- expect: 1'), /t.yml:3: \$type cannot be sent/],
  [transcript('steps:\n- sendText: "a\\nb"\n- expect: 1'), /t.yml:3: this message cannot be sent: .*delimiter/],
  [transcript('steps:\n- expect: {$request: id}'), /t.yml:3: .* begins with a slash: "\/id"/],
  [transcript('steps:\n- expectPush: 1'), /t.yml:3: demo has no pushes/],
])('a mistake names file and line: %#', async (files, message) => {
  await expect(findProtocol(scratchProject(files))).rejects.toThrow(message);
});

describe("a project's code", () => {
  test('runs on the modules of the running kit, and leaves no file', async () => {
    const root = scratchProject({
      'node_modules/.keep': '',
      'suites/demo/model.ts': "export { UsageError } from 'tcp-conformance';",
      'suites/demo/index.ts': `import fc, { Arbitrary } from 'fast-check';
        import { UsageError } from './model.js';
        export default { nonAsciiRequest: [new UsageError(), fc.nat(), Arbitrary] as unknown[] };`,
    });
    const before = readdirSync(root, { recursive: true });
    const protocol = await findProtocol(root);
    const { nonAsciiRequest: made } = await protocol.suite();
    expect(made).toEqual([expect.any(UsageError), expect.any(fc.Arbitrary), fc.Arbitrary]);
    expect(await protocol.referenceServer()).toBeUndefined();
    expect(readdirSync(root, { recursive: true })).toEqual(before);
  });

  test('a reference server gets the running reference runtime', async () => {
    const server = "export * as runtime from 'tcp-conformance/reference';\nexport function serve() {}";
    const loaded = await (
      await findProtocol(scratchProject({ 'reference-impl/demo/server.ts': server }))
    ).referenceServer();
    expect({ ...(loaded as unknown as { runtime: object }).runtime }).toEqual({ ...runtime });
  });

  test('wire.ts gets the options with their defaults, and an unknown option is refused', async () => {
    const protocol = await findProtocol(
      scratchProject({
        ...manifest({ options: { ending: { description: 'What ends a line.', default: ';' } } }),
        'spec/demo/wire.ts': `import { delimiter } from 'tcp-conformance';
          export default (options) => ({ client: { framing: delimiter({ delimiter: options.ending }) } });`,
      }),
    );
    const framed = (options: Record<string, string>) =>
      `${protocol.wire(options).client.framing.frame(Buffer.from('a'))}`;
    expect([framed({}), framed({ ending: '!' })]).toEqual(['a;', 'a!']);
    expect(() => checkOptions(protocol, { endin: '' })).toThrow('demo has no option "endin". Did you mean "ending"?');
  });

  test.each([
    ['\nconst a: = 1;', /model.ts:2: syntax error: Unexpected token/],
    ["\n\nimport './gone.js';", /model.ts:3: cannot find ".\/gone.js"/],
    ["import 'tcp-conformance/reference/none';", /model.ts:1: cannot find .* The kit offers/],
    ["import { chek } from 'tcp-conformance';\ntype A = 1;\nchek();", /model.ts:3: .*chek.* is not a function/],
    ["\nthrow new Error('boom');", /model.ts:2: boom/],
    ['', /index.ts: this file must export the suite/],
  ])('a fault in it is a usage error: %j', async (model, message) => {
    const root = scratchProject({ 'suites/demo/index.ts': "import './model.js';", 'suites/demo/model.ts': model });
    const error = await (await findProtocol(root)).suite().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(UsageError);
    expect(error.message).toMatch(message);
  });
});
