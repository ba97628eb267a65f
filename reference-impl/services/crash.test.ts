import { integer, sample } from 'fast-check';
import { ConnectionError } from 'tcp-conformance/reference';
import { expect, test } from 'vitest';
import { at, failureOf, gate } from '../../test/reference-harness.js';
import { serverProcess } from '../../test/reference-process.js';
import { scratchFolder } from '../../test/scratch-project.js';
import { connect, serve } from './index.js';

const KILLS = 50;
const WRITERS = 3;
/** Each writer has this many entries on their way, so that the server has work when the kill comes. */
const BURST = 4;

test(`${KILLS} kills at random moments during writes lose no acknowledged entry`, async () => {
  const data = scratchFolder();
  let acknowledged = [];

  async function restart() {
    const server = await serverProcess('services', { data });
    const clients = await Promise.all(
      Array.from({ length: WRITERS }, () => connect({ ...at(server), timeoutMs: 60_000 })),
    );
    const board = await clients[0].viewBoard();
    expect(board.slice(0, acknowledged.length)).toEqual(acknowledged);
    acknowledged = board;
    return { server, clients };
  }

  const moments = sample(integer({ min: 0, max: 2999 }), { seed: 3, numRuns: KILLS, unbiased: true });
  for (const [round, moment] of moments.entries()) {
    const { server, clients } = await restart();
    const due = gate();
    let burstsToGo = WRITERS + 1 + (moment % 3);
    const writers = clients.map(async (client, writer) => {
      let count = 0;
      async function add() {
        const board = await client.addStory(`${round}.${writer}.${count++}`, 'é');
        if (board.length > acknowledged.length) acknowledged = board;
      }
      for (;;) {
        const burst = Promise.all(Array.from({ length: BURST }, add));
        if (--burstsToGo === 0) due.open();
        await burst;
      }
    });
    const outcomes = Promise.allSettled(writers);
    await Promise.race([due.passed, outcomes]);
    // A timer could not aim within a millisecond.
    for (const until = performance.now() + moment / 1000; performance.now() < until; );
    await server.kill();
    for (const { reason } of await outcomes) expect(reason).toBeInstanceOf(ConnectionError);
  }
  await restart();
  expect(acknowledged.length).toBeGreaterThanOrEqual(KILLS * BURST);
});

test('a server in another process keeps the folder until it is killed', async () => {
  const data = scratchFolder();
  const first = await serverProcess('services', { data });
  expect((await failureOf(serve({ data }))).message).toContain('Another server is using the data folder');
  await first.kill();
  await (await serve({ data })).stop();
});
