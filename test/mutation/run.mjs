// `npm run mutate [-- PROTOCOL... --resume]`: mutates the reference servers, with the suite as their only test.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { RUNS } from './scope.mjs';
import { readSurvivors, standing, tally } from './survivors.mjs';

const REACH_PERCENT = 95;
const COLUMNS = ['mutants', 'killed', 'equivalent', 'missed', 'unexplained'];

const words = process.argv.slice(2);
const resumes = words.includes('--resume');
const chosen = words.filter((word) => word !== '--resume');
const unknown = chosen.find((word) => !Object.hasOwn(RUNS, word));
if (unknown !== undefined) {
  console.error(`"${unknown}" is neither --resume nor a protocol. They are: ${Object.keys(RUNS).join(', ')}.`);
  process.exit(2);
}

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));
if (!existsSync('test/mutation/node_modules/@stryker-mutator/instrumenter')) {
  const install = ['ci', '--ignore-scripts', '--no-audit', '--no-fund'];
  execFileSync('npm', install, { cwd: 'test/mutation', stdio: 'inherit' });
}
const { campaign } = await import('./campaign.mjs');

const percentOf = ({ mutants, killed, equivalent }) => (100 * killed) / (mutants - equivalent);
const printRow = (label, cells) => console.log(label.padEnd(11) + cells.map((c) => `${c}`.padStart(12)).join(''));
const printCounts = (label, counts) =>
  printRow(label, [...COLUMNS.map((column) => counts[column]), `${percentOf(counts).toFixed(1)} %`]);

const total = Object.fromEntries(COLUMNS.map((column) => [column, 0]));
const problems = [];
printRow('', [...COLUMNS, 'score']);
for (const protocol of chosen.length > 0 ? chosen : Object.keys(RUNS)) {
  const kinds = readSurvivors(protocol);
  const isSettled = (name, fate) =>
    resumes && standing(fate, kinds.get(name)) === (kinds.has(name) ? 'equivalent' : 'killed');
  const onProgress = (done, all) => process.stderr.isTTY && process.stderr.write(`${protocol} ${done}/${all}\r`);
  const found = tally(await campaign(protocol, isSettled, onProgress), kinds);
  printCounts(protocol, found.counts);
  for (const column of COLUMNS) total[column] += found.counts[column];
  problems.push(...found.problems.map((problem) => `${protocol}: ${problem}`));
}
printCounts('all', total);

if (problems.length > 0) {
  console.log(`\n${problems.join('\n')}\n\nAdd a check, or bring test/mutation/survivors/ up to date.`);
  process.exitCode = 1;
}
if (chosen.length === 0 && percentOf(total) < REACH_PERCENT) {
  console.log(`\nThe score is below ${REACH_PERCENT} %.`);
  process.exitCode = 1;
}
