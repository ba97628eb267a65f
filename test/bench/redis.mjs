// A default run of the Redis suite, with a second Redis as its oracle. Needs a build, and Debian's redis-server.
import { startRedis } from '../examples/redis/server.mjs';
import { atMost, grouped, inTurns, pathOf, timeRun } from './command.mjs';

const ROUNDS = 5;
const GOAL_MS = 5000;

export async function measure() {
  const [target, oracle] = [await startRedis(), await startRedis()];
  const alone = ['--protocol', 'redis', '--target', target.target];
  const known = ['--baseline', pathOf('../../examples/redis/baselines/redis.yaml')];
  const compared = [...alone, '--oracle', oracle.target];
  const [whole, hearing] = await inTurns(
    ROUNDS,
    () => timeRun([...compared, ...known]),
    () => timeRun([...compared, '--skip', 'transcripts/inline/nul']),
  ).finally(() => Promise.all([target.stop(), oracle.stop()]));
  const detail = ({ ms, exchanges }) => `${grouped(ms)} ms for ${grouped(exchanges)} exchanges with the target`;
  return [
    atMost(1, 'Redis with an oracle, time against 5 s', whole.ms / GOAL_MS, detail(whole)),
    { measure: 'without the check at which Redis goes deaf', detail: detail(hearing) },
  ];
}
