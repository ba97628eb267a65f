import { buildWire, UsageError } from 'tcp-conformance';
import { expect, test } from 'vitest';
import { eventually, failureOf, gate, rawClient, started } from '../../test/reference-harness.js';
import { startServer } from './index.js';

const wire = buildWire({ framing: { type: 'delimiter' }, codec: 'json' });
const refuse = ({ kind, message }) => ({ kind, message });
const serve = (service, limits = {}) =>
  started(startServer({ wire, handle: (request) => request, refuse, ...service }, { limits }));

test('replies keep their order when a handler is slow, also after a half-close', async () => {
  const handle = (n) => (n % 3 === 0 ? new Promise((resolve) => setTimeout(resolve, 1, n)) : n);
  const client = await rawClient(await serve({ handle }), wire);
  const numbers = Array.from({ length: 60 }, (_, n) => n);
  client.send(...numbers);
  client.socket.end();
  expect(await client.whenClosed()).toEqual(numbers);
});

test('a request that needs no reply is served though the client leaves straight after it', async () => {
  const seen = [];
  const client = await rawClient(await serve({ handle: (request) => void seen.push(request), greet: () => 0 }), wire);
  await client.next();
  client.send('last words');
  client.socket.destroy();
  await eventually(() => expect(seen).toEqual(['last words']));
});

test('an unordered server runs at most maxInFlight requests of a connection at once, and loses none', async () => {
  const slow = gate();
  let [running, most] = [0, 0];
  async function handle(n) {
    most = Math.max(most, ++running);
    await slow.passed;
    running -= 1;
    return n;
  }
  const client = await rawClient(await serve({ handle, unordered: true }, { maxInFlight: 4 }), wire);
  client.send(...Array.from({ length: 20 }, (_, n) => n));
  client.socket.end();
  await eventually(() => expect(running).toBe(4));
  slow.open();
  expect(new Set(await client.whenClosed()).size).toBe(20);
  expect(most).toBe(4);
});

test('a client that does not read is not read, and gets every reply once it does', async () => {
  const REQUESTS = 300;
  let served = 0;
  const server = await serve({ handle: () => String(served++).padEnd(200_000) });
  const [client, other] = [await rawClient(server, wire), await rawClient(server, wire)];
  client.socket.pause();
  client.send(...new Array(REQUESTS).fill(0));
  await eventually(() => expect(served).toBeGreaterThan(0));
  other.send(0);
  await other.next();
  expect(served).toBeLessThan(REQUESTS / 2);
  client.socket.end().resume();
  expect(await client.whenClosed()).toHaveLength(REQUESTS);
});

test('the connection goes on after a malformed request, a handler that throws and a reply that cannot be sent', async () => {
  const handle = (request) => (request === 'throw' ? JSON.parse('{') : request === 'odd' ? Symbol() : request);
  const client = await rawClient(await serve({ handle }), wire);
  client.socket.end('{\n"throw"\n"odd"\n"fine"\n');
  const kinds = ['malformed', 'internal', 'unsendable'].map((kind) => ({ kind }));
  expect(await client.whenClosed()).toMatchObject([...kinds, 'fine']);
});

test('an ordered protocol with no error closes rather than let a later reply stand in', async () => {
  const client = await rawClient(await serve({ handle: (text) => JSON.parse(text), refuse: undefined }), wire);
  client.send('1', '{', '3');
  expect(await client.whenClosed()).toEqual([1]);
});

test('a message may be as long as maxMessageBytes, and no longer', async () => {
  const client = await rawClient(await serve({}, { maxMessageBytes: 10 }), wire);
  client.send('12345678', '123456789', 1);
  expect(await client.whenClosed()).toEqual([
    '12345678',
    { kind: 'broken-frame', message: expect.stringMatching(/10/) },
  ]);
});

test('an idle client is told so, and closed', async () => {
  const client = await rawClient(await serve({}, { idleMs: 20 }), wire);
  expect(await client.whenClosed()).toEqual([{ kind: 'limit', message: 'Idle for more than 20 ms' }]);
});

test('past maxBufferedBytes, the connection that holds most is closed and the others go on', async () => {
  const server = await serve({}, { maxBufferedBytes: 10_000 });
  const [modest, greedy] = [await rawClient(server, wire), await rawClient(server, wire)];
  modest.socket.write('"half');
  greedy.socket.write('x'.repeat(20_000));
  expect(await greedy.whenClosed()).toEqual([{ kind: 'limit', message: expect.stringMatching(/at most 10000 bytes/) }]);
  modest.socket.write(' and half"\n');
  expect(await modest.next()).toBe('half and half');
});

test('requests that handlers still hold count against maxBufferedBytes after their clients have gone', async () => {
  const slow = gate();
  const server = await serve({ handle: (request) => slow.passed.then(() => request) }, { maxBufferedBytes: 10_000 });
  const greedy = await rawClient(server, wire);
  greedy.send('x'.repeat(20_000));
  await greedy.whenClosed();
  await eventually(() => expect(server.connections).toEqual([]));
  const turnedAway = await rawClient(server, wire);
  expect(await turnedAway.whenClosed()).toEqual([{ kind: 'limit', message: expect.stringMatching(/overloaded/) }]);
  slow.open();
  const later = await rawClient(server, wire);
  later.send(1);
  expect(await later.next()).toBe(1);
});

test('stop gives up on a handler that never ends, aborts its signal and releases the service once', async () => {
  let signal: AbortSignal | undefined;
  let released = 0;
  function handle(_request, connection) {
    signal = connection.signal;
    return gate().passed;
  }
  const server = await serve({ handle, release: () => released++ }, { stopMs: 10 });
  (await rawClient(server, wire)).send(1);
  await eventually(() => expect(signal?.aborted).toBe(false));
  await Promise.all([server.stop(), server.stop()]);
  await eventually(() => expect(signal?.aborted).toBe(true));
  expect(released).toBe(1);
});

test('a server that cannot start says why, and releases the service', async () => {
  let released = 0;
  const service = { wire, handle: () => 1, release: () => released++ };
  const { port } = await serve({});
  expect(await failureOf(startServer(service, { port }))).toMatchObject({ code: 'EADDRINUSE' });
  await expect(startServer(service, { limits: { idleMs: 0 } })).rejects.toThrow('idleMs must be a number above 0');
  await expect(startServer(service, { limits: { idle: 1 } })).rejects.toThrow(UsageError);
  expect(released).toBe(3);
});
