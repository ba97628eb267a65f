// The bundled protocols and JSON-RPC, learned as if the kit had never seen them.
import { once } from 'node:events';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import jayson from 'jayson';
import { expect, onTestFinished, test } from 'vitest';
import { listening, serve } from '../cli/command.js';
import { scratchFolder } from '../scratch-project.js';
import { runKit, TIMEOUT_MS } from '../servers/judge.js';
import { SESSIONS, talk } from './bundled-clients.js';
import { learnFrom } from './learning.js';

const judged = (protocol: string, target: string) => runKit({ protocol, target, timeout: TIMEOUT_MS });

test.for<[string, object]>([
  [
    'hypotenuse',
    {
      wire: { framing: { type: 'length-prefix', bytes: 4 }, codec: 'json' },
      error: 'error.json',
      operations: { 'operation-0': { closes: true }, 'operation-1': { expect: { a: { $request: '/a' } } } },
    },
  ],
  [
    'services',
    {
      wire: { client: { framing: { type: 'java-object-stream' } }, server: { framing: { type: 'write-utf' } } },
      operations: { echo: {}, add: { refusals: [{}] }, addmany: {}, charcount: {}, storyboard: { generate: false } },
    },
  ],
  [
    'sysinfo',
    {
      wire: { codec: 'xml', client: { framing: { type: 'closing-tag', tag: 'Request' } } },
      operations: { 'get-hostname': {}, 'get-memory': {}, 'get-random-number': {} },
    },
  ],
  [
    'line-echo',
    {
      wire: { codec: 'text' },
      greeting: {},
      farewell: 'farewell.json',
      operations: { quit: { closes: true }, line: { expect: { $text: 'You said: {request}' } } },
    },
  ],
])('%s is learned from its reference client and server, which then passes', async ([id, manifest]) => {
  const { address: target } = await listening(['serve', id, '--port', '0'], { cwd: scratchFolder() });
  const learned = await learnFrom(target, SESSIONS, (address) => talk(id, address));
  expect(learned.manifest).toMatchObject(manifest);
  const { exitCode, checks, summary } = await judged(learned.root, target);
  expect([exitCode, checks.filter(({ failure }) => failure)], summary).toEqual([0, []]);
});

test('a learned project catches a wrong sum and a misread stream', async () => {
  const learned = await learnFrom(await serve('correct'), SESSIONS, (address) => talk('hypotenuse', address));
  const run = async (row: string, only: string) =>
    (await runKit({ protocol: learned.root, target: await serve(row), only: [only], timeout: 1000 })).exitCode;
  const codes = [
    run('correct', '*'),
    run('missing-side-is-error-0', 'transcripts'),
    run('one-read-is-one-message', 'stream/split-body'),
  ];
  expect(await Promise.all(codes)).toEqual([0, 1, 1]);
});

test('JSON-RPC is learned from jayson', async () => {
  const started = async (name: string) => {
    const methods = {
      subtract: ([left, right], done) => done(null, left - right),
      describe: ({ city }, done) =>
        city === 'Oslo' ? done(null, { [name]: 'Norway' }) : done({ code: 1, message: 'Where?' }),
      log: (_, done) => done(),
    };
    const server = new jayson.Server(methods).tcp().listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    return `127.0.0.1:${server.address().port}`;
  };
  const target = await started('country');
  const calls = [
    ['subtract', [42, 23]],
    ['describe', { city: 'Oslo' }],
    ['describe', { city: 'Ys' }],
    ['dance', []],
  ];
  const learned = await learnFrom(target, calls.length + 1, async (address) => {
    const [host, port] = address.split(':');
    // jayson's own client makes a connection for each call.
    const client = jayson.Client.tcp({ host, port: Number(port) });
    for (const [method, params] of calls) await new Promise((done) => client.request(method, params, done));
    const socket = connect(Number(port), host);
    socket.write(
      '{"jsonrpc":"2.0","method":"log","params":["a"]}\n{"jsonrpc":"2.0","method":"subtract","params":[1,2],"id":"b"}\n',
    );
    await once(createInterface(socket), 'line');
    socket.end();
  });
  expect(learned.manifest).toMatchObject({ ids: { request: '/id', reply: '/id' }, error: 'error.json' });
  expect(Object.entries(learned.manifest.operations).map(([name, { reply }]) => [name, reply])).toEqual([
    ['subtract', 'subtract-reply.json'],
    ['describe', 'describe-reply.json'],
    ['log', undefined],
  ]);
  const [same, renamed] = await Promise.all([
    judged(learned.root, target),
    judged(learned.root, await started('land')),
  ]);
  expect([same.exitCode, renamed.exitCode], same.summary).toEqual([0, 1]);
});
