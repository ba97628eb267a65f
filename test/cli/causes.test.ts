import { expect, test } from 'vitest';
import { scratchFolder } from '../scratch-project.js';
import { findServer } from '../servers/index.js';
import { startCommand } from '../servers/standalone.js';
import { BROKEN, conformance, judged, SHORT, serve, statuses } from './command.js';

test('one uncaught exception is one cause, with one command and few restarts', async () => {
  const start = startCommand(findServer('hypotenuse', 'dies-on-bad-json'), scratchFolder());
  const { runs, stderr } = await judged(['--protocol', 'hypotenuse', '--start', start, '--only', 'errors']);
  const failed = runs[0].checks.filter(({ status }) => status === 'fail').map(({ id }) => id);
  expect(failed).toHaveLength(5);
  expect(runs[0].causes).toMatchObject([{ summary: expect.stringMatching(/^a crash with Error at main.mjs:\d+$/) }]);
  expect(runs[0].causes[0].checks.toSorted()).toEqual(failed.toSorted());
  expect(stderr.match(/reproduce|Not prepared for bad-input/g)).toHaveLength(2);
  expect(stderr).toContain('restarted 3 times');
});

test('one short read is one cause, and a refusal is called a refusal', async () => {
  const target = await serve('one-read-is-one-message');
  const { stdout } = await conformance(['--protocol', 'hypotenuse', '--target', target, '--only', 'COM-SPLIT']);
  expect(stdout.match(/^FAIL {2}stream\S+/gm)).toEqual(['FAIL  stream/split-header']);
  expect(stdout).toMatch(/\n +the server refused the request\n/);
  expect(stdout).toMatch(/1\. COM-SPLIT .*\(fails 5 checks, blocks 1\)\n\n6 of \d\d checks: 5 failed, 1 skipped;/);
});

test('a bad request that is served is said not to be refused', async () => {
  const target = await serve('missing-b-is-zero');
  const { runs } = await judged(['--protocol', 'hypotenuse', '--target', target, '--only', 'HYP-ERR-MISSING']);
  expect(runs[0].checks.find(({ failure }) => failure).failure.actual).toMatch(
    /\nthe server did not refuse the request$/,
  );
});

test('a run that pnpm has started is repeated with pnpm', async () => {
  const env = { npm_config_user_agent: 'pnpm/12.0.0 npm/? node/v20.20.2' };
  const { runs } = await judged(['--target', await serve(BROKEN), ...SHORT], { env });
  expect(runs[0].causes[0].reproduce).toMatch(/^pnpm exec conformance --target /);
});

const SERVICES = ['--protocol', 'services', '--runs', '2', '--only', 'SVC-*'];

test('a server that lacks a required service scores less than one whose service is broken', async () => {
  const names = ['offers-no-storyboard', 'forgets-an-acknowledged-entry', 'correct'];
  const rows = await Promise.all(names.map(async (name) => `${name};${await serve(name, 'services')}`));
  const cwd = scratchFolder({ 'class.csv': ['Name;Target', ...rows].join('\r\n') });
  const { runs } = await judged([...SERVICES, '--targets', 'class.csv'], { cwd });
  const [lacking, broken, correct] = runs.map(({ score }) => score);
  expect([lacking < broken, broken < correct, correct]).toEqual([true, true, 1]);
  expect(runs[0].causes).toMatchObject([
    { requirements: ['SVC-ALL'], blocks: expect.arrayContaining(['storyboard/model']) },
  ]);
});

test('a service that is not required is neither tested nor scored, and one that is still counts', async () => {
  const run = async (services: string) =>
    (
      await judged([
        ...SERVICES,
        '--target',
        await serve('offers-no-storyboard', 'services'),
        '--option',
        `services=${services}`,
      ])
    ).runs[0];
  const [without, wanted] = await Promise.all([run('add, addmany'), run('add,storyboard')]);
  expect([without.verdict, without.score, wanted.verdict]).toEqual(['pass', 1, 'fail']);
  expect(statuses(without)).toMatchObject({ 'valid/add': 'pass', 'valid/echo': 'skip', 'offered/storyboard': 'skip' });
});

test.each([
  ['echo,ad', 'or several with commas between them, not "ad".'],
  ['storyboard', 'The options leave none of echo, add,'],
])('the services %j give no verdict', async (services, message) => {
  const { code, stderr } = await conformance([
    ...SERVICES,
    '--target',
    await serve('correct', 'services'),
    '--option',
    `services=${services}`,
  ]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});
