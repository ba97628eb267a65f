import { integer } from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ping, simulate, TIMEOUT_MS } from '../../../../test/simulation/run.js';
import { type Behaviour, type Client, pongTo, type Request } from '../../../../test/simulation/server.js';
import { check, eachRequest } from '../../../checks/check.js';
import { rule } from '../../../checks/rule.js';

const sends = (id: string, ...texts: string[]) =>
  check(id, ['DEM-PONG'], eachRequest({ edges: texts.map((text) => ping(text)) }));

/** A server that is correct, except for the requests that `fault` takes by returning true. */
const faulty =
  (fault: (request: Request, client: Client) => unknown): Behaviour['handle'] =>
  (request, client) => {
    if (!fault(request, client)) client.send(pongTo(request));
  };

const on = (text: string, act: (client: Client, request: Request) => unknown) =>
  faulty((request, client) => request.text === text && [act(client, request)]);

const answerWrongly = (client: Client) => client.send(pongTo(ping('wrong')));

describe('a wrong reply', () => {
  test('is shrunk to the smallest input that gets it', async () => {
    const lengths = { edges: [], arbitrary: integer({ min: 0, max: 200 }) };
    const property = eachRequest(lengths, (length) => ({ request: ping('x'.repeat(length)) }));
    const handle = faulty(({ text = '' }, client) => text.length > 8 && [answerWrongly(client)]);
    const { failures } = await simulate([check('lengths', ['DEM-PONG'], property)], { handle });
    expect(failures).toMatchObject([{ requirement: 'DEM-PONG', input: '{"type":"ping","text":"xxxxxxxxx"}' }]);
  });

  test('that does not repeat still counts, and says so', async () => {
    let times = 0;
    const handle = faulty(({ text }, client) => text === 'b' && times++ === 0 && [answerWrongly(client)]);
    const { failures } = await simulate([sends('own', 'a', 'b')], { handle });
    expect(failures).toMatchObject([{ requirement: 'DEM-PONG', note: expect.stringContaining('did not repeat') }]);
  });

  test('that comes only in a batch is blamed on the joining, not on the request', async () => {
    const handle = faulty((request, client) => client.writes.at(-1)?.indexOf(request) === 5 && [answerWrongly(client)]);
    const { failures } = await simulate([sends('own', ...'abcdefgh')], { handle, latencyMs: 10 });
    expect(failures).toMatchObject([{ requirement: 'COM-JOINED', note: expect.stringContaining('in one write') }]);
  });

  test('to a request that is wrong when sent plainly too is not blamed on the delivery', async () => {
    const split = async (peer) => void (await peer.verify(ping('a'), { as: 'COM-SPLIT', cuts: () => [5] }));
    const { outcomes } = await simulate([check('split', ['COM-SPLIT'], split)], { handle: on('a', answerWrongly) });
    expect(outcomes).toEqual({ split: 'DEM-PONG' });
  });

  test('fails the check about it, and no later one that meets it on its way', async () => {
    const other = check('other', ['DEM-OTHER'], async (peer) => void (await peer.verify(ping('a'))));
    const { outcomes } = await simulate([sends('own', 'a'), other], { handle: on('a', answerWrongly) });
    expect(outcomes).toEqual({ own: 'DEM-PONG', other: 'pass' });
  });

  test('that breaks a SHOULD hides no MUST behind it', async () => {
    const body = async (peer) => {
      await peer.verify(ping('a'), { rules: [rule('DEM-NICE', { nice: true })] });
      await peer.verify(ping('b'));
    };
    const { outcomes } = await simulate([check('own', ['DEM-PONG', 'DEM-NICE'], body)], {
      handle: on('b', answerWrongly),
    });
    expect(outcomes).toEqual({ own: 'DEM-PONG' });
  });
});

describe('a late reply', () => {
  const late = (ms: number) => (client: Client, request: Request) =>
    client.server.clock.after(ms, () => client.send(pongTo(request)));

  test('passes within the timeout', async () => {
    const { outcomes } = await simulate([sends('own', 'a')], { handle: on('a', late(TIMEOUT_MS - 10)) });
    expect(outcomes).toEqual({ own: 'pass' });
  });

  test('fails past it', async () => {
    const { outcomes } = await simulate([sends('own', 'a')], { handle: on('a', late(TIMEOUT_MS + 10)) });
    expect(outcomes).toEqual({ own: 'DEM-PONG' });
  });

  test('is taken for an accident if it happens once', async () => {
    let times = 0;
    const { outcomes } = await simulate([sends('own', 'a')], {
      handle: faulty(({ text }) => text === 'a' && times++ === 0),
    });
    expect(outcomes).toEqual({ own: 'pass' });
  });
});

test('a close after a half-close stays a warning when it does not repeat', async () => {
  let times = 0;
  const halfCloses = async (peer) => {
    await peer.send(ping('a'), { as: 'COM-HALF-CLOSE' });
    await peer.leave('half');
    peer.judge(await peer.receive());
  };
  const handle = faulty(({ text }) => text === 'a' && times++ === 0);
  const { outcomes } = await simulate([check('half', ['COM-HALF-CLOSE'], halfCloses)], { handle });
  expect(outcomes).toEqual({ half: 'COM-HALF-CLOSE' });
});

describe('a crash', () => {
  const checks = [sends('before', 'a'), sends('kills', 'b', 'poison'), sends('after', 'c')];
  const diesAtOnce = on('poison', ({ server }) => server.die());
  const diesAfterAnswering = on('poison', (client, request) => {
    client.send(pongTo(request));
    client.server.die();
  });

  test('ends the run where the kit cannot restart the server', async () => {
    const { outcomes, failures, endedEarly } = await simulate(checks, { handle: diesAtOnce });
    expect(outcomes).toEqual({ before: 'pass', kills: 'COM-SURVIVE', after: 'not-run' });
    expect(failures).toMatchObject([{ crashed: true, input: expect.stringContaining('poison') }]);
    expect(endedEarly).toContain('--start');
  });

  test.each([
    ['at once', diesAtOnce],
    ['after it has answered', diesAfterAnswering],
  ])('is blamed on the input that repeats it, when the server dies %s', async (_, handle) => {
    const { outcomes, failures, server } = await simulate(checks, { handle, restartable: true });
    expect(outcomes).toEqual({ before: 'pass', kills: 'COM-SURVIVE', after: 'pass' });
    expect(failures).toMatchObject([
      { input: '{"type":"ping","text":"poison"}', actual: 'its process exited with code 1' },
    ]);
    expect(server.isAlive).toBe(true);
  });

  test('that follows the very last input is not missed', async () => {
    const { outcomes } = await simulate(checks.slice(0, 2), { handle: diesAfterAnswering });
    expect(outcomes).toEqual({ before: 'pass', kills: 'COM-SURVIVE' });
  });

  test('that no single input repeats says so', async () => {
    let requests = 0;
    const handle = faulty((_, { server }) => ++requests === 3 && [server.die()]);
    const { failures } = await simulate(checks, { handle, restartable: true });
    expect(failures).toMatchObject([{ crashed: true, note: expect.stringContaining('earlier ones played a part') }]);
  });

  test('is not claimed for a server that only closes one connection', async () => {
    const { outcomes, failures } = await simulate(checks, { handle: on('poison', (client) => client.close()) });
    expect(outcomes).toEqual({ before: 'pass', kills: 'DEM-PONG', after: 'pass' });
    expect(failures[0].crashed).toBeUndefined();
  });
});
