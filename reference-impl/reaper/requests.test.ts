import { ConnectionError, ProtocolError } from 'tcp-conformance/reference';
import { expect, test } from 'vitest';
import { at, eventually, failureOf, gate, opened, rawClient, started } from '../../test/reference-harness.js';
import { connect, handlerFor, RequestTimeoutError, StatusError, serve } from './index.js';
import { wireWith } from './wire.js';

async function pair(serverOptions = {}, clientOptions = {}) {
  const server = await started(serve(serverOptions));
  return { server, client: await opened(connect({ ...at(server), ...clientOptions })) };
}

test('either side sends promising and voiding requests', async () => {
  const notes = [];
  const handlers = { double: ({ n }) => ({ n: 2 * n }), note: (data) => void notes.push(data) };
  const { server, client } = await pair({ handlers }, { handlers });
  for (const [n, side] of [client, server.peers()[0]].entries()) {
    side.notify('note', { n });
    expect(await side.request('double', { n: 21 })).toMatchObject({ status: 200, n: 42 });
    expect(await side.request('ping')).toMatchObject({ pong: true });
    expect(await failureOf(side.request('nope'))).toMatchObject({ name: 'StatusError', status: 404 });
  }
  expect(notes).toEqual([{ n: 0 }, { n: 1 }]);
});

test('a handler can ask back before it answers, and cannot change the id', async () => {
  const greet = async (_data, peer) => ({ id: 99, status: undefined, text: `Hi ${(await peer.request('name')).name}` });
  const { client } = await pair({ handlers: { greet } }, { handlers: { name: () => ({ name: 'ann' }) } });
  expect(await client.request('greet')).toEqual({ id: 1, status: 200, text: 'Hi ann' });
});

test("a client's handler that throws gives status 500, and its push listener that throws changes nothing", async () => {
  const fail = () => JSON.parse('{');
  const { server } = await pair({}, { handlers: { fail }, onPush: fail });
  const [peer] = server.peers();
  await expect(peer.request('fail')).rejects.toThrow('Status 500');
  expect(await peer.request('ping')).toMatchObject({ status: 200 });
});

test('a request type checks the request on both sides, and the response', async () => {
  const move = { name: 'move', isRequest: ({ x }) => Number.isInteger(x), isResponse: ({ at }) => at >= 0 };
  const { client } = await pair({ handlers: handlerFor(move, ({ x }) => ({ at: x })) });
  expect(await client.request(move, { x: 1 })).toMatchObject({ at: 1 });
  await expect(client.request(move, { x: 'a' })).rejects.toThrow(TypeError);
  await expect(client.request('move', { x: 'a' })).rejects.toThrow('Status 400');
  await expect(client.request(move, { x: -1 })).rejects.toThrow(ProtocolError);
});

test('a request that is not answered in time has status 408, on either side', async () => {
  const handlers = { never: () => gate().passed };
  const { server, client } = await pair({ handlers, limits: { stopMs: 1 } }, { handlers });
  for (const side of [client, server.peers()[0]]) {
    const error = await failureOf(side.request('never', {}, { timeoutMs: 10 }));
    expect(error).toBeInstanceOf(RequestTimeoutError);
    expect(error.status).toBe(408);
  }
});

test("the server's request fails when its client leaves, also from within a handler", async () => {
  const failures = [];
  const ask = (_data, peer) => peer.request('back').catch((error) => void failures.push(error));
  const server = await started(serve({ handlers: { ask }, timeoutMs: Number.POSITIVE_INFINITY }));
  const client = await rawClient(server, wireWith(undefined));
  client.send({ type: 'ask' });
  await client.next();
  client.socket.end();
  await eventually(() => expect(failures).toEqual([expect.any(ConnectionError)]));
});

test('each connection class has its own handlers, above the shared ones', async () => {
  const says = (text) => () => ({ text });
  const registered = [];
  const server = await started(
    serve({
      handlers: { who: says('anyone') },
      classes: { game: { who: says('game'), move: says('moved') }, lobby: {} },
      onRegister: (peer) => registered.push(peer.identifier),
    }),
  );
  const as = (identifier) => opened(connect({ ...at(server), identifier }));
  const [game, lobby] = [await as('game'), await as('lobby')];
  expect([await game.request('who'), await lobby.request('who')]).toMatchObject([{ text: 'game' }, { text: 'anyone' }]);
  await expect(lobby.request('move')).rejects.toThrow('Status 404');
  await expect(as('constructor')).rejects.toThrow('Status 404');
  await expect(as(undefined)).rejects.toThrow(StatusError);
  expect(registered).toEqual(['game', 'lobby']);

  const stranger = await rawClient(server, wireWith(undefined));
  stranger.send({ type: 'who', id: 0 });
  expect((await stranger.next()).data.status).toBe(403);
});

test('with a key both sides understand each other, and nobody else', async () => {
  const { server, client } = await pair({ key: 'clé', handlers: { echo: (data) => data } }, { key: 'clé' });
  expect(await client.request('echo', { text: 'é\n😀' })).toMatchObject({ text: 'é\n😀' });
  for (const key of ['other', undefined]) {
    await expect(connect({ ...at(server), key, timeoutMs: 50 })).rejects.toThrow(RequestTimeoutError);
  }
});
