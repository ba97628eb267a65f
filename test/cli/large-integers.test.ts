// 64-bit integers from end to end. The servers and the client here work on text and bytes, and share no code with the kit.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { describe, expect, test } from 'vitest';
import { rawServer } from '../reference-harness.js';
import { DEMO_MANIFEST, type Files, scratchProject } from '../scratch-project.js';
import { conformance, judged, listening, statuses } from './command.js';

const ODD = '9007199254740993';
const CHECK = 'valid/ping/large-integers';
const I64 = '{"type":"integer","minimum":0,"maximum":9223372036854775807}';
const schemaWith = (n: string): string => `{"type":"object","required":["id","n"],"properties":{"id":${I64},"n":${n}}}`;

function project(files: Files = {}, manifest: object = {}): string {
  return scratchProject({
    'spec/demo/protocol.json': {
      ...DEMO_MANIFEST,
      ids: { request: '/id', reply: '/id' },
      operations: { ping: { ...DEMO_MANIFEST.operations.ping, expect: { n: { $request: '/n' } } } },
      ...manifest,
    },
    'schemas/demo/ping.json': schemaWith(I64),
    'schemas/demo/pong.json': schemaWith('{}'),
    'suites/demo/transcripts/ping.yaml': undefined,
    ...files,
  });
}

const suiteWith = (members: string): Files => ({
  'suites/demo/index.ts': `import { check, defineSuite, rule, withBigInts } from 'tcp-conformance';
    export default defineSuite({ ${members} });`,
});

type Respell = (numeral: string, name: string) => string;

const exactly: Respell = (numeral) => numeral;
const rounding =
  (member: string): Respell =>
  (numeral, name) =>
    name === member ? String(Number(numeral)) : numeral;

/** Answers with the request's id and n, and with `next`, which is n + 1025. */
async function server(respell: Respell): Promise<string[]> {
  const { port } = await rawServer((socket) =>
    createInterface({ input: socket })
      .on('error', () => undefined)
      .on('line', (line) => {
        const [id = '', n = ''] = ['id', 'n'].map((name) => new RegExp(`"${name}":([^,}]+)`).exec(line)?.[1]);
        const next = /^\d+$/.test(n) ? BigInt(n) + 1025n : 0;
        socket.write(`{"id":${respell(id, 'id')},"n":${respell(n, 'n')},"next":${next}}\n`);
      }),
  );
  return ['--protocol', 'demo', '--target', `127.0.0.1:${port}`];
}

async function failuresOf(cwd: string, respell: Respell, only = 'valid'): Promise<string[]> {
  const { runs, code } = await judged([...(await server(respell)), '--only', only], { cwd });
  const failed = Object.entries(statuses(runs[0])).flatMap(([id, status]) => (status === 'pass' ? [] : [id]));
  expect(code).toBe(failed.length > 0 ? 1 : 0);
  return failed;
}

describe('a server', () => {
  test.each<[string, Respell, string[]]>([
    ['is exact', exactly, []],
    ['adds .0', (numeral) => `${numeral}.0`, []],
    ['writes exponents', (numeral) => `${numeral[0]}.${numeral.slice(1)}0E${numeral.length - 1}`, []],
    ['rounds ids', rounding('id'), [CHECK]],
    ['rounds a value', rounding('n'), [CHECK]],
  ])('that %s', async (_, respell, failed) => expect(await failuresOf(project(), respell)).toEqual(failed));

  test('that closes after its reply is tested too', async () => {
    const ping = { ...DEMO_MANIFEST.operations.ping, closes: true };
    const hello = { request: 'hello.json', reply: 'hello.json' };
    const cwd = project({ 'schemas/demo/hello.json': { const: { id: 1 } } }, { operations: { hello, ping } });
    const { port } = await rawServer((socket) =>
      createInterface({ input: socket })
        .on('error', () => undefined)
        .on('line', (line) => socket[line.includes('"n"') ? 'end' : 'write'](`${JSON.stringify(JSON.parse(line))}\n`)),
    );
    const { runs } = await judged(['--protocol', 'demo', '--target', String(port), '--only', 'valid/ping'], { cwd });
    expect(statuses(runs[0])).toEqual({ 'valid/ping': 'pass', [CHECK]: 'fail' });
  });

  test('may round a number, and print all the digits of its double', async () => {
    const cwd = project({ 'schemas/demo/ping.json': schemaWith('{"type":"number","maximum":1e300}') });
    const expanded: Respell = (text, name) => (name === 'n' && Math.abs(+text) > 1e15 ? `${BigInt(+text)}` : text);
    expect(await failuresOf(cwd, expanded)).toEqual([]);
  });

  test.each([false, true])('with 64-bit fields fails if it rounds (%s)', async (rounds) => {
    const fields = ['id', 'n'].map((name) => ({ name, type: 'u64' }));
    const files = { 'schemas/demo/ping.json': schemaWith('{"type":"integer"}') };
    const cwd = project(files, { wire: { framing: { type: 'fields', fields } } });
    const { port } = await rawServer((socket) =>
      socket.on('readable', () => {
        for (let message = socket.read(16); message?.length === 16; message = socket.read(16)) {
          if (rounds) message.writeBigUInt64BE(BigInt.asUintN(64, BigInt(Number(message.readBigUInt64BE(8)))), 8);
          socket.write(message);
        }
      }),
    );
    const { runs } = await judged(['--protocol', 'demo', '--target', String(port), '--only', 'valid'], { cwd });
    expect(statuses(runs[0])).toEqual({ 'valid/ping': 'pass', [CHECK]: rounds ? 'fail' : 'pass' });
  });
});

describe('a suite', () => {
  const inDoubles = suiteWith(`model: (request) => [
    rule('DEM-PONG', { id: request.id, n: JSON.parse(JSON.stringify(request)).n }),
    rule('DEM-PONG', { next: request.n + 1025 }),
  ]`);

  test('that computes with doubles accuses no exact server, and still catches one that rounds', async () => {
    const cwd = project(inDoubles);
    const verdicts = [exactly, rounding('id'), rounding('n')].map((respell) => failuresOf(cwd, respell));
    expect(await Promise.all(verdicts)).toEqual([[], [CHECK], [CHECK]]);
  });

  test('that computes with bigints is taken at its word', async () => {
    const adding = (more: number) =>
      project(
        suiteWith(`model: (request, { fault, declared }) =>
        fault ? declared : [rule('DEM-PONG', { next: BigInt(withBigInts(request).n) + ${more}n })]`),
      );
    expect(await failuresOf(adding(1025), exactly, CHECK)).toEqual([]);
    expect(await failuresOf(adding(1024), exactly, CHECK)).toEqual([CHECK]);
  });

  test('sends a bigint, and reads plain numbers', async () => {
    const cwd = project(
      suiteWith(`checks: [check('own', ['DEM-PONG'], async (peer) => {
        const outcome = await peer.ask({ id: 1, n: ${ODD}n });
        peer.expect(outcome, { n: { $capture: 'n', $literal: ${ODD}n } });
        const seen = JSON.stringify([outcome.value.n + 0, peer.variables.get('n')]);
        if (seen !== '[9007199254740992,9007199254740992]') throw new Error(seen);
      })]`),
    );
    expect([await failuresOf(cwd, exactly, 'own'), await failuresOf(cwd, rounding('n'), 'own')]).toEqual([[], ['own']]);
  });
});

test('every report has the digits, and a saved failure replays', async () => {
  const cwd = project();
  const [good, bad] = [await server(exactly), await server(rounding('n'))];
  await conformance([...bad, '--only', CHECK, '--json', 'a.json', '--save-failures', 'saved'], { cwd });
  const { stdout } = await conformance(['report', 'a.json', '--json', 'b.json', '--html', 'b.html'], { cwd });
  const read = (name: string): string => readFileSync(join(cwd, name), 'utf8');
  expect(stdout + read('b.html')).toContain(`/n is 9007199254740992, not ${ODD}`);
  expect(read('b.json')).toContain(`"n": ${ODD}`);
  const saved = join('saved', readdirSync(join(cwd, 'saved'))[0] ?? '');
  const replays = [good, bad].map(async (target) => (await conformance(['replay', saved, ...target], { cwd })).code);
  expect(await Promise.all(replays)).toEqual([0, 1]);
});

test.each(['talk.yaml', 'talk.json'])('call and record keep the digits, in %s', async (out) => {
  const cwd = project();
  const [good, bad] = [await server(exactly), await server(rounding('n'))];
  const proxy = await listening(['record', 'demo', ...good.slice(2), '--out', out, '--connections=1'], { cwd });
  const called = await conformance(['call', 'demo', '--target', proxy.address, `{"id":${ODD},"n":${ODD}}`], { cwd });
  expect(called.stdout).toBe(`{"id":${ODD},"n":${ODD},"next":9007199254742018}\n`);
  await proxy.ended;
  expect(readFileSync(join(cwd, out), 'utf8')).not.toMatch(/sendText|9007199254740992/);
  const replays = [good, bad].map(async (target) => (await conformance(['replay', out, ...target], { cwd })).code);
  expect(await Promise.all(replays)).toEqual([0, 1]);
});

test('the site shows a bound as it was written', async () => {
  const cwd = project();
  await conformance(['docs', '--out', 'site'], { cwd });
  const pages = readdirSync(join(cwd, 'site'), { recursive: true, encoding: 'utf8' }).filter((name) =>
    /\.html$/.test(name),
  );
  const text = pages.map((name) => readFileSync(join(cwd, 'site', name), 'utf8')).join('');
  expect([text.includes('9223372036854775807'), text.includes('9223372036854776000')]).toEqual([true, false]);
});

test.each([
  ['the manifest', {}],
  ['a model', suiteWith(`model: ({ id, n }) => [rule('DEM-PONG', { id, n })]`)],
])('a client whose ids differ only beyond a double gets each back from %s', async (_, files) => {
  const client = `const socket = require('net').connect(process.argv[2], '127.0.0.1');
    const waiting = new Set(['9007199254740992', '${ODD}']);
    socket.write([...waiting].map((id) => '{"id":' + id + ',"n":' + id + '}\\n').join(''));
    require('readline').createInterface({ input: socket }).on('line', (line) => {
      const [id, n] = line.match(/\\d{16}/g);
      if (id !== n || !waiting.delete(id)) process.exit(1);
      if (waiting.size === 0) socket.end();
    });`;
  const cwd = project({ ...files, 'client.cjs': client });
  const only = ['ids/unique', 'json/member-order', 'json/whitespace', 'json/unknown-members'];
  const flags = ['--start', `"${process.execPath}" client.cjs {port}`, ...only.flatMap((id) => ['--only', id])];
  const { runs } = await judged(['client', 'demo', ...flags], { cwd });
  expect(statuses(runs[0])).toEqual(Object.fromEntries(only.map((id) => [id, 'pass'])));
});

test('a reply schema that no message could meet is refused before anything is sent', async () => {
  const cwd = project({ 'schemas/demo/pong.json': schemaWith('{"type":"string","minLength":10000000}') });
  const { code, stdout, stderr } = await conformance(await server(exactly), { cwd });
  expect([code, stdout + stderr]).toEqual([
    2,
    expect.stringMatching(/pong\.json:1: "minLength" .* limit of 8,388,608/),
  ]);
});
