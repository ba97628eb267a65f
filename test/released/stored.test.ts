// The release at commit 483b02d wrote the files in stored/, or read them as they are. They are never written again.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BROKEN, conformance, FINDS_IT, judged, listening, serve, statuses } from '../cli/command.js';
import { scratchFolder } from '../scratch-project.js';
import { CONFORMANCE } from '../servers/command.js';

function storedFiles(): string {
  const folder = scratchFolder();
  cpSync(new URL('stored', import.meta.url), folder, { recursive: true });
  return folder;
}

test('the configuration selects its checks, and the baseline excuses their failures', async () => {
  const { code, runs } = await judged(['--target', await serve(BROKEN)], { cwd: storedFiles() });
  expect([code, statuses(runs[0])]).toEqual([0, { [FINDS_IT]: 'known', 'transcripts/errors': 'known' }]);
});

test('the report is read whole, and a run today has each of its fields', async () => {
  const cwd = storedFiles();
  const stored = JSON.parse(readFileSync(join(cwd, 'report.json'), 'utf8'));
  const { code, runs } = await judged(['report', 'report.json'], { cwd });
  expect([code, runs]).toEqual([1, stored.runs]);

  const pathsOf = (value: unknown, path = ''): string[] =>
    typeof value === 'object' && value !== null
      ? Object.entries(value).flatMap(([key, part]) => pathsOf(part, `${path}/${Array.isArray(value) ? '*' : key}`))
      : [`${path} ${typeof value}`];
  const only = stored.runs[0].checks.flatMap(({ id }) => ['--only', id]);
  const today = await judged(['--target', await serve(BROKEN), '--protocol', 'hypotenuse', ...only]);
  expect(pathsOf(today.runs)).toEqual(expect.arrayContaining([...new Set(pathsOf(stored.runs))]));
});

test.each([
  [BROKEN, 1],
  ['correct', 0],
])('the saved failure replays against the server %s with exit code %i', async (server, code) => {
  const replay = ['replay', 'failure.yaml', '--no-config', '--target', await serve(server)];
  expect(await conformance(replay, { cwd: storedFiles() })).toMatchObject({ code });
});

test('the targets file starts its server', async () => {
  const place = { cwd: storedFiles(), env: { NODE: process.execPath, CONFORMANCE } };
  const { runs } = await judged(['--no-config', '--targets', 'targets.yaml', '--only', 'basics'], place);
  expect(runs).toMatchObject([{ name: 'Ann', verdict: 'pass' }]);
});

test("the project from init has no drift, and its reference server passes the project's suite", async () => {
  const cwd = join(storedFiles(), 'project');
  expect(await conformance(['generate', '--check'], { cwd })).toMatchObject({ code: 0, stderr: '' });
  const { code, runs } = await judged(['--reference', '--strict', '--runs', '5'], { cwd });
  expect([code, statuses(runs[0])]).toMatchObject([0, { 'valid/echo': 'pass', 'transcripts/hello': 'pass' }]);
});

test('the reference server opens the board with every entry', async () => {
  const { address } = await listening(['serve', 'services', '--port', '0', '--data', 'board'], { cwd: storedFiles() });
  const { stdout } = await conformance(['call', 'services', '--target', address, '{"type":"storyboard","view":true}']);
  expect(JSON.parse(stdout)).toMatchObject({
    users: ['Ann', 'Zoë 😀'],
    storyboard: ['Once upon a time', 'two\nlines'],
  });
});
