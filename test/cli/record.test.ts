import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { parse } from 'yaml';
import { findProtocol } from '../../kit/project/find.js';
import { rawServer } from '../reference-harness.js';
import { rowsToTest } from '../sample.js';
import { DEMO_MANIFEST, scratchFolder, scratchProject } from '../scratch-project.js';
import { conformance, deadAddress, listening } from './command.js';

const stepsIn = (path: string) => parse(readFileSync(path, 'utf8')).steps;
const having = (members: object) => expect.objectContaining(members);
const scratchOut = (name = 'talk.yaml') => join(scratchFolder(), name);

async function reference(id: string, options = {}): Promise<string> {
  const protocol = await findProtocol(id);
  const settings = { host: '127.0.0.1', port: 0, data: scratchFolder(), options, wire: protocol.wire(options) };
  const server = await (await protocol.referenceServer())?.serve(settings);
  onTestFinished(() => server?.stop());
  return `127.0.0.1:${server?.port}`;
}

/** Records one connection of the client, which gets the proxy's address. */
async function record(protocol: string, target: string, out: string, client, ...flags: string[]) {
  const proxy = await listening(['record', protocol, '--target', target, '--out', out, '--connections=1', ...flags]);
  await client(proxy.address);
  return proxy.ended;
}

const calling =
  (id: string, request: unknown, ...flags: string[]) =>
  async (address: string) => {
    const { stderr, code } = await conformance(['call', id, '--target', address, JSON.stringify(request), ...flags]);
    expect(code, stderr).toBeLessThan(2);
  };

async function expectReplays(out: string, target: string, ...flags: string[]) {
  const { code, stdout, stderr } = await conformance(['replay', out, '--target', target, ...flags]);
  expect(code, stdout + stderr + readFileSync(out, 'utf8')).toBe(0);
}

/** A client that sends each line once the one before has its reply. A function gets that reply. */
const saying =
  (...lines: (string | ((reply: string) => string))[]) =>
  async (address: string) => {
    const socket = connect(Number(address.split(':')[1]), '127.0.0.1').setEncoding('utf8');
    let reply = '';
    for (const line of lines) {
      socket.write(`${typeof line === 'string' ? line : line(reply.trim())}\n`);
      [reply] = await once(socket, 'data');
    }
    await once(socket.end(), 'close');
  };

/** A client that sends all at once, closes its half, and reads to the end, as `nc -N` does. */
const piping = (bytes: string | Buffer) => (address: string) =>
  connect(Number(address.split(':')[1]), '127.0.0.1')
    .end(bytes)
    .toArray();

async function lineServer(answer: (line: string) => string, allowHalfOpen = false): Promise<string> {
  const answerAll = (data: Buffer) => `${String(data).trim().split('\n').map(answer).join('\n')}\n`;
  const { port } = await rawServer((socket) => socket.on('data', (data) => socket.write(answerAll(data))), {
    allowHalfOpen,
  });
  return `127.0.0.1:${port}`;
}

describe('each bundled protocol', () => {
  const EXCHANGES = [
    ['hypotenuse', { operation: 1, a: 3, b: 4 }, having({ result: 5 })],
    ['services', { type: 'echo', data: 'é: 😀\n' }, having({ ok: true })],
    ['ideal', { hash: 1, command: 'kit.unknown' }, having({ status: 404 })],
    ['reaper', { type: 'ping', id: 5 }, having({ data: having({ pong: true }) })],
    ['jrr', { client: 'A', method: 'kit.m', parameters: ['p'], number: 1 }, having({ value: 'UnImplementedValue' })],
    ['printer', { documentType: 0, twoSided: true, quality: 1, document: 'Hello' }, { success: true }],
    ['line-echo', 'hello', 'You said: hello'],
  ] as const;

  test.each(rowsToTest(EXCHANGES, EXCHANGES.slice(0, 2)))(
    '%s is written as messages, and replays',
    async (id, request, reply) => {
      const [target, out] = [await reference(id), scratchOut()];
      const { code, stderr } = await record(id, target, out, calling(id, request));
      expect(code, stderr).toBe(0);
      expect(readFileSync(out, 'utf8')).not.toMatch(/Hex|Text/);
      expect(stepsIn(out).map((step) => step.expect)).toContainEqual(reply);
      await expectReplays(out, target);
    },
  );

  test("sysinfo's random number becomes a matcher the second time, and comments stay", async () => {
    const [target, out] = [await reference('sysinfo'), scratchOut()];
    const client = piping('<Request><Name>GetRandomNumber</Name></Request>');
    await record('sysinfo', target, out, client);
    writeFileSync(out, `# Mine.\n${readFileSync(out, 'utf8')}`);
    const { code, stdout } = await record('sysinfo', target, out, client);
    expect([code, stdout]).toEqual([0, expect.stringMatching(/talk\.yaml:\d+: .* becomes \{"\$type"/)]);
    expect(readFileSync(out, 'utf8')).toMatch(/^# Mine\.\n.*RandomNumberResponse/s);
    expect(readdirSync(join(out, '..'))).toEqual(['talk.yaml']);
    await expectReplays(out, target);
  });

  test('an encrypted conversation is written in the clear, with its option', async () => {
    const [target, out] = [await reference('reaper', { key: 'k' }), scratchOut()];
    await record('reaper', target, out, calling('reaper', { type: 'ping', id: 5 }, '--option=key=k'), '--option=key=k');
    expect(readFileSync(out, 'utf8')).toContain('pong: true');
    await expectReplays(out, target);
  });

  test('what no value can say stays text or hex', async () => {
    const [target, out] = [await reference('hypotenuse'), scratchOut()];
    const frame = (payload: string) => Buffer.from(`\0\0\0${String.fromCharCode(payload.length)}${payload}`, 'latin1');
    const texts = ['{"operation":1,"a":3.0,"b":9007199254740993}', '{"operation":'];
    const spaced = '{ "operation": 1, "a": 3, "b": 4, "x": { "$var": "y" } }';
    await record(
      'hypotenuse',
      target,
      out,
      piping(Buffer.concat([...[...texts, '\xff', spaced].map(frame), Buffer.of(0)])),
    );
    expect(stepsIn(out).filter((step) => Object.keys(step)[0]?.startsWith('send'))).toEqual([
      ...texts.map((sendText) => ({ sendText })),
      { sendHex: '00000001 ff' },
      { send: { operation: 1, a: 3, b: 4, x: { $literal: { $var: 'y' } } } },
      { sendHex: '00' },
    ]);
    await expectReplays(out, target);
  });

  test("a file's block is a step of its own", async () => {
    const [target, out] = [await reference('ideal'), scratchOut()];
    const upload = join(import.meta.dirname, '../../suites/ideal/transcripts/upload.yaml');
    const proxy = await listening(['record', 'ideal', '--target', target, '--out', out]);
    await expectReplays(upload, proxy.address);
    proxy.child.kill('SIGINT');
    expect((await proxy.ended).code).toBe(0);
    expect(stepsIn(out).map(({ send }) => send)).toContainEqual({ name: 'kit-hi.txt', content: 'hi' });
    await expectReplays(out, target);
  });
});

describe("a user's protocol", () => {
  const PING = '{"type":"ping"}';
  /** Hands out a new token on each login, and takes only the latest. */
  function tokenServer(): Promise<string> {
    let token = 1_000_000;
    return lineServer((line) => {
      const { type, with: given, id } = JSON.parse(line);
      if (type === 'login') return JSON.stringify({ id, token: `t${++token}`, list: new Array(token % 3).fill(0) });
      return JSON.stringify(type === 'ping' ? { id, type: 'pong' } : { id, ok: given === `t${token}`, token: given });
    });
  }
  const session = saying('{"type":"login"}', (reply) => JSON.stringify({ type: 'use', with: JSON.parse(reply).token }));
  const LOOSENED = [
    { send: { type: 'login' } },
    { expect: { token: { $type: 'string', $capture: 'token' }, list: { $type: 'array' } } },
    { send: { type: 'use', with: { $var: 'token' } } },
    { expect: { ok: true, token: { $var: 'token' } } },
  ];

  test.each(['talk.yaml', 'talk.json'])('a token that the client sends back is captured in %s', async (name) => {
    const [project, target, out] = [scratchProject(), await tokenServer(), scratchOut(name)];
    for (const said of ['wrote', 'updated', 'fits this recording too']) {
      expect((await record(project, target, out, session)).stdout).toContain(said);
    }
    expect(stepsIn(out)).toEqual(LOOSENED);
    await expectReplays(out, target, '--protocol', project);
  });

  test('holding the conversation twice in one recording does the same', async () => {
    const [project, target, out] = [scratchProject(), await tokenServer(), scratchOut()];
    const twice = (address: string) => session(address).then(() => session(address));
    await record(project, target, out, twice, '--connections=2');
    expect(stepsIn(out)).toEqual(LOOSENED);
  });

  test('a client may number its requests anew, and replies may change places', async () => {
    const manifest = { ...DEMO_MANIFEST, ids: { request: '/id', reply: '/id' } };
    const ping = { properties: { type: { const: 'ping' }, id: { type: 'integer' } } };
    const project = scratchProject({ 'spec/demo/protocol.json': manifest, 'schemas/demo/ping.json': ping });
    const out = scratchOut();
    const pings = (...ids: number[]) => piping(ids.map((id) => `{"type":"ping","id":${id}}\n`).join(''));
    await record(project, await tokenServer(), out, pings(1, 2));
    expect(stepsIn(out).at(-1).expectAnyOrder).toEqual([1, 2].map((id) => ({ id, type: 'pong' })));
    const swapping = await lineServer((line) => `{"type":"pong","id":${15 - JSON.parse(line).id}}`);
    expect((await record(project, swapping, out, pings(7, 8))).stdout).toContain('fits this recording too');
  });

  test('in a line of text, only the words that differ give way', async () => {
    const project = scratchProject({
      'spec/demo/protocol.json': { ...DEMO_MANIFEST, wire: { framing: { type: 'delimiter' }, codec: 'text' } },
      'schemas/demo/ping.json': { const: 'PING' },
      'schemas/demo/pong.json': { const: 'PONG' },
      'suites/demo/transcripts/ping.yaml': undefined,
    });
    let job = 0;
    const answers = { PING: () => 'PONG', PUT: () => `OK (new) job=${++job}` };
    const target = await lineServer((line) => answers[line]?.() ?? (line === `RUN ${job}` ? 'DONE' : 'NO'));
    const [out, client] = [scratchOut(), saying('PUT', (reply) => `RUN ${reply.split('=')[1]}`)];
    for (const _ of [1, 2]) await record(project, target, out, client);
    expect(stepsIn(out).slice(1, 3)).toEqual([
      { expect: { $regex: '^OK \\(new\\) job=(?<word>-?\\d+)$' } },
      { send: { $text: 'RUN {word}' } },
    ]);
    await expectReplays(out, target, '--protocol', project);
  });

  test('a connection counts as ended though the server never closes it', async () => {
    const [target, out] = [await lineServer(() => '{"type":"pong"}', true), scratchOut()];
    expect((await record(scratchProject(), target, out, saying(PING))).code).toBe(0);
    expect(stepsIn(out)).toEqual([{ send: { type: 'ping' } }, { expect: { type: 'pong' } }]);
  });

  test('a push is noted and not demanded, and a server that differs fails the replay', async () => {
    const project = scratchProject({
      'spec/demo/protocol.json': { ...DEMO_MANIFEST, pushes: ['tick.json'] },
      'schemas/demo/tick.json': { type: 'object', required: ['tick'] },
    });
    const out = scratchOut();
    await record(project, await lineServer(() => '{"tick":1}\n{"type":"pong","text":"a"}'), out, saying(PING));
    expect(stepsIn(out)[0].note).toContain('{"tick":1}');
    await expectReplays(out, await lineServer(() => '{"type":"pong","text":"a"}'), '--protocol', project);
    const other = await lineServer(() => '{"type":"pong","text":"b"}');
    const { code, stdout } = await conformance(['replay', out, '--target', other, '--protocol', project]);
    expect([code, stdout]).toEqual([1, expect.stringContaining('DEM-PONG')]);
  });
});

describe('the file', () => {
  const triangle = (a: number) => calling('hypotenuse', { operation: 1, a, b: 4 });

  test('stays as it was after another conversation, which is kept beside it', async () => {
    const [target, out] = [await reference('hypotenuse'), scratchOut()];
    await record('hypotenuse', target, out, triangle(3));
    const before = readFileSync(out, 'utf8');
    const { code, stderr } = await record('hypotenuse', target, out, triangle(5));
    expect([code, stderr]).toEqual([
      2,
      expect.stringMatching(/talk\.yaml:\d+: .*\/a was 3, and is now 5.*talk\.2\.yaml/s),
    ]);
    expect(readFileSync(out, 'utf8')).toBe(before);
    await expectReplays(out.replace('.yaml', '.2.yaml'), target);
  });

  test('is not overwritten when it appears during the recording', async () => {
    const out = scratchOut();
    const meddling = (address: string) => {
      writeFileSync(out, 'mine');
      return triangle(3)(address);
    };
    const { code, stderr } = await record('hypotenuse', await reference('hypotenuse'), out, meddling);
    expect([code, stderr, readFileSync(out, 'utf8')]).toEqual([2, expect.stringContaining('talk.2.yaml'), 'mine']);
  });

  test('holds each connection that has ended, also after a kill', async () => {
    const [target, out] = [await reference('hypotenuse'), scratchOut()];
    const proxy = await listening([
      'record',
      'hypotenuse',
      '--listen',
      '127.0.0.1:0',
      '--target',
      target,
      '--out',
      out,
    ]);
    for (const a of [3, 5]) await triangle(a)(proxy.address);
    await vi.waitFor(() => expect(stepsIn(out).at(-1).on).toBe(2), 20_000);
    proxy.child.kill('SIGKILL');
    await expectReplays(out, target);
  });

  test('is not made when nothing was said', async () => {
    const out = scratchOut();
    const proxy = await listening(['record', 'hypotenuse', '--target', await deadAddress(), '--out', out]);
    await piping('')(proxy.address);
    proxy.child.kill('SIGTERM');
    const { code, stderr } = await proxy.ended;
    expect([code, stderr, existsSync(out)]).toEqual([2, expect.stringMatching(/refused.*Nothing was said/s), false]);
  });

  test.each([
    ['notes.txt', [], 'is no transcript of hypotenuse'],
    ['other.yaml', [], 'this transcript is for jrr'],
    ['.', [], 'it is a folder'],
    ['notes.txt/a.yaml', [], 'Cannot write --out'],
    ['-', [], 'needs the name of a file'],
    ['a.yaml', ['--option', 'a=b'], 'has no option'],
  ])('%s %j is refused before anything listens', async (out, flags, message) => {
    const files = { 'notes.txt': 'mine', 'other.yaml': 'formatVersion: 1\nprotocol: jrr\nsteps: [expect: a]' };
    const cwd = scratchFolder(files);
    const ended = await conformance(['record', 'hypotenuse', '--target', await deadAddress(), '--out', out, ...flags], {
      cwd,
    });
    expect(ended).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
    expect(Object.fromEntries(readdirSync(cwd).map((name) => [name, readFileSync(join(cwd, name), 'utf8')]))).toEqual(
      files,
    );
  });
});

test('a proxy to itself is refused', async () => {
  const address = await deadAddress();
  const { code, stderr } = await conformance([
    'record',
    'jrr',
    '--listen',
    address,
    '--target',
    address,
    '--out',
    scratchOut(),
  ]);
  expect([code, stderr]).toEqual([2, expect.stringContaining('are the same')]);
});

test('--skip leaves out an operation, and the requests that begin with some words', async () => {
  const [out, target] = [scratchOut(), await reference('line-echo')];
  const client = piping('COMMAND  docs all\r\ncommander\r\nquit\r\n');
  const skips = ['command docs', 'quit', 'dance'].flatMap((name) => ['--skip', name]);
  const { stdout } = await record('line-echo', target, out, client, ...skips);
  expect(stdout).toContain('--skip "dance" fits no request');
  expect(stepsIn(out).flatMap(({ send, expect }) => send ?? expect ?? [])).toEqual([
    'commander',
    'Welcome',
    'You said: commander',
  ]);
});
