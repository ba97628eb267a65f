// npm run fuzz -- [--seed N] [--seconds N]
import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { Command, InvalidArgumentError } from 'commander';

function wholeNumber(text) {
  if (!/^[1-9]\d{0,9}$/.test(text)) throw new InvalidArgumentError('It must be a whole number above 0.');
  return Number(text);
}

const { seed = randomInt(1, 2 ** 31), seconds } = new Command('npm run fuzz --')
  .option('--seed <n>', 'the seed of an earlier run (default: a new one)', wholeNumber)
  .option('--seconds <n>', 'the time for all decoders together', wholeNumber, 60)
  .parse()
  .opts();

console.log(`To repeat this run: npm run fuzz -- --seed ${seed} --seconds ${seconds}`);
const { status } = spawnSync(
  process.execPath,
  ['node_modules/vitest/vitest.mjs', 'run', '--project=unit', 'test/fuzz/'],
  {
    cwd: fileURLToPath(new URL('../..', import.meta.url)),
    env: { ...process.env, FUZZ_SEED: String(seed), FUZZ_SECONDS: String(seconds) },
    stdio: 'inherit',
  },
);
process.exitCode = status ?? 1;
