import { describe, expect, test } from 'vitest';
import { ping, simulate, TIMEOUT_MS } from '../../../../test/simulation/run.js';
import { pongTo } from '../../../../test/simulation/server.js';
import { check, eachRequest } from '../../../checks/check.js';

const sends = (id: string, text: string, options = {}) =>
  check(id, ['DEM-PONG'], eachRequest({ edges: [ping(text)] }), options);
const deaf = [...'abcd'].map((id) => sends(id, `silent ${id}`));
const ALL_FAIL = { a: 'DEM-PONG', b: 'DEM-PONG', c: 'DEM-PONG', d: 'DEM-PONG' };

function handle(request, client) {
  const delayMs = request.text === 'slow' ? TIMEOUT_MS - 100 : 0;
  if (!request.text.startsWith('silent')) client.server.clock.after(delayMs, () => client.send(pongTo(request)));
}

/** A server with this many threads, each of which stays with its client until that leaves. */
function withWorkers(workers: number) {
  return (request, client) => {
    const isServed = client.server.clients.filter(({ isOpen }) => isOpen).indexOf(client) < workers;
    if (isServed) handle(request, client);
    else client.server.clock.after(5, () => withWorkers(workers)(request, client));
  };
}

describe('checks that meet one silence', () => {
  test('wait at the same time, and each for the whole timeout', async () => {
    const { outcomes, failures, tookMs } = await simulate(deaf, { handle });
    expect(outcomes).toEqual(ALL_FAIL);
    expect(new Set(failures.map(({ actual }) => actual))).toEqual(new Set([`no reply within ${TIMEOUT_MS} ms`]));
    expect(tookMs).toBeLessThan(2 * TIMEOUT_MS);
  });

  test('do not take a slow answer with them', async () => {
    expect((await simulate([...deaf, sends('slow', 'slow')], { handle })).outcomes).toEqual({
      ...ALL_FAIL,
      slow: 'pass',
    });
  });

  test.each([1, 2, 3])('fail no other check on a server with %i workers', async (workers) => {
    const { outcomes } = await simulate([...deaf, sends('fine', 'fine')], { handle: withWorkers(workers) });
    expect(outcomes).toEqual({ ...ALL_FAIL, fine: 'pass' });
  });

  test.each([1, 3])('keep to --concurrency %i', async (concurrency) => {
    let most = 0;
    const counting = (request, client) => {
      most = Math.max(most, client.server.clients.filter(({ isOpen }) => isOpen).length);
      handle(request, client);
    };
    expect((await simulate(deaf, { handle: counting, concurrency })).outcomes).toEqual(ALL_FAIL);
    expect(most).toBe(concurrency);
  });

  test('leave an exclusive check to its own turn', async () => {
    const { server } = await simulate([...deaf.slice(0, 2), sends('own', 'own', { exclusive: true }), deaf[2]], {
      handle,
    });
    const texts = server.writes.flat().map(({ text }) => text);
    expect(texts.indexOf('own')).toBeGreaterThan(texts.lastIndexOf('silent b'));
  });
});

describe('a correct server', () => {
  test('passes though it is slow, and drops a client for a newer one', async () => {
    const accept = (client) => {
      for (const other of client.server.clients) if (other !== client) other.close();
    };
    const { outcomes } = await simulate([sends('first', 'fine'), sends('slow', 'slow')], { handle, accept });
    expect(outcomes).toEqual({ first: 'pass', slow: 'pass' });
  });

  test.each([0, 600])(
    'passes though it stands still while several cases wait, each of which takes %i ms',
    async (ms) => {
      let stall: [number, number] | undefined;
      const stalls = (request, client) => {
        const { clock } = client.server;
        const isCase = request.text.startsWith('case');
        if (isCase) stall ??= [clock.now() + 400, clock.now() + 400 + 1.5 * TIMEOUT_MS];
        const isCaught = stall && clock.now() < stall[1] && (isCase || clock.now() > stall[0]);
        clock.after(isCaught ? stall[1] - clock.now() : isCase ? ms : 0, () => client.send(pongTo(request)));
      };
      const checks = [...'abcde'].map((id) => sends(id, `case ${id}`));
      expect(Object.values((await simulate(checks, { handle: stalls })).outcomes)).toEqual(Array(5).fill('pass'));
    },
  );

  test('passes though it stands still once for more than a timeout, and is slow at that request anyway', async () => {
    let awakeAt = 0;
    const stalls = (request, client) => {
      const { clock } = client.server;
      if (request.text === 'slow') awakeAt ||= clock.now() + TIMEOUT_MS + 300;
      clock.after(Math.max(0, awakeAt - clock.now()), () => handle(request, client));
    };
    expect((await simulate([sends('slow', 'slow')], { handle: stalls })).outcomes).toEqual({ slow: 'pass' });
  });
});
