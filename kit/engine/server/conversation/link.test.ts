import { expect, test } from 'vitest';
import { ping, simulate, TIMEOUT_MS } from '../../../../test/simulation/run.js';
import { pongTo } from '../../../../test/simulation/server.js';
import { check } from '../../../checks/check.js';

const conversation = (body) => [check('own', ['DEM-PONG'], body)];

test('two asks at once share one connection, and each gets its own answer', async () => {
  const answers = [];
  const { outcomes, server } = await simulate(
    conversation(async (peer) => answers.push(...(await Promise.all([peer.ask(ping('a')), peer.ask(ping('b'))])))),
  );
  expect(outcomes).toEqual({ own: 'pass' });
  expect(server.clients[0].writes.slice(1)).toEqual([[ping('a')], [ping('b')]]);
  expect(answers).toMatchObject([{ value: { text: 'a' } }, { value: { text: 'b' } }]);
});

test('where replies have ids, a later request may be answered first', async () => {
  const order = [];
  const verify = (peer, text) => peer.verify(ping(text, 1)).then(() => order.push(text));
  const { outcomes } = await simulate(
    conversation((peer) => Promise.all([verify(peer, 'slow'), verify(peer, 'quick')])),
    {
      ids: true,
      handle: (request, client) =>
        client.server.clock.after(request.text === 'slow' ? 50 : 0, () => client.send(pongTo(request))),
    },
  );
  expect([outcomes, order]).toEqual([{ own: 'pass' }, ['quick', 'slow']]);
});

test('one of two asks that gets no answer times out, and fails the check', async () => {
  const { failures } = await simulate(
    conversation((peer) => Promise.all([peer.verify(ping('a', 1)), peer.verify(ping('lost', 1))])),
    { ids: true, handle: (request, client) => request.text === 'lost' || client.send(pongTo(request)) },
  );
  expect(failures).toMatchObject([{ requirement: 'DEM-PONG', actual: expect.stringMatching(/^no reply within/) }]);
  expect(Number(/\d+/.exec(failures[0].actual))).toBeGreaterThanOrEqual(TIMEOUT_MS);
});

test('no request is written into the pause of one that is split', async () => {
  const { outcomes, server } = await simulate(
    conversation((peer) => Promise.all([peer.verify(ping('split'), { cuts: () => [5] }), peer.verify(ping('whole'))])),
  );
  expect(outcomes).toEqual({ own: 'pass' });
  expect(server.writes.slice(1, 4)).toEqual([[], [ping('split')], [ping('whole')]]);
});

test('a proof of silence waits for the asks before it', async () => {
  const { outcomes } = await simulate(conversation((peer) => Promise.all([peer.ask(ping('a')), peer.expectSilence()])));
  expect(outcomes).toEqual({ own: 'pass' });
});
