// The kit is a client that no correct server can object to.
import { describe, expect, test } from 'vitest';
import { ping, pingProtocol, simulate } from '../../../../test/simulation/run.js';
import { pongTo } from '../../../../test/simulation/server.js';
import { check, forAll } from '../../../checks/check.js';
import { connectionChecks } from '../../../checks/common/connections.js';
import { IGNORED, rule } from '../../../checks/rule.js';

const reconnects = check(
  'reconnects',
  ['DEM-PONG'],
  forAll({ edges: [...'abcdefgh'] }, async (peer, text) => void (await (await peer.open()).verify(ping(text)))),
  { exclusive: true },
);

function perSecond(most: number, refuse: (client) => void) {
  const takenAt = [];
  return (client) => {
    const now = client.server.clock.now();
    if (now - (takenAt.at(-most) ?? -1000) >= 1000) return void takenAt.push(now);
    refuse(client);
    client.close();
  };
}

describe('a limit on connections', () => {
  const refusals = {
    'in silence': () => {},
    'with a message': (client) => client.send({ type: 'busy' }),
    'with bytes that are no message': (client) => client.write('Too many\n'),
  };

  describe.each(Object.entries(refusals))('that turns them away %s', (_, refuse) => {
    test.each([1, 2, 5])('fails nothing at %i a second', async (most) => {
      const checks = [reconnects, ...connectionChecks(await pingProtocol())];
      const { outcomes } = await simulate(checks, { accept: perSecond(most, refuse) });
      expect(Object.values(outcomes)).toEqual(checks.map(() => 'pass'));
    });

    test('skips a check that holds more at once', async () => {
      const three = async (peer) => {
        for (const link of [await peer.open(), await peer.open(), await peer.open()]) await link.verify(ping('a'));
      };
      const accept = (client) => {
        if (client.server.clients.filter(({ isOpen }) => isOpen).length <= 2) return;
        refuse(client);
        client.close();
      };
      const { outcomes } = await simulate([check('three', ['DEM-PONG'], three, { exclusive: true })], { accept });
      expect(outcomes).toEqual({ three: 'skip' });
    });
  });

  test('is no excuse for closing on a request', async () => {
    const handle = (request, client) => (request.text === 'c' ? client.close() : client.send(pongTo(request)));
    const { failures } = await simulate([reconnects], { handle, accept: perSecond(2, () => {}) });
    expect(failures).toMatchObject([{ requirement: 'DEM-PONG', input: '{"type":"ping","text":"c"}' }]);
  });

  test('puts nothing before the first request on a connection that a check has opened', async () => {
    const { server } = await simulate([reconnects], { accept: perSecond(2, () => {}) });
    const texts = server.clients.map(({ writes }) => writes.flat().map(({ text }) => text));
    expect(texts.filter((each) => each.includes('h'))).toEqual([['h']]);
  });
});

test('no id is used again while it waits, however few there are', async () => {
  const many = check('many', ['DEM-PONG'], (peer) => peer.verifyAll(Array.from('x'.repeat(50), () => ping('a', 0))));
  const { server, outcomes } = await simulate([many], { ids: true, mostId: 7 });
  const batches = server.writes.map((write) => write.map(({ id }) => id));
  expect([outcomes.many, server.writes.flat().filter(({ text }) => text === 'a').length]).toEqual(['pass', 50]);
  expect(batches.filter((ids) => new Set(ids).size < ids.length)).toEqual([]);
});

test('calls that overlap get different ids, and their check is skipped if there are too few', async () => {
  const atOnce = (count: number) =>
    check(`${count}`, ['DEM-PONG'], (peer) =>
      Promise.all(Array.from('x'.repeat(count), () => peer.verify(ping('a', 0)))),
    );
  const waiting = new Set();
  const handle = (request, client) => {
    if (waiting.has(request.id)) return client.server.die();
    waiting.add(request.id);
    client.server.clock.after(1, () => waiting.delete(request.id) && client.send(pongTo(request)));
  };
  const { outcomes } = await simulate([atOnce(4), atOnce(30)], { ids: true, mostId: 7, handle });
  expect(outcomes).toEqual({ 4: 'pass', 30: 'skip' });
});

test.each([20, 900])('a server that need not pipeline is sent nothing during an answer of %i ms', async (ms) => {
  const busy = new Set();
  const handle = (request, client) => {
    if (busy.has(client)) return client.server.die();
    busy.add(client);
    client.server.clock.after(request.text === 'odd' ? ms : 0, () => {
      busy.delete(client);
      client.send(request.text === 'odd' ? { type: 'refused' } : pongTo(request));
    });
  };
  const rules = [rule('DEM-OTHER', { type: 'refused' }, IGNORED)];
  const odd = check('odd', ['DEM-OTHER'], async (peer) => void (await peer.verify(ping('odd'), { rules })));
  const { outcomes } = await simulate([odd], { handle, waive: { 'COM-JOINED': 'One request at a time.' } });
  expect(outcomes).toEqual({ odd: 'pass' });
});

describe('a server that is full when the run begins', () => {
  const plain = check('plain', ['DEM-PONG'], async (peer) => void (await peer.verify(ping('a'))));
  const fullFor = (ms: number) => (client) => {
    if (client.server.clock.now() >= ms) return;
    client.send({ type: 'busy' });
    client.close();
  };

  test('is waited for, and what it said is not taken for its answer', async () => {
    expect((await simulate([plain], { accept: fullFor(8000) })).outcomes).toEqual({ plain: 'pass' });
  });

  test('fails once, if it never has room', async () => {
    const { outcomes } = await simulate([plain], { accept: fullFor(Infinity) });
    expect(outcomes).toEqual({ plain: 'not-run', 'basics/answers': 'COM-ANSWER' });
  });
});
