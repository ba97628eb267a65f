// What all eight libraries have in common.
import { ConnectionError, ProtocolError, RefusedError, TimeoutError } from 'tcp-conformance/reference';
import * as hypotenuse from 'tcp-conformance/reference/hypotenuse';
import * as ideal from 'tcp-conformance/reference/ideal';
import * as jrr from 'tcp-conformance/reference/jrr';
import * as lineEcho from 'tcp-conformance/reference/line-echo';
import * as printer from 'tcp-conformance/reference/printer';
import * as reaper from 'tcp-conformance/reference/reaper';
import * as services from 'tcp-conformance/reference/services';
import * as sysinfo from 'tcp-conformance/reference/sysinfo';
import { describe, expect, test } from 'vitest';
import { at, closedPort, eventually, failureOf, gate, opened, rawServer, started } from './reference-harness.js';
import { scratchFolder } from './scratch-project.js';

/** For each: a server whose own handler answers with the text of `work`, and a client whose `ask` gets that text. */
const LIBRARIES = {
  hypotenuse: {
    serve: (work, options) => hypotenuse.serve({ ...options, handlers: { 7: async () => ({ text: await work() }) } }),
    connect: hypotenuse.connect,
    ask: async (client, options) => (await client.request({ operation: 7 }, options)).text,
  },
  services: {
    serve: (work, options) =>
      services.serve({
        ...options,
        data: scratchFolder(),
        handlers: { own: async () => ({ type: 'own', ok: true, text: await work() }) },
      }),
    connect: services.connect,
    ask: async (client, options) => (await client.request({ type: 'own' }, options)).text,
  },
  ideal: {
    serve: (work, options) =>
      ideal.serve({ ...options, handlers: { own: async () => ({ status: 200, data: await work() }) } }),
    connect: ideal.connect,
    ask: async (client, options) => (await client.request('own', {}, options)).data,
  },
  reaper: {
    serve: (work, options) => reaper.serve({ ...options, handlers: { own: async () => ({ text: await work() }) } }),
    connect: (options) => reaper.connect({ ...options, reconnectMs: false }),
    ask: async (client, options) => (await client.request('own', {}, options)).text,
  },
  jrr: {
    serve: (work, options) => jrr.serve({ ...options, methods: { own: async () => work() } }),
    connect: jrr.connect,
    ask: async (client, options) => (await client.call('own', [], options)).value,
  },
  sysinfo: {
    serve: (work, options) =>
      sysinfo.serve({ ...options, handlers: { Own: async () => ({ Response: { Name: await work() } }) } }),
    connect: sysinfo.connect,
    ask: async (client, options) => (await client.request('Own', options)).Response.Name,
  },
  printer: {
    serve: (work, options) => printer.serve({ ...options, print: async () => void (await work()) }),
    // A job has a connection of its own.
    connect: async (options) => ({ options, close: async () => undefined }),
    ask: (client, options) => printer.print({ document: 'x' }, { ...client.options, ...options }).then(() => 'done'),
  },
  'line-echo': {
    serve: (work, options) => lineEcho.serve({ ...options, handler: async () => `You said: ${await work()}` }),
    connect: lineEcho.connect,
    ask: async (client, options) => (await client.say('own', options)).replace('You said: ', ''),
  },
};

describe.each(Object.entries(LIBRARIES))('%s', (id, { serve, connect, ask }) => {
  const open = (server, options = {}) => opened(connect({ ...at(server), ...options }));
  const askAnew = async (server, options = {}) => ask(await open(server, options));

  /** A server whose first request waits at a gate. */
  async function slowAtFirst(limits = {}) {
    const [arrived, late] = [gate(), gate()];
    let count = 0;
    const work = async () => {
      if (count++ > 0) return 'done';
      arrived.open();
      await late.passed;
      return 'late';
    };
    return { server: await started(serve(work, { limits: { stopMs: 10, ...limits } })), arrived, late };
  }

  test("a user's handler answers, and both sides log", async () => {
    const [serverLog, clientLog] = [[], []];
    const server = await started(serve(() => 'done', { log: (line) => serverLog.push(line) }));
    const client = await open(server, { log: (line) => clientLog.push(line) });
    expect(await ask(client)).toBe('done');
    await client.close();
    expect(clientLog[0]).toBe(`connected to 127.0.0.1:${server.port}`);
    await eventually(() => expect(serverLog).toEqual([expect.stringMatching(/^#1 opened by 127/), '#1 closed']));
  });

  test('a log listener that throws breaks nothing', async () => {
    const log = () => {
      throw new Error('no log');
    };
    expect(await askAnew(await started(serve(() => 'done', { log })), { log })).toBe('done');
  });

  test('a handler that throws is a refusal, is logged, keeps its secret, and does not end the server', async () => {
    const lines = [];
    let count = 0;
    const work = () => (count++ === 0 ? Promise.reject(new Error('a secret')) : 'done');
    const server = await started(serve(work, { log: (line) => lines.push(line) }));
    const error = await failureOf(askAnew(server));
    expect(error).toBeInstanceOf(RefusedError);
    expect(error.message).toContain('Internal server error');
    expect(JSON.stringify(error.reply)).not.toContain('secret');
    expect(lines.join('\n')).toContain('a handler threw: Error: a secret');
    expect(await askAnew(server)).toBe('done');
  });

  test('no server is a ConnectionError that names the address', async () => {
    const nobody = await closedPort();
    const error = await failureOf(askAnew(nobody));
    expect(error).toBeInstanceOf(ConnectionError);
    expect(error.message).toBe(`Cannot connect to 127.0.0.1:${nobody.port}: connection refused.`);
  });

  test('a server that hangs up is a ConnectionError', async () => {
    expect(await failureOf(askAnew(await rawServer((socket) => socket.end())))).toBeInstanceOf(ConnectionError);
  });

  test('a server that says nothing is a TimeoutError', async () => {
    const error = await failureOf(askAnew(await rawServer((socket) => socket.resume()), { timeoutMs: 20 }));
    expect(error).toBeInstanceOf(TimeoutError);
  });

  test('a reply above maxBytes is a ProtocolError', async () => {
    const flood = Buffer.concat([Buffer.of(0, 0x7f), Buffer.alloc(1000, 'a')]);
    const server = await rawServer((socket) => socket.resume().write(flood));
    expect(await failureOf(askAnew(server, { maxBytes: 100 }))).toBeInstanceOf(ProtocolError);
  });

  test("a request's own timeout gives it up, and its late reply is not taken for the next one's", async () => {
    const { server, arrived, late } = await slowAtFirst();
    const client = await open(server);
    expect(await failureOf(ask(client, { timeoutMs: 20 }))).toBeInstanceOf(TimeoutError);
    await arrived.passed;
    const next = ask(client);
    late.open();
    expect(await next).toBe('done');
  });

  test("a request's signal gives it up with the signal's reason", async () => {
    const { server, arrived, late } = await slowAtFirst();
    const client = await open(server);
    const [abort, reason] = [new AbortController(), new Error('enough')];
    const failure = failureOf(ask(client, { signal: abort.signal }));
    await arrived.passed;
    abort.abort(reason);
    expect(await failure).toBe(reason);
    expect(await failureOf(ask(client, { signal: abort.signal }))).toBe(reason);
    late.open();
    expect(await ask(client)).toBe('done');
  });

  test("the client's signal ends the connection, and prevents one", async () => {
    const { server, arrived } = await slowAtFirst();
    const [abort, reason] = [new AbortController(), new Error('enough')];
    const failure = failureOf(askAnew(server, { signal: abort.signal }));
    await arrived.passed;
    abort.abort(reason);
    expect(await failure).toBe(reason);
    expect(await failureOf(askAnew(server, { signal: abort.signal }))).toBe(reason);
  });

  // A printer's success carries no text.
  const firstAnswer = id === 'printer' ? 'done' : 'late';

  test('stop lets a running handler answer', async () => {
    const { server, arrived, late } = await slowAtFirst({ stopMs: 60_000 });
    const answer = askAnew(server);
    await arrived.passed;
    const stopped = server.stop();
    late.open();
    expect(await answer).toBe(firstAnswer);
    await stopped;
  });

  test('a client past the limit on connections is told so', async () => {
    const { server, arrived, late } = await slowAtFirst({ maxConnections: 1 });
    const first = askAnew(server);
    await arrived.passed;
    expect((await failureOf(askAnew(server))).message).toContain('Too many connections: the limit is 1');
    late.open();
    expect(await first).toBe(firstAnswer);
  });
});
