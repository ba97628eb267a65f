import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { freePort } from '../../kit/transport/listener.js';
import { scratchFolder, writeFiles } from '../scratch-project.js';
import { findServer, protocols } from '../servers/index.js';
import { startCommand } from '../servers/standalone.js';
import { BROKEN, conformance, deadAddress, FINDS_IT, judged, SHORT, serve, statuses } from './command.js';

const verdicts = (runs: { name?: string; verdict: string }[]) => runs.map(({ name, verdict }) => `${name} ${verdict}`);

test('targets that are dead, hang or cannot start do not stop the others', async () => {
  const targets = [
    { name: 'hangs', target: await serve('never-answers') },
    { name: 'dead', target: await deadAddress() },
    { name: 'exits', start: 'exit 3 {port}' },
    { name: 'lost', start: './server {port}', cwd: 'missing' },
    { name: 'broken', target: await serve(BROKEN) },
    { name: 'correct', target: await serve('correct') },
  ];
  const cwd = scratchFolder({ 'class.yaml': { targets } });
  const { code, runs } = await judged(['--targets', 'class.yaml', ...SHORT, '--csv', 'class.csv'], { cwd });
  expect(verdicts(runs).join()).toBe('hangs fail,dead error,exits error,lost error,broken fail,correct pass');
  expect(runs[3]?.message).toBe('There is no folder "missing" to start the server in.');
  expect(readFileSync(join(cwd, 'class.csv'), 'utf8').trimEnd().split('\n')).toHaveLength(7);
  expect(code).toBe(2);
});

test('servers that need the same port take turns', async () => {
  const cwd = scratchFolder();
  const port = await freePort();
  const start = (name: string) => startCommand(findServer('hypotenuse', name), cwd);
  const targets = [
    { name: 'a', target: port, start: start('correct') },
    { name: 'b', target: `127.0.0.1:${port}`, start: start(BROKEN) },
  ];
  writeFiles(cwd, { 'class.yaml': { targets } });
  expect(verdicts((await judged(['--targets', 'class.yaml', ...SHORT], { cwd })).runs)).toEqual(['a pass', 'b fail']);
});

test('shards hold each target once, and their reports merge', async () => {
  const names = ['correct', BROKEN, 'pretty-prints'];
  const targets = await Promise.all(names.map(async (name) => ({ name, target: await serve(name) })));
  const cwd = scratchFolder({ 'class.yaml': { targets } });
  const shard = (at: number) =>
    conformance(['--targets', 'class.yaml', ...SHORT, '--shard', `${at}/2`, '--json', `${at}.json`], { cwd });
  expect([(await shard(1)).code, (await shard(2)).code]).toEqual([0, 1]);
  const { code, runs } = await judged(['report', '1.json', '2.json'], { cwd });
  expect([code, verdicts(runs)]).toEqual([1, ['correct pass', 'pretty-prints pass', `${BROKEN} fail`]]);
});

test('--reference tests every protocol, or those that the selection fits', async () => {
  const all = await judged(['--reference', '--only', 'basics/answers', '--option', 'token=secret']);
  expect([all.code, all.runs.map((run) => run.protocol)]).toEqual([0, protocols.toSorted()]);
  const some = await judged(['--reference', '--only', 'HYP-RESULT', '--only', 'LIN-ECHO', '--runs', '1']);
  expect([some.code, some.runs.map((run) => run.protocol)]).toEqual([0, ['hypotenuse', 'line-echo']]);
});

test('with detection, a glob need fit only some of the targets, but must fit one', async () => {
  const both = ['--target', await serve('correct'), '--target', await serve('correct', 'line-echo'), '--runs', '1'];
  const each = await judged([...both, '--only', FINDS_IT, '--only', 'lines/crlf']);
  expect([each.code, each.runs.map(statuses)]).toEqual([0, [{ [FINDS_IT]: 'pass' }, { 'lines/crlf': 'pass' }]]);

  const one = await judged([...both, '--only', FINDS_IT]);
  expect([one.code, one.runs.length]).toEqual([0, 1]);
  expect(one.stderr).toContain('is left out: no check of line-echo is selected');

  const idle = await conformance([...both, '--only', FINDS_IT, '--only', 'JRR-NAME']);
  expect([idle.code, idle.stdout]).toEqual([2, expect.stringContaining('--only "JRR-NAME" selects no check')]);
});
