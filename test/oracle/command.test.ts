import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { conformance, deadAddress, judged } from '../cli/command.js';
import { scratchFolder } from '../scratch-project.js';
import { RESET, storeProject } from './project.js';
import { startStore } from './server.mjs';

async function store(variant?: string): Promise<string> {
  const server = await startStore(variant);
  onTestFinished(server.stop);
  return server.address;
}

const comparing = async (variant: string, only: string) => [
  ...['--target', await store(variant), '--oracle', await store(), '--only', only, '--timeout', '5000'],
];

test('a difference is shown side by side, and its saved transcript needs no oracle', async () => {
  const cwd = storeProject();
  const reports = ['--save-failures', 'saved', '--markdown', 'report.md'];
  const { code, stdout } = await conformance(
    [...(await comparing('never-overwrites', 'oracle/sequences')), '--protocol', 'store', ...reports],
    { cwd },
  );

  expect(code).toBe(1);
  expect(stdout).toMatch(
    /request +\| oracle +\| target\n.*"put".*\n.*"put".*\n.*"get".* \| \{"ok":true,"value":.* \| \{"ok":true,"value":/,
  );
  expect(stdout).toMatch(/reproduce .*--oracle 127\.0\.0\.1:\d+/);
  expect(readFileSync(join(cwd, 'report.md'), 'utf8')).toContain('Compared with the oracle at');

  const [file = ''] = readdirSync(join(cwd, 'saved'), { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.yaml'),
  );
  const replayOn = async (variant: string) =>
    (await conformance(['replay', join('saved', file), '--target', await store(variant)], { cwd })).code;
  expect([await replayOn('never-overwrites'), await replayOn('usual')]).toEqual([1, 0]);
});

test('a baseline excuses a known difference, and no other', async () => {
  const [protocol, baseline] = [storeProject(), join(scratchFolder(), 'baseline.yaml')];
  const codeOf = async (variant: string, ...more: string[]) =>
    (
      await conformance([
        ...(await comparing(variant, 'oracle/operations/stamp')),
        '--protocol',
        protocol,
        '--baseline',
        baseline,
        ...more,
      ])
    ).code;

  await codeOf('has-another-kind', '--update-baseline');
  expect(await codeOf('has-another-kind')).toBe(0);
  expect(await codeOf('has-a-number-for-a-token')).toBe(1);
});

test('the configuration can name the oracle', async () => {
  const config = {
    formatVersion: 1,
    protocol: 'store',
    target: await store('sorts-words'),
    oracle: await store(),
    only: ['oracle/operations/split'],
  };
  const { code, runs } = await judged([], { cwd: storeProject({}, { 'conformance.yaml': config }) });

  expect([code, runs[0]?.oracle?.operations]).toEqual([
    1,
    [expect.objectContaining({ name: 'split', status: 'different' })],
  ]);
});

test('there is no verdict without a second server', async () => {
  const [protocol, target] = [storeProject(), await store()];
  const refusal = async (...more: string[]) => {
    const { code, stdout, stderr } = await conformance(['--protocol', protocol, '--target', target, ...more]);
    return `${code} ${stdout}${stderr}`;
  };

  expect(await refusal('--oracle', await deadAddress())).toMatch(
    /^2 .*no verdict without the oracle\. Cannot connect/s,
  );
  expect(await refusal('--oracle', target)).toMatch(/^2 .*The oracle and the target are both/s);
  expect(await refusal('--oracle-start', 'exit 7 # {port}')).toMatch(/^2 .*no verdict without the oracle\..*7/s);
  expect(await refusal('--only', 'oracle/sequences')).toMatch(/^2 .*needs an oracle/s);
});

test('targets that share an oracle take turns', async () => {
  const servers = [await startStore(), await startStore(), await startStore()];
  onTestFinished(() => servers.forEach(({ stop }) => void stop()));
  const [oracle, first, second] = servers;
  const targets = [first, second].flatMap(({ address }) => ['--target', address]);
  const only = ['--only', 'oracle/sequences', '--runs', '10', '--timeout', '5000'];
  const { code } = await conformance([
    '--protocol',
    storeProject(RESET),
    '--oracle',
    oracle.address,
    ...targets,
    ...only,
  ]);

  expect([code, first.times.at(-1) < second.times[0]]).toEqual([0, true]);
});
