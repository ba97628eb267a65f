import { hostname } from 'node:os';
import { buildWire } from 'tcp-conformance';
import { describe, expect, test } from 'vitest';
import { closedPort, eventually, rawServer, scriptedServer } from '../../test/reference-harness.js';
import { serverProcess, startCommand } from '../../test/reference-process.js';
import { DEMO_MANIFEST, scratchFile, scratchFolder, scratchProject } from '../../test/scratch-project.js';

const reference = (id) => serverProcess(id, { data: scratchFolder() });
const call = (protocol, { port }, ...args) =>
  startCommand(['call', protocol, '--target', `127.0.0.1:${port}`, '--timeout', '60000', ...args]);

function piped(protocol, server, lines) {
  const command = call(protocol, server);
  command.child.stdin.end(lines.join('\n'));
  return command.ended;
}

/** An operation with a part of the reply to its example, then a typed request with a part of its reply, and exit code. */
test.each([
  ['hypotenuse', 'hypotenuse', '"result":5}', '{"operation":7}', '"error":1', 1],
  ['services', 'add', '"result":7}', '{"type":"echo","data":"é 😀"}', '"echo":"é 😀"', 0],
  ['ideal', 'echo', '"data":"hello"}', '{"command":"kit.session"}', '"status":401', 1],
  ['reaper', 'ping', '"pong":true', '{"type":"move","id":0}', '"status":404', 1],
  ['jrr', 'call', 'UnImplementedValue', 'ann|TEST METHOD|param1#7$', '{"number":7,"client":"ann"', 0],
  ['sysinfo', 'memory', 'MemoryResponse', '<Request><Name>GetHostname</Name></Request>', hostname(), 0],
  [
    'printer',
    'print',
    '{"success":true}',
    '{"documentType":0,"twoSided":true,"quality":9,"document":"x"}',
    'Quality 9',
    1,
  ],
  ['line-echo', 'line', 'You said: line', ' {"a": ', 'You said:  {"a": ', 0],
])('%s: one request, and the prompt', async (id, operation, exampleReply, typed, typedReply, code) => {
  const server = await reference(id);
  const one = await call(id, server, operation).ended;
  expect([one.code, one.stdout.split('\n')]).toEqual([0, [expect.stringContaining(exampleReply), '']]);

  const prompt = await piped(id, server, [operation, typed]);
  expect(prompt).toMatchObject({ code, stderr: '', stdout: expect.stringMatching(`\n  ${operation} `) });
  const replies = prompt.stdout.split('\n').filter((line) => !line.startsWith('push: '));
  expect(replies.slice(-3)).toEqual([expect.stringContaining(exampleReply), expect.stringContaining(typedReply), '']);
});

test('the prompt shows a push as it comes, and ends with the connection though its input is open', async () => {
  const server = await reference('ideal');
  const prompt = call('ideal', server);
  prompt.child.stdin.write('echo\n');
  await eventually(() => expect(prompt.output.stdout).toContain('"status":200'));
  await call('ideal', server, 'announce').ended;
  await eventually(() => expect(prompt.output.stdout).toContain('push: {"hash":0,"status":200,"data":"news"}'));
  await server.kill();
  expect(await prompt.ended).toMatchObject({ stderr: 'The connection has closed.\n' });
});

test('the prompt goes on after a mistake, and exits 2 for it', async () => {
  expect(await piped('services', await reference('services'), ['ecko', '', '{"type":', 'add'])).toMatchObject({
    code: 2,
    stdout: expect.stringMatching(/"result":7}\n$/),
    stderr: expect.stringMatching(/^"ecko" is no operation of services\. Did you mean.*echo.*\n.*not JSON.*\n$/),
  });
});

test('a greeting and a farewell go to standard error', async () => {
  expect(await call('line-echo', await reference('line-echo'), 'quit').ended).toEqual({
    code: 0,
    stdout: 'You said: quit\n',
    stderr: 'push: Welcome\npush: Goodbye!\n',
  });
});

test('a file goes up from a path, and is shown when it comes down', async () => {
  const upload = JSON.stringify({ command: 'kit.upload', files: [{ path: scratchFile('a.txt', 'from disk') }] });
  const { code, stdout } = await piped('ideal', await reference('ideal'), [upload, 'download']);
  expect([code, stdout]).toEqual([0, expect.stringContaining('"content":"from disk"')]);
});

test("a server's control characters do not reach the terminal", async () => {
  const server = await rawServer((socket) =>
    socket.once('data', () => socket.write('You said: \x9b\x07\r\n')).write('Welcome\x1b[2J\r\n'),
  );
  const { stdout, stderr } = await call('line-echo', server, 'hi').ended;
  expect(stdout + stderr).toMatch(/^You said: [ -~]+\npush: Welcome[ -~]+\n$/);
});

test('no server, and no reply, are exit 2', async () => {
  const [nobody, silent] = [await closedPort(), await rawServer((socket) => socket.resume())];
  expect(await call('jrr', nobody, 'call').ended).toEqual({
    code: 2,
    stdout: '',
    stderr: `Cannot connect to 127.0.0.1:${nobody.port}: connection refused.\n`,
  });
  expect(await call('jrr', silent, 'call', '--timeout', '1000').ended).toEqual({
    code: 2,
    stdout: '',
    stderr: 'No reply within 1000 ms.\n',
  });
});

describe('a protocol without a reference client', () => {
  const manifest = { ...DEMO_MANIFEST, ids: { request: '/id', reply: '/id' }, error: 'error.json' };
  const project = () =>
    scratchProject({
      'spec/demo/protocol.json': manifest,
      'schemas/demo/ping.json': {
        title: 'Ping',
        type: 'object',
        required: ['id'],
        properties: { id: { type: 'string' } },
      },
      'schemas/demo/error.json': { title: 'Failure', type: 'object', required: ['error'] },
    });

  test('gets an id filled in, and its reply told from a push and from an error', async () => {
    const scripted = await scriptedServer(buildWire(manifest.wire));
    const prompt = piped(project(), scripted, ['{"text":"a"}', '{"id":"mine"}']);
    const server = await scripted.accepted;
    expect(await server.next()).toEqual({ text: 'a', id: '1' });
    server.send({ id: '1', type: 'pong' }, { id: 'other' });
    expect(await server.next()).toEqual({ id: 'mine' });
    server.send({ error: 'no' });
    const { code, stdout } = await prompt;
    const shown = stdout.split('\n').slice(-4, -1);
    expect([code, shown]).toEqual([1, ['{"id":"1","type":"pong"}', 'push: {"id":"other"}', '{"error":"no"}']]);
  });

  test.each([
    [{ expect: { type: 'pong' } }, '{"type":"pong"}\n'],
    [{}, ''],
  ])('waits for a reply only if the operation has one: %j', async (answer, stdout) => {
    const operations = { ...DEMO_MANIFEST.operations, ping: { request: 'ping.json', ...answer } };
    const folder = scratchProject({ 'spec/demo/protocol.json': { ...DEMO_MANIFEST, operations } });
    const server = await rawServer((socket) => socket.once('data', () => socket.write('{"type":"pong"}\n')));
    expect(await call(folder, server, 'ping').ended).toMatchObject({ code: 0, stdout });
  });

  test('exits 2 for an unreadable reply', async () => {
    const server = await rawServer((socket) => socket.once('data', () => socket.write('nonsense\n')));
    expect(await call(project(), server, 'ping').ended).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/^The server sent something unreadable: not JSON/),
    });
  });
});
