import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../scratch-project.js';
import { CONFORMANCE, shellQuote } from '../servers/command.js';
import { findServer } from '../servers/index.js';
import { startCommand } from '../servers/standalone.js';
import { judged, launch, serve, statuses } from './command.js';

const commandFor = (name: string, protocol = 'hypotenuse'): string =>
  startCommand(findServer(protocol, name), scratchFolder());

const SHORT = ['--protocol', 'hypotenuse', '--only', 'basics'];

function isRunning(pid: number): boolean {
  try {
    // A zombie has ended, and waits only for a parent that a container may lack.
    return !/^\d+ \(.*\) Z/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

test('a server that starts slowly, behind wrappers, is tested and then ended with all that it started', async () => {
  const cwd = scratchFolder();
  const inner = `sleep 600 & echo $! > helper.pid; sleep 1; ${commandFor('correct')}`;
  const { code } = await judged([...SHORT, '--start', `sh -c ${shellQuote(inner)}`], { cwd });
  expect(code).toBe(0);
  await expect.poll(() => isRunning(Number(readFileSync(join(cwd, 'helper.pid'), 'utf8')))).toBe(false);
});

test('waiting for the start does not kill a server that exits on a connection without its header', async () => {
  const start = `sleep 0.5; ${commandFor('fragile', 'services')}`;
  const { code, runs } = await judged(['--only', 'basics', '--start', start]);
  expect([code, runs[0]?.protocol]).toEqual([0, 'services']);
  expect(runs[0]?.notes?.join()).not.toContain('restarted');
});

test('a port that is taken gives no verdict on the server that has it', async () => {
  const { code, runs } = await judged([...SHORT, '--target', await serve('correct'), '--start', 'sleep 600']);
  expect(code).toBe(2);
  expect(runs[0]?.message).toContain('already taken');
});

test.each([
  ['echo no such class >&2; exit 3; : {port}', /exited with code 3[\s\S]*no such class/],
  ['sleep 600; : {port}', /Nothing listened[\s\S]*--start-timeout/],
])('the command `%s` gives no verdict, and says why', async (start, message) => {
  const { code, runs } = await judged([...SHORT, '--start', start, '--start-timeout', '1000']);
  expect(code).toBe(2);
  expect(runs[0]?.message).toMatch(message);
});

test('without --start a crash ends the run, and with it every check is judged', async () => {
  const selection = ['--protocol', 'hypotenuse', '--only', 'survival'];
  const alone = await judged([...selection, '--target', await serve('dies-on-a-reset')]);
  const restarted = await judged([...selection, '--start', commandFor('dies-on-a-reset')]);
  expect([alone.code, restarted.code]).toEqual([1, 1]);
  expect(statuses(alone.runs[0])).toMatchObject({
    'survival/leave-mid-message': 'pass',
    'survival/leave-by-reset': 'fail',
    'survival/odd-payloads': 'not-run',
  });
  expect(statuses(restarted.runs[0])).toMatchObject({
    'survival/leave-by-reset': 'fail',
    'survival/odd-payloads': 'pass',
  });
  const crash = restarted.runs[0]?.checks.find(({ id }) => id === 'survival/leave-by-reset')?.failure;
  expect(crash?.input).toContain('resets the connection');
  expect(crash?.output).toContain('Not prepared for reset');
});

test('three runs with one seed pass on one board, and the crash check says how to turn it on', async () => {
  const target = await serve('correct', 'services');
  for (let run = 0; run < 3; run++) {
    const { code, runs } = await judged(['--protocol', 'services', '--target', target, '--only', 'storyboard']);
    expect([code, statuses(runs[0])['storyboard/model']]).toEqual([0, 'pass']);
    expect(runs[0]?.checks.find(({ id }) => id === 'storyboard/survives-a-crash')?.message).toContain('--start');
  }
});

/** Runs `command`, but `instead` first when the number of the start meets the test `nth`. */
const onStart = (nth: string, instead: string, command: string): string =>
  `echo {port} >> starts; if [ $(wc -l < starts) ${nth} ]; then ${instead}; fi; ${command}`;

const DURABILITY = ['--protocol', 'services', '--only', 'storyboard/survives-a-crash', '--start'];

test('a server that cannot start again after the crash has not kept its board', async () => {
  const start = onStart('-gt 1', 'echo board is corrupt; exit 1', commandFor('durable-one-at-a-time', 'services'));
  const { code, runs } = await judged([...DURABILITY, start], { cwd: scratchFolder() });
  expect(code).toBe(1);
  expect(runs[0]?.checks[0]?.failure).toMatchObject({ requirement: 'SVC-BOARD-DURABLE', output: 'board is corrupt' });
});

test('a server that cannot bind its old port gets another, and is not blamed', async () => {
  const cwd = scratchFolder();
  const start = onStart(
    '-eq 2',
    'echo Address already in use; exit 1',
    commandFor('durable-one-at-a-time', 'services'),
  );
  expect((await judged([...DURABILITY, start], { cwd })).code).toBe(0);
  const [first, second, third] = readFileSync(join(cwd, 'starts'), 'utf8').split('\n');
  expect([second === first, third === first]).toEqual([true, false]);
});

test('a port that only accepts and closes is waited for, with or without a protocol, up to --start-timeout', async () => {
  const start = ['--start', commandFor('behind-a-proxy-that-opens-first'), '--only', 'basics'];
  const [detected, impatient] = await Promise.all([
    judged(start),
    judged([...start, '--protocol', 'hypotenuse', '--start-timeout', '3000']),
  ]);
  expect([detected.code, impatient.code]).toEqual([0, 2]);
  expect(impatient.runs[0].message).toContain('--start-timeout allows longer');
});

test('a lack of descriptors is never held against the server', async () => {
  const command = [process.execPath, CONFORMANCE, '--protocol', 'hypotenuse', '--target', await serve('correct')];
  const limited = (most: number) => launch('sh', ['-c', `ulimit -n ${most}; exec "$@"`, 'sh', ...command], {}).ended;
  for (const most of [20, 21, 22, 23, 24]) {
    const { code, stdout, stderr } = await limited(most);
    if (code !== 0)
      expect([code, stdout + stderr]).toEqual([2, expect.stringContaining('run out of file descriptors')]);
  }
  expect((await limited(256)).code).toBe(0);
});
