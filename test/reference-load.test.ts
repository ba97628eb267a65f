import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { openSession } from 'tcp-conformance';
import { describe, expect, test } from 'vitest';
import { bundledWire } from './bundled-wire.js';
import { rawClient, rawSocket } from './reference-harness.js';
import { serverProcess } from './reference-process.js';
import { rowsToTest } from './sample.js';
import { scratchFolder } from './scratch-project.js';

const CONNECTIONS = 1000;
const MIB = 1024 * 1024;

/** A server that is busy for less than this in a tenth of a second has nothing left to do. */
const QUIET_MS = 10;
/** What a flood of 300 MB may add to a server's memory: its buffers, and garbage that has yet to be collected. */
const GROWTH_MIB = 160;

const big = (length: number) => 'x'.repeat(length);
const job = (document: string, quality = 0) => ({ documentType: 0, twoSided: false, quality, document });

/** `exchange`: a request with its reply, which differs with `n`. `bulky`: a request whose reply is about as long. */
const PROTOCOLS = {
  hypotenuse: {
    exchange: (n) => [{ operation: 1, a: n, b: 0 }, { result: n }],
    bulky: { operation: 1, a: 1 / 3, b: 1 / 7 },
    sized: (length) => ({ operation: 1, a: 3, b: 4, note: big(length) }),
  },
  services: {
    exchange: (n) => [{ type: 'add', num1: String(n), num2: '1' }, { result: n + 1 }],
    bulky: { type: 'echo', data: big(60_000) },
    sized: (length) => ({ type: 'echo', data: big(length) }),
  },
  ideal: {
    exchange: (n) => [
      { hash: n + 1, command: 'kit.echo', data: n },
      { hash: n + 1, status: 200, data: n },
    ],
    bulky: { hash: 1, command: 'kit.echo', data: big(60_000) },
    sized: (length) => ({ hash: 1, command: 'kit.echo', data: big(Math.min(length, 65_000)) }),
  },
  reaper: {
    exchange: (n) => [{ type: 'ping', id: n }, { data: { id: n, status: 200 } }],
    bulky: { type: 'ping', id: 1 },
    sized: (length) => ({ type: 'ping', id: 1, data: { note: big(length) } }),
  },
  jrr: {
    exchange: (n) => [
      { client: `c${n}`, method: 'm', parameters: [], number: n },
      { number: n, client: `c${n}`, code: 0 },
    ],
    bulky: { client: 'c', method: big(60_000), parameters: [], number: 1 },
    sized: (length) => ({ client: 'c', method: 'm', parameters: [big(length)], number: 1 }),
  },
  sysinfo: {
    exchange: (n) =>
      n % 2 === 0
        ? [{ Request: { Name: 'GetHostname' } }, { Response: { Hostname: hostname() } }]
        : [{ Request: { Name: 'GetMemory' } }, { Response: { Name: 'MemoryResponse' } }],
    bulky: { Request: { Name: 'GetMemory' } },
    sized: (length) => ({ Request: { Name: big(length) } }),
  },
  printer: {
    exchange: (n) =>
      n % 10 === 0
        ? [job(`page ${n}`), { success: true }]
        : [job('x', n + 1), { description: `Quality ${n + 1} is not defined` }],
    bulky: job(big(60_000)),
    sized: (length) => job(big(length)),
  },
  'line-echo': { exchange: (n) => [`${n}`, `You said: ${n}`], bulky: big(60_000), sized: big },
};

async function untilQuiet(server) {
  let usage = await server.usage();
  for (let before = Number.NEGATIVE_INFINITY; usage.busyMs - before > QUIET_MS; usage = await server.usage()) {
    before = usage.busyMs;
    await sleep(100);
  }
  return usage;
}

describe.each(rowsToTest(Object.keys(PROTOCOLS), ['ideal']))('%s', (id) => {
  const { exchange, bulky, sized } = PROTOCOLS[id];
  const wire = bundledWire(id);
  const bytesOf = (request): Buffer => openSession(wire, MIB).encode('client', request);
  const start = (limits = {}) => serverProcess(id, { data: scratchFolder(), limits });

  async function greeted(server) {
    const client = await rawClient(server, wire);
    if (id === 'line-echo') await client.next();
    return client;
  }

  async function expectAnswer(client, n) {
    const [request, reply] = exchange(n);
    client.send(request);
    expect([await client.next()]).toMatchObject([reply]);
  }

  /** Writes on many connections that never read, until the server takes no more. Returns its peak memory in MiB. */
  async function flood(server, connections: number, bytes: Buffer) {
    const sockets = await Promise.all(Array.from({ length: connections }, () => rawSocket(server)));
    for (const socket of sockets) {
      socket.pause().write(wire.client.framing.preamble ?? '');
      socket.write(bytes);
    }
    return (await untilQuiet(server)).peakMiB;
  }

  test(`${CONNECTIONS} connections at once each get their own replies`, async () => {
    const server = await start();
    const clients = await Promise.all(Array.from({ length: CONNECTIONS }, () => greeted(server)));
    for (let round = 0; round < (id === 'printer' ? 1 : 3); round += 1) {
      await Promise.all(clients.map((client, index) => expectAnswer(client, round * (CONNECTIONS + 1) + index)));
    }
  });

  test('memory stays bounded against clients that never read or never finish, and others are served', async () => {
    const server = await start({ maxBufferedBytes: 8 * MIB });
    const bound = (await server.usage()).peakMiB + GROWTH_MIB;
    const request = bytesOf(bulky);
    const requests = Buffer.alloc(Math.ceil((100 * MIB) / request.length) * request.length, request);
    expect(await flood(server, 3, requests)).toBeLessThan(bound);
    expect(await flood(server, 150, bytesOf(sized(2_000_000)).subarray(0, -20))).toBeLessThan(bound);
    await expectAnswer(await greeted(server), 0);
  });

  /** Several requests for one connection, where it takes several. */
  const several = (count: number): number => (id === 'printer' ? 1 : count);

  test('a client that reads late gets every reply whole, and holds up no other meanwhile', async () => {
    const server = await start();
    const late = await greeted(server);
    const request = bytesOf(bulky);
    // More than the buffers of both ends take.
    const count = several(Math.ceil((12 * MIB) / request.length));
    late.socket.pause().write(Buffer.alloc(count * request.length, request));
    await untilQuiet(server);
    await expectAnswer(await greeted(server), 0);
    late.socket.resume().end();
    const replies = (await late.whenClosed()).slice(id === 'line-echo' ? 1 : 0);
    expect(replies.length).toBe(count);
    expect(new Set(replies.map((reply) => JSON.stringify(reply))).size).toBe(1);
  });

  test('whole requests that a half-close follows are answered, and then the server closes', async () => {
    const client = await greeted(await start());
    const exchanges = Array.from({ length: several(20) }, (_, n) => exchange(n));
    client.send(...exchanges.map(([request]) => request));
    client.socket.end();
    expect((await client.whenClosed()).slice(-exchanges.length)).toMatchObject(exchanges.map(([, reply]) => reply));
  });

  test('a request past the size limit is refused in words, without waiting for its end', async () => {
    const client = await greeted(await start({ maxMessageBytes: 500 }));
    client.socket.write(bytesOf(sized(1000)).subarray(0, -20));
    expect(JSON.stringify((await client.whenClosed()).at(-1))).toMatch(/limit of 500\b/);
  });
});
