import { constantFrom } from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ping, simulate, TIMEOUT_MS } from '../../../test/simulation/run.js';
import { type Behaviour, pongTo } from '../../../test/simulation/server.js';
import { check, eachRequest, forAll } from '../../checks/check.js';
import { pipeliningTrial } from '../../checks/common/joined.js';
import { Alone } from './strategies/alone.js';

const numbered = (length: number) => Array.from({ length }, (_, at) => ping(`case ${at}`));
const sweep = (id: string, length: number, options = {}) =>
  check(id, ['DEM-PONG'], eachRequest({ edges: numbered(length) }), options);
const once = (id: string, options = {}) =>
  check(id, ['DEM-PONG'], async (peer) => void (await peer.verify(ping(id))), options);
const longestWrite = ({ writes }) => Math.max(...writes.map(({ length }) => length));
const sent = ({ writes }) => writes.flat().map(({ text }) => text);

describe('the way of playing', () => {
  test('is one case at a time, on one connection, for a quick server', async () => {
    const { server } = await simulate([sweep('sweep', 50)]);
    expect(longestWrite(server)).toBe(1);
    expect(sent(server.clients[0])).toEqual(['hello', ...numbered(50).map(({ text }) => text)]);
  });

  test('is many cases in one write, once a slower server has shown that it takes them', async () => {
    const { server, outcomes } = await simulate([sweep('sweep', 50)], { latencyMs: 10 });
    expect([outcomes, longestWrite(server)]).toEqual([{ sweep: 'pass' }, 40]);
  });

  test('stays one at a time for a server that answers only the first request of a write', async () => {
    const handle: Behaviour['handle'] = (request, client) =>
      request === client.writes.at(-1)?.[0] && client.send(pongTo(request));
    const { server, outcomes } = await simulate([sweep('sweep', 50)], { latencyMs: 10, handle });
    expect(outcomes).toEqual({ sweep: 'pass' });
    expect(server.writes.filter(({ length }) => length > 1)).toHaveLength(1);
  });

  test('is several connections at once for a slow server', async () => {
    const checks = [sweep('sweep', 200)];
    const parallel = await simulate(checks, { latencyMs: 100 });
    const alone = await simulate(checks, { latencyMs: 100, strategies: [Alone] });
    expect([parallel.outcomes, longestWrite(parallel.server)]).toEqual([alone.outcomes, 1]);
    expect(parallel.tookMs).toBeLessThan(alone.tookMs / 5);
  });

  test('is in the background for a case that waits, once connections are known not to disturb each other', async () => {
    const ended = [];
    const noting = (id: string, pauseMs: number, options = {}) => {
      const body = async (peer) => {
        await peer.pause(pauseMs);
        await peer.verify(ping(id));
        ended.push(id);
      };
      return check(id, ['DEM-PONG'], body, options);
    };
    const { outcomes } = await simulate([
      check('apart', ['COM-ISOLATED'], async (peer) => void (await peer.verify(ping('apart')))),
      noting('waits', 500, { waits: true }),
      noting('next', 0),
      noting('hostile', 0, { stage: 'hostile' }),
    ]);
    expect(ended).toEqual(['next', 'waits', 'hostile']);
    expect(outcomes).toEqual({ apart: 'pass', waits: 'pass', next: 'pass', hostile: 'pass' });
  });

  test("is side by side for all the cases of a project's own checks that wait", async () => {
    const waiting = (id: string) =>
      check(
        id,
        ['DEM-PONG'],
        forAll({ edges: [1, 2, 3] }, (peer) => peer.pause(3000).then(() => peer.verify(ping(id)))),
        { waits: true },
      );
    const own = ['a', 'b', 'c'].map(waiting);
    const plain = (id: string, requirement: string) => check(id, [requirement], (peer) => peer.verify(ping(id)));
    const checks = [plain('apart', 'COM-ISOLATED'), ...own, plain('last', 'DEM-PONG')];
    const { outcomes, tookMs } = await simulate(checks, { suite: { checks: own } });
    expect(new Set(Object.values(outcomes))).toEqual(new Set(['pass']));
    expect(tookMs).toBeLessThan(2 * 3000);
  });

  describe('for a case that meets silence in the background', () => {
    const checks = [
      check('apart', ['COM-ISOLATED'], (peer) => peer.verify(ping('apart'))),
      once('waits', { waits: true }),
      check('busy', ['DEM-OTHER'], (peer) => peer.pause(2 * TIMEOUT_MS)),
    ];
    const ignoring = (times: number): Behaviour['handle'] => {
      let left = times;
      return (request, client) => (request.text === 'waits' && left-- > 0) || client.send(pongTo(request));
    };

    test('is a second whole timeout there, and a short one alone', async () => {
      const { outcomes, tookMs } = await simulate(checks, { handle: ignoring(Number.POSITIVE_INFINITY) });
      expect(outcomes).toEqual({ apart: 'pass', waits: 'DEM-PONG', busy: 'pass' });
      expect(tookMs).toBeLessThan(3 * TIMEOUT_MS);
    });

    test('is only a short one alone, if the server has answered others all the while', async () => {
      const chatty = check('busy', ['DEM-OTHER'], async (peer) => {
        for (let turn = 0; turn < 12; turn++) await peer.verify(ping('busy')).then(() => peer.pause(TIMEOUT_MS / 10));
      });
      const { outcomes, tookMs } = await simulate(checks.with(2, chatty), {
        handle: ignoring(Number.POSITIVE_INFINITY),
      });
      expect(outcomes).toEqual({ apart: 'pass', waits: 'DEM-PONG', busy: 'pass' });
      expect(tookMs).toBeLessThan(2 * TIMEOUT_MS);
    });

    test('blames no server that answers it alone', async () => {
      const { outcomes } = await simulate(checks, { handle: ignoring(2) });
      expect(outcomes).toEqual({ apart: 'pass', waits: 'pass', busy: 'pass' });
    });
  });

  test('postpones random cases until the server is known to pipeline', async () => {
    const cases = { edges: [ping('edge')], arbitrary: constantFrom(ping('random')) };
    const checks = [check('valid', ['DEM-PONG'], eachRequest(cases)), { ...pipeliningTrial, stage: 'stream' as const }];
    const { server } = await simulate(checks, { runs: 5 });
    const texts = server.clients[0].writes.map((write) => write.map(({ text }) => text).join(' '));
    expect(texts).toEqual(['hello', 'edge', 'hello hello hello', 'random random random random random']);
  });

  test.each([1, 10, 100])('changes nothing that is found, at a latency of %i ms', async (latencyMs) => {
    const handle: Behaviour['handle'] = (request, client) =>
      client.send(pongTo(request.text === 'case 37' ? ping('wrong') : request));
    const checks = [sweep('short', 30), sweep('long', 60)];
    const [usual, alone] = [
      await simulate(checks, { latencyMs, handle }),
      await simulate(checks, { latencyMs, handle, strategies: [Alone] }),
    ];
    const gist = ({ outcomes, failures }) => [
      outcomes,
      failures.map(({ input, expected, actual }) => [input, expected, actual]),
    ];
    expect(usual.outcomes).toEqual({ short: 'pass', long: 'DEM-PONG' });
    expect(gist(usual)).toEqual(gist(alone));
  });
});

describe('a check', () => {
  test('that assumes a broken requirement is skipped, and sends nothing', async () => {
    const fails = check('fails', ['DEM-OTHER'], async (peer) => peer.fail({ expected: 'more', actual: 'less' }));
    const { outcomes, server } = await simulate([fails, once('builds on it', { assumes: ['DEM-OTHER'] })]);
    expect(outcomes).toEqual({ fails: 'DEM-OTHER', 'builds on it': 'skip' });
    expect(sent(server)).not.toContain('builds on it');
  });

  test('without cases is skipped, not passed', async () => {
    expect((await simulate([sweep('empty', 0)])).outcomes).toEqual({ empty: 'skip' });
  });

  test('is not run on a server that answers nothing', async () => {
    const { outcomes, endedEarly } = await simulate([once('later')], { handle() {} });
    expect(outcomes).toEqual({ 'basics/answers': 'COM-ANSWER', later: 'not-run' });
    expect(endedEarly).toMatch(/no usable answer/);
  });
});

test('a run leaves no connection open', async () => {
  const { server } = await simulate([sweep('sweep', 200), once('last')], { latencyMs: 100 });
  await server.clock.sleep(1000);
  expect(server.clients.filter(({ isOpen }) => isOpen)).toEqual([]);
});
