// `npm run test:seeds [COUNT]`: every legal server of the table under that many seeds, with a worker on every core.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { createJiti } from 'jiti';

/** In each worker. Enough to keep its core busy while some runs wait. */
const AT_ONCE = 8;

const [seeds = 50, worker] = process.argv.slice(2).map(Number);
const workers = availableParallelism();

async function work() {
  const { runSuite } = await import('../../dist/index.js');
  const { listen, servers } = await createJiti(import.meta.url).import('./index.ts');
  const legal = servers.filter(({ breaks, start }) => !breaks && !start);
  const own = Array.from({ length: seeds }, (_, at) => at + 1).filter((seed) => seed % workers === worker);
  const turns = own.flatMap((seed) => legal.map((server) => ({ seed, server })));
  const tally = { servers: legal.length, runs: turns.length, wrong: 0 };
  const play = async () => {
    for (let turn = turns.shift(); turn; turn = turns.shift()) {
      const { protocol, name, options, tlsInsecure, warns = [] } = turn.server;
      const { port, stop } = await listen(turn.server);
      const run = await runSuite({
        protocol,
        options,
        tlsInsecure,
        target: `127.0.0.1:${port}`,
        seed: turn.seed,
      }).finally(stop);
      const wrong = run.checks.filter(
        ({ status, failure }) => failure && (status === 'fail' || !warns.includes(failure.requirement)),
      );
      if (run.verdict === 'pass' && wrong.length === 0) continue;
      tally.wrong++;
      console.log(`${protocol} ${name}, seed ${turn.seed}: ${run.message ?? ''}`);
      for (const { id, failure } of wrong)
        console.log(`  ${id}: ${JSON.stringify({ ...failure, conversation: undefined, transcript: undefined })}`);
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, play));
  process.send(tally, () => process.exit());
}

async function gather() {
  const tallies = await Promise.all(
    Array.from(
      { length: workers },
      async (_, at) => (await once(fork(fileURLToPath(import.meta.url), [seeds, at]), 'message'))[0],
    ),
  );
  const sum = (key) => tallies.reduce((total, tally) => total + tally[key], 0);
  console.log(
    `${tallies[0].servers} legal servers, ${sum('runs')} runs, ${sum('wrong')} with a false failure or warning`,
  );
  process.exitCode = sum('wrong') === 0 && sum('runs') > 0 ? 0 : 1;
}

await (worker === undefined ? gather() : work());
