import { getEventListeners } from 'node:events';
import { Socket } from 'node:net';
import { buildWire } from 'tcp-conformance';
import { expect, onTestFinished, test, vi } from 'vitest';
import { at, eventually, failureOf, opened, rawServer, scriptedServer } from '../../test/reference-harness.js';
import { ConnectionError, openClient, ProtocolError, QueueFullError } from './index.js';

const wire = buildWire({ framing: { type: 'delimiter' }, codec: 'json' });
const ids = { ofRequest: ({ id }) => id, ofReply: ({ id }) => id };

async function connected(protocol = {}, options = {}) {
  const server = await scriptedServer(wire);
  const client = await opened(openClient({ wire, ...protocol }, { ...at(server), ...options }));
  return { client, server: await server.accepted };
}

test('a connection that is not made in time is a ConnectionError', async () => {
  // Loopback answers at once, so this socket stands for one whose SYN is never answered.
  const neverConnects = vi.spyOn(Socket.prototype, 'connect').mockReturnThis();
  onTestFinished(() => neverConnects.mockRestore());
  const options = { ...at(await rawServer(() => undefined)), connectTimeoutMs: 10 };
  const error = await failureOf(openClient({ wire }, options));
  expect(error).toBeInstanceOf(ConnectionError);
  expect(error.message).toMatch(/no answer within 10 ms/);
});

test('replies find their requests by id, and what matches none is a push', async () => {
  const pushes = [];
  const { client, server } = await connected({ ids }, { onPush: (push) => pushes.push(push) });
  const replies = Promise.all([client.request({ id: 1 }), client.request({ id: 2 })]);
  await expect(client.request({ id: 2 })).rejects.toThrow('is waiting already');
  server.send({ id: 9 }, { id: 2, text: 'b' }, { id: 1, text: 'a' });
  expect(await replies).toMatchObject([{ text: 'a' }, { text: 'b' }]);
  expect(pushes).toEqual([{ id: 9 }]);
});

test('in order, an unreadable reply fails its own request only', async () => {
  const { client, server } = await connected();
  const [first, second] = [failureOf(client.request(1)), client.request(2)];
  server.socket.write('{\n"two"\n');
  expect(await first).toBeInstanceOf(ProtocolError);
  expect(await second).toBe('two');
});

test('a request that cannot be written takes no turn', async () => {
  const { client, server } = await connected();
  await expect(client.request(Symbol())).rejects.toThrow('cannot be written as JSON');
  const reply = client.request(2);
  server.send(await server.next());
  expect(await reply).toBe(2);
});

test('a push listener that throws is logged, and the next message is read', async () => {
  const lines = [];
  const onPush = () => JSON.parse('{');
  const { client, server } = await connected({ ids }, { onPush, log: (line) => lines.push(line) });
  const reply = client.request({ id: 1 });
  server.send({ id: 0 }, { id: 1 });
  expect(await reply).toEqual({ id: 1 });
  expect(lines.at(-1)).toMatch(/^a listener threw/);
});

test('no more than maxWaiting requests wait', async () => {
  const { client, server } = await connected({}, { maxWaiting: 1 });
  const first = client.request(1);
  await expect(client.request(2)).rejects.toThrow(QueueFullError);
  server.send('one');
  expect(await first).toBe('one');
});

test('no more than maxBytes wait for a server that does not read', async () => {
  const { client, server } = await connected({}, { maxBytes: 1 << 20 });
  server.socket.pause();
  const flood = () => Array.from({ length: 1000 }, () => client.send('x'.repeat(100_000)));
  expect(flood).toThrow(QueueFullError);
  server.socket.destroy();
});

test('close fails what waits, is heard once, and leaves no listener on a signal', async () => {
  const { signal } = new AbortController();
  const reasons = [];
  const { client, server } = await connected({}, { signal, onClose: (reason) => reasons.push(reason) });
  const failure = failureOf(client.request('sent all the same', { signal }));
  await Promise.all([client.close(), client.close()]);
  expect(await failure).toBeInstanceOf(ConnectionError);
  expect(reasons).toEqual([await failure]);
  expect(await server.whenClosed()).toEqual(['sent all the same']);
  await eventually(() => expect(getEventListeners(signal, 'abort')).toEqual([]));
});

test('an error that came unasked before the close is given as its reason', async () => {
  const { client, server } = await connected({ refusal: (reply) => reply.error });
  server.socket.end('{"error":"Go away"}\n');
  await eventually(() => expect(client.closed).toBe(true));
  await expect(client.request(1)).rejects.toThrow('The server closed the connection. It had said: Go away');
});
