import { describe, expect, test } from 'vitest';
import { VirtualClock } from '../../test/simulation/clock.js';
import { ping, pingProtocol } from '../../test/simulation/run.js';
import { type Client, FakeServer, pongTo } from '../../test/simulation/server.js';
import { Connection } from './connection.js';
import { Session } from './session.js';

const news = (text: string) => ({ type: 'news', text });

/** A session with a server that says only what the test makes it say. */
async function open({ ids = false } = {}) {
  const protocol = await pingProtocol({ ids });
  const clock = new VirtualClock();
  const server = new FakeServer(clock, { handle() {}, latencyMs: 0 });
  const connection = new Connection(await server.connect(), { wire: protocol.wire, side: 'client', clock });
  const session = new Session(protocol, connection);
  const ask = (...all: unknown[]) => {
    const requests = all.map((request) => session.encode(request, {}));
    for (const sent of requests) session.pending.add(sent);
    return session.receive(100, { requests });
  };
  return { clock, session, ask, far: server.clients[0] as Client };
}

describe('pairing', () => {
  test('without ids, each wait gets the reply that stands in its place', async () => {
    const { ask, far } = await open();
    const waits = Promise.all([ask(ping('a')), ask(ping('b'))]);
    far.send(pongTo(ping('first')), pongTo(ping('second')));
    expect(await waits).toMatchObject([
      [{ value: { text: 'first' }, sent: { request: { text: 'a' } } }],
      [{ value: { text: 'second' }, sent: { request: { text: 'b' } } }],
    ]);
  });

  test('with ids, each wait gets its own reply in any order', async () => {
    const { ask, far } = await open({ ids: true });
    const waits = Promise.all([ask(ping('a', 1)), ask(ping('b', 2))]);
    far.send(pongTo(ping('b', 2)), pongTo(ping('a', 1)));
    expect(await waits).toMatchObject([[{ value: { id: 1 } }], [{ value: { id: 2 } }]]);
  });

  test('a reply with an unknown id is a wrong reply to the oldest request', async () => {
    const { ask, far } = await open({ ids: true });
    const waits = Promise.all([ask(ping('a', 1)), ask(ping('b', 2))]);
    far.send(pongTo(ping('a', 7)));
    expect(await waits).toMatchObject([[{ value: { id: 7 }, sent: { request: { id: 1 } } }], [{ kind: 'timeout' }]]);
  });

  test('a push is set aside, and can be taken once', async () => {
    const { ask, far, session } = await open();
    far.send(news('x'), pongTo(ping('a')));
    expect(await ask(ping('a'))).toMatchObject([{ value: { type: 'pong' } }]);
    const isNews = (message) => message.text === 'x';
    expect([session.pushes.take(isNews)?.value, session.pushes.take(isNews)]).toEqual([news('x'), undefined]);
  });

  test('a reply that overtakes the push that is waited for is kept for the next wait', async () => {
    const { far, session } = await open();
    session.pending.add(session.encode(ping('a'), {}));
    far.send(pongTo(ping('a')), news('x'));
    expect(await session.receive(100, { isPush: () => true })).toMatchObject([{ value: news('x') }]);
    expect(await session.receive(100)).toMatchObject([{ value: { type: 'pong' }, sent: { request: ping('a') } }]);
  });

  test('a wait for a push leaves a reply to the wait that asked for it', async () => {
    const { ask, far, session } = await open();
    const waits = Promise.all([session.receive(100, { isPush: () => true }), ask(ping('a'))]);
    far.send(pongTo(ping('a')), news('x'));
    expect(await waits).toMatchObject([[{ value: { type: 'news' } }], [{ value: { type: 'pong' } }]]);
  });
});

describe('a wait', () => {
  test('ends at its deadline, and tells of the bytes that made no message', async () => {
    const { ask, far, clock } = await open();
    far.write('{"ty');
    expect(await ask(ping('a'))).toMatchObject([{ kind: 'timeout', waitedMs: 100, unfinished: Buffer.from('{"ty') }]);
    expect(clock.now()).toBe(100);
  });

  test('begins anew at each answer', async () => {
    const { ask, far, clock } = await open();
    for (const atMs of [80, 160, 240]) clock.after(atMs, () => far.send(pongTo(ping('a'))));
    const outcomes = await ask(ping('a'), ping('a'), ping('a'));
    expect(outcomes.map(({ kind }) => kind)).toEqual(['reply', 'reply', 'reply']);
  });

  test('is not kept alive by pushes', async () => {
    const { ask, far, clock } = await open();
    for (const atMs of [40, 80, 120, 160]) clock.after(atMs, () => far.send(news(`at ${atMs}`)));
    expect(await ask(ping('a'))).toMatchObject([{ kind: 'timeout', lastPush: news('at 80') }]);
    expect(clock.now()).toBe(100);
  });

  test('ends at a close, and so does every other', async () => {
    const { ask, far, clock } = await open();
    clock.after(30, () => far.close());
    const waits = await Promise.all([ask(ping('a')), ask(ping('b'))]);
    expect(waits).toMatchObject([[{ kind: 'closed', unheard: true }], [{ kind: 'closed' }]]);
    expect(clock.now()).toBe(30);
  });

  test('gets a payload that does not decode', async () => {
    const { ask, far } = await open();
    far.write('nonsense\n');
    expect(await ask(ping('a'))).toMatchObject([{ kind: 'garbled', payload: Buffer.from('nonsense') }]);
  });

  test('leaves the bytes behind its reply unread', async () => {
    const { ask, far, session } = await open();
    far.write(`${JSON.stringify(pongTo(ping('a')))}\nraw\nbytes`);
    await ask(ping('a'));
    expect(String(await session.connection.receiveBytes(9, 100))).toBe('raw\nbytes');
  });
});
