import { expect, test } from 'vitest';
import { ping, simulate, TIMEOUT_MS } from '../../../../test/simulation/run.js';
import { type Behaviour, pongTo } from '../../../../test/simulation/server.js';
import { check } from '../../../checks/check.js';

async function countConnections(wanted: number, handle: Behaviour['handle']) {
  let count = 0;
  const checks = [
    check('counts', ['DEM-PONG'], async (peer) => {
      count = await peer.connections(wanted);
    }),
  ];
  await simulate(checks, { handle, suite: { checks } });
  return count;
}

test.each([2, 3, 4, 5, 6])('a server that stands still once, at request %i, has shown no limit', async (nth) => {
  let requests = 0;
  let wakesAt = 0;
  const count = await countConnections(3, (request, client) => {
    const { clock } = client.server;
    if (++requests === nth) wakesAt = clock.now() + 1.5 * TIMEOUT_MS;
    clock.after(Math.max(0, wakesAt - clock.now()), () => client.send(pongTo(request)));
  });
  expect(count).toBe(3);
});

test.each([1, 2])('a server with %i workers, which keeps the others waiting, has shown its limit', async (workers) => {
  const count = await countConnections(3, function serve(request, client) {
    const { clients, clock } = client.server;
    if (clients.filter(({ isOpen }) => isOpen).indexOf(client) < workers) client.send(pongTo(request));
    else clock.after(10, () => serve(request, client));
  });
  expect(count).toBe(workers);
});

test('a server that looks at a new connection only after a request on the old one has shown its limit', async () => {
  const count = await countConnections(2, (request, client) => {
    const { clients, clock } = client.server;
    const first = clients.find(({ isOpen }) => isOpen);
    const asked = first?.writes.length;
    const waitForTurn = () => {
      if (first?.isOpen && first !== client && first.writes.length === asked) clock.after(10, waitForTurn);
      else client.send(pongTo(request));
    };
    waitForTurn();
  });
  expect(count).toBe(1);
});

test.each([
  ['spread its cases', { latencyMs: 100 }],
  ['play them in the background', { waits: true }],
])('a server that is found dead as the kit counts connections to %s has failed', async (_, { latencyMs, waits }) => {
  const asks = (text: string) => async (peer) => void (await peer.verify(ping(text)));
  const checks = [
    check('kills', ['COM-ISOLATED'], asks('last words'), { exclusive: true }),
    check('later', ['DEM-PONG'], asks('a'), { waits }),
    check('last', ['DEM-OTHER'], asks('b')),
  ];
  const handle = (request, client) => {
    client.send(pongTo(request));
    if (request.text === 'last words') client.server.die();
  };
  const { failures } = await simulate(checks, { handle, latencyMs });
  expect(failures).toMatchObject([{ requirement: 'COM-SURVIVE', crashed: true }]);
});

test('a close on a reused connection has shown no limit, once the server is known to keep none', async () => {
  const counts = [];
  const counting = (id: string) => check(id, ['DEM-PONG'], async (peer) => void counts.push(await peer.connections(2)));
  const asksTwice = async (peer) => {
    for (const text of 'ab') await peer.verify(ping(text), { as: 'COM-KEEP-OPEN' });
  };
  const handle = (request, client) => (client.writes.length > 1 ? client.close() : client.send(pongTo(request)));
  await simulate([counting('before'), check('twice', ['COM-KEEP-OPEN'], asksTwice), counting('after')], { handle });
  expect(counts).toEqual([1, 2]);
});
