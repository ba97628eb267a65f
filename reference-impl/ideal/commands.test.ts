import { QueueFullError, RefusedError } from 'tcp-conformance/reference';
import { expect, test } from 'vitest';
import { at, eventually, failureOf, gate, opened, scriptedServer, started } from '../../test/reference-harness.js';
import { openCaller } from './client.js';
import { connect, fileFromBytes, serve } from './index.js';
import { wire } from './wire.js';

async function scripted(options = {}) {
  const server = await scriptedServer(wire);
  return { client: await opened(connect({ ...at(server), ...options })), server: await server.accepted };
}

test('many requests are in flight, and are matched by hash', async () => {
  const last = gate();
  async function turn({ n }) {
    if (n === 199) last.open();
    await last.passed;
    await new Promise((resolve) => setTimeout(resolve, n % 7));
    return { status: 200, data: n };
  }
  const client = await opened(connect(at(await started(serve({ handlers: { turn } })))));
  const numbers = Array.from({ length: 200 }, (_, n) => n);
  expect(await Promise.all(numbers.map(async (n) => (await client.request('turn', { n })).data))).toEqual(numbers);
});

test('a token authenticates its own connection only', async () => {
  const server = await started(serve({ options: { token: 'sesame' } }));
  const [client, other] = [await opened(connect(at(server))), await opened(connect(at(server)))];
  await expect(client.request('kit.authenticate', { with: 'kit-token' })).rejects.toThrow('Status 401');
  await expect(client.request('kit.session')).rejects.toThrow('Status 401');
  await client.request('kit.authenticate', { with: 'sesame' });
  expect(await client.request('kit.session')).toMatchObject({ status: 200 });
  await expect(other.request('kit.session')).rejects.toThrow('Status 401');
});

test('an announcement reaches every push listener', async () => {
  const server = await started(serve());
  const heard = [[], []];
  const clients = await Promise.all(heard.map((own) => opened(connect({ ...at(server), onPush: (p) => own.push(p) }))));
  await clients[1].request('kit.echo');
  await clients[0].request('kit.announce', { data: 'one' });
  server.announce({ two: 2 }, 210);
  const pushes = [
    { hash: 0, status: 200, data: 'one' },
    { hash: 0, status: 210, data: { two: 2 } },
  ];
  await eventually(() => expect(heard).toEqual([pushes, pushes]));
});

test('a server with its own commands offers the test profile only when told to', async () => {
  const features = async (options) =>
    (await opened(connect(at(await started(serve(options)))))).request('kit.features');
  await expect(features({ handlers: {} })).rejects.toThrow('Status 404');
  expect((await features({ handlers: {}, testProfile: true })).data).toContain('upload');
});

test('the application decides which statuses are refusals', async () => {
  const { client, server } = await scripted({ isRefusal: (status) => status === 7 });
  const outcomes = Promise.all([client.request('a'), failureOf(client.request('b'))]);
  server.send({ hash: 1, status: 404 }, { hash: 2, status: 7 });
  expect(await outcomes).toEqual([{ hash: 1, status: 404 }, expect.any(RefusedError)]);
});

test('the client ignores a frame without hash or status', async () => {
  const { client, server } = await scripted();
  const response = client.request('a');
  server.send({ hash: 1 }, { status: 200 }, [], null, { hash: 1, status: 201 });
  expect(await response).toEqual({ hash: 1, status: 201 });
});

test('requests wait behind one that lists files, in a bounded queue, and one that is given up is never sent', async () => {
  const { client, server } = await scripted({ maxWaiting: 3 });
  const abort = new AbortController();
  const upload = failureOf(client.request('upload', {}, { files: [fileFromBytes('a', 'not asked for')] }));
  const [dropped, queued] = [failureOf(client.request('dropped', {}, abort)), client.request('queued')];
  await expect(client.request('one too many')).rejects.toThrow(QueueFullError);
  abort.abort();
  await dropped;
  server.send({ hash: (await server.next()).hash, status: 403 });
  server.send({ hash: (await server.next()).hash, status: 200 });
  await Promise.all([upload, queued]);
  await client.close();
  expect((await server.whenClosed()).map(({ command }) => command)).toEqual(['upload', 'queued']);
});

test('the caller keeps a typed hash unless it is in use', async () => {
  const [onMessage, onClose] = [() => undefined, () => undefined];
  const caller = await opened(
    openCaller({ ...at(await started(serve())), timeoutMs: 60_000, options: {}, onMessage, onClose }),
  );
  const outcomes = await Promise.all([1, 2].map(() => caller.call({ hash: 7, command: 'kit.echo' })));
  expect(outcomes.map(({ reply }) => reply.hash)).toEqual([7, 1]);
});
