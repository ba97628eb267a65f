import { ConnectionError } from 'tcp-conformance/reference';
import { expect, test } from 'vitest';
import { at, eventually, gate, opened, rawServer, speakFor, started } from '../../test/reference-harness.js';
import { connect, RequestTimeoutError, serve } from './index.js';
import { wireWith } from './wire.js';

/** A server that answers every request for which `answers` is true, and keeps its connections. */
async function fickleServer(answers = (_request) => true) {
  const connections = [];
  const server = await rawServer(async (socket) => {
    const connection = speakFor('server', socket, wireWith(undefined));
    connections.push(connection);
    const next = () => connection.next().catch(() => undefined);
    for (let request = await next(); request; request = await next()) {
      if (answers(request)) connection.send({ type: 'response', data: { id: request.id, status: 200, pong: true } });
    }
  });
  return { ...server, connections };
}

test('a client registers, keeps pinging, and leaves with a stop', async () => {
  const server = await fickleServer();
  const client = await connect({ ...at(server), identifier: 'game', heartbeatMs: 1 });
  const [{ received, whenClosed }] = server.connections;
  await eventually(() => expect(received.length).toBeGreaterThan(3));
  await client.close();
  expect(received[0]).toEqual({ type: 'register', id: 0, data: { identifier: 'game' } });
  expect((await whenClosed()).map(({ type }) => type).join(' ')).toMatch(/^register( ping){3,} stop$/);
});

test('an unanswered ping ends the connection with status 408', async () => {
  const server = await fickleServer(({ type }) => type !== 'ping');
  const reasons = [];
  const options = { heartbeatMs: 1, heartbeatTimeoutMs: 10, reconnectMs: false, onClose: (why) => reasons.push(why) };
  const client = await opened(connect({ ...at(server), ...options }));
  await server.connections[0].whenClosed();
  expect(reasons).toEqual([expect.any(RequestTimeoutError)]);
  expect(client.connected).toBe(false);
});

test('a client keeps trying until its server is back, and registers again', async () => {
  const classes = { game: { who: (_data, peer) => ({ who: peer.identifier }) } };
  const first = await started(serve({ classes }));
  const events = [];
  const client = await opened(
    connect({
      ...at(first),
      identifier: 'game',
      reconnectMs: 5,
      log: (line) => line.startsWith('reconnecting failed') && events.push('failed'),
      onClose: () => events.push('lost'),
      onReconnect: () => events.push('back'),
    }),
  );
  await first.stop();
  await eventually(() => expect(events.slice(0, 3)).toEqual(['lost', 'failed', 'failed']));
  await expect(client.request('who')).rejects.toThrow(ConnectionError);
  await started(serve({ classes, port: first.port }));
  await eventually(() => expect(events.at(-1)).toBe('back'));
  expect(await client.request('who')).toMatchObject({ who: 'game' });
});

test.each(['close', 'abort'])('after %s a client does not come back', async (how) => {
  const server = await fickleServer();
  const abort = new AbortController();
  const client = await opened(connect({ ...at(server), reconnectMs: 1, signal: abort.signal }));
  await (how === 'close' ? client.close() : abort.abort());
  await server.connections[0].whenClosed();
  // A client that loses its connection later, with the same pause, shows when the first would have been back.
  const back = gate();
  await opened(connect({ ...at(server), reconnectMs: 1, onReconnect: back.open }));
  server.connections[1].socket.destroy();
  await back.passed;
  expect(server.connections).toHaveLength(3);
  expect(client.connected).toBe(false);
});
