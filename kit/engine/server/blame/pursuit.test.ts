import { constantFrom, integer } from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ping, simulate, TIMEOUT_MS } from '../../../../test/simulation/run.js';
import { pongTo } from '../../../../test/simulation/server.js';
import { check, eachRequest, forAll } from '../../../checks/check.js';
import { rule } from '../../../checks/rule.js';

const sends = (texts: string[], more = {}) =>
  check('own', ['DEM-PONG'], eachRequest({ edges: texts.map((text) => ping(text)), ...more }));

/** The text of a request tells the server how to go wrong. */
function handle(request, client) {
  const [fault] = request.text.split(' ');
  if (fault === 'kill') client.server.die();
  else if (fault === 'close') client.close();
  else if (fault === 'text') client.send(pongTo(ping('other')));
  else if (fault === 'type') client.send({ ...request, type: 'pang' });
  else if (fault === 'slow') client.server.clock.after(TIMEOUT_MS - 100, () => client.send(pongTo(request)));
  else if (fault !== 'silent') client.send(pongTo(request));
}

const namesOf = ({ failures }) => failures.map(({ defect }) => defect);

describe('a check that has failed', () => {
  test('goes on, and reports each distinct defect once, with the edges that show it', async () => {
    const run = await simulate([sends(['text 1', 'silent', 'fine', 'text 2', 'kill', 'close', 'type'])], {
      handle,
      restartable: true,
    });
    expect(namesOf(run)).toEqual([
      'ping: the server stops serving',
      'ping: a reply that is wrong at /text',
      'ping: no reply',
      'ping: a close',
      'ping: a reply that is wrong at /type',
    ]);
    expect(run.failures[1].edges.map(({ input }) => JSON.parse(input).text)).toEqual(['text 1', 'text 2']);
    expect(run.unjudged).toEqual(['own']);
  });

  test('leaves nothing unjudged when it has played every case', async () => {
    expect((await simulate([sends(['text', 'type', 'fine'])], { handle })).unjudged).toEqual([]);
  });

  test('proves each silent edge only for a baseline, and otherwise those whose waits overlap', async () => {
    const check = sends(['silent 1', 'silent 2', 'silent 3', 'silent 4', 'slow']);
    const [usual, gated] = [
      await simulate([check], { handle }),
      await simulate([check], { handle, provesEdges: true }),
    ];
    expect([usual.failures[0].edges.length, usual.unjudged]).toEqual([3, ['own']]);
    expect([gated.failures[0].edges.length, gated.unjudged]).toEqual([4, []]);
  });

  test('gives an edge the same id when others come before it', async () => {
    const runs = [await simulate([sends(['text'])], { handle }), await simulate([sends(['a', 'text'])], { handle })];
    expect(runs[0].failures[0].edges).toEqual(runs[1].failures[0].edges);
  });

  test('reports a defect that only a random case shows, with no edges', async () => {
    const { failures } = await simulate([sends(['text'], { arbitrary: constantFrom(ping('type')) })], { handle });
    expect(failures.map(({ edges }) => edges?.length)).toEqual([1, undefined]);
  });

  test('is not joined by another check whose random case meets the same defect', async () => {
    const other = { ...sends(['fine'], { arbitrary: constantFrom(ping('text 2')) }), id: 'other' };
    const { outcomes, unjudged } = await simulate([sends(['text']), other], { handle });
    expect([outcomes, unjudged]).toEqual([{ own: 'DEM-PONG', other: 'skip' }, ['other']]);
  });

  test('does not shrink one defect into another', async () => {
    const texts = ['text', 'fine', 'type'];
    const cases = { edges: [0, 2], arbitrary: integer({ min: 0, max: 2 }) };
    const property = eachRequest(cases, (at) => ({ request: ping(texts[at]) }));
    const { failures } = await simulate([check('own', ['DEM-PONG'], property)], { handle });
    expect(failures.map(({ input }) => JSON.parse(input).text)).toEqual(['text', 'type']);
  });

  test('stops sending to an operation that keeps killing the server, and says so', async () => {
    const texts = Array.from({ length: 40 }, (_, at) => `kill ${at}`);
    for (const [provesEdges, restarts] of [
      [false, 3],
      [true, 4],
    ]) {
      const { server, unjudged } = await simulate([sends(texts)], { handle, restartable: true, provesEdges });
      expect([server.restarts, unjudged]).toEqual([restarts, ['own']]);
    }
  });

  test('reports a SHOULD that its conversation broke on the way to a MUST, under the check about it', async () => {
    const nice = check('nice', ['DEM-NICE'], async (peer) => void (await peer.verify(ping('a'))));
    const both = check('both', ['DEM-PONG'], async (peer) => {
      await peer.verify(ping('a'), { rules: [rule('DEM-NICE', { nice: true })] });
      await peer.verify(ping('text'));
    });
    expect((await simulate([nice, both], { handle })).outcomes).toEqual({ nice: 'DEM-NICE', both: 'DEM-PONG' });
  });
});

describe('a shortened wait', () => {
  const deaf = ['a', 'b', 'c'].map((id) => ({ ...sends([`silent ${id}`]), id }));

  test('never fails a reply that comes within the timeout', async () => {
    const { outcomes } = await simulate([...deaf, sends(['slow'])], { handle });
    expect(outcomes.own).toBe('pass');
  });

  test('never takes a server for dead that has become slow', async () => {
    let silences = 0;
    const slowsDown = (request, client) => {
      if (request.text.startsWith('silent')) silences++;
      else client.server.clock.after(silences > 6 ? TIMEOUT_MS - 100 : 0, () => client.send(pongTo(request)));
    };
    const { failures, outcomes } = await simulate([...deaf, sends(['silent']), { ...sends(['a']), id: 'last' }], {
      handle: slowsDown,
    });
    expect([failures.filter(({ crashed }) => crashed), outcomes.last]).toEqual([[], 'pass']);
  });
});

test('a repeat that meets a changed state does not replace the first failure', async () => {
  let count = 0;
  const counts = (request, client) =>
    request.text === 'count' ? client.send(pongTo(ping(String(++count)))) : handle(request, client);
  const body = async (peer) => {
    peer.expect(await peer.ask(ping('count')), { text: '1' });
    await peer.verify(ping('text'));
  };
  const { failures } = await simulate([check('own', ['DEM-PONG'], forAll({ edges: [1] }, body))], { handle: counts });
  expect(failures).toMatchObject([{ defect: 'answer 2 to ping: a reply that is wrong at /text' }]);
});
