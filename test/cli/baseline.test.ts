import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../scratch-project.js';
import { BROKEN, conformance, deadAddress, FINDS_IT, judged, SHORT, serve, statuses } from './command.js';

const BASELINE = ['--baseline', 'known.yaml'];
const UPDATE = [...BASELINE, '--update-baseline'];

test('a baseline is written, explained, obeyed, and outgrown', async () => {
  const cwd = scratchFolder();
  const path = join(cwd, 'known.yaml');
  const [broken, mended] = [await serve(BROKEN), await serve('correct')];
  const against = (target: string, flags: string[]) => judged(['--target', target, ...SHORT, ...flags], { cwd });

  expect((await against(broken, UPDATE)).code).toBe(0);
  writeFileSync(path, readFileSync(path, 'utf8').replace('reason: ""', 'reason: Old clients rely on it.'));
  const known = await against(broken, BASELINE);
  expect(known.runs[0]?.checks.at(-1)).toMatchObject({ status: 'known', reason: 'Old clients rely on it.' });
  expect(known.code).toBe(0);

  const worse = await against(await serve('prints-six-decimals'), BASELINE);
  expect([worse.code, statuses(worse.runs[0])['sides/result']]).toEqual([1, 'fail']);

  const stale = await against(mended, BASELINE);
  expect([stale.code, stale.runs[0]?.staleBaseline]).toEqual([
    1,
    expect.arrayContaining([{ check: FINDS_IT, defect: expect.any(String), cause: 'passes' }]),
  ]);
  expect((await against(mended, UPDATE)).code).toBe(0);
  expect(readFileSync(path, 'utf8')).toMatch(/^known:\s+\[\]$/m);
  expect(readdirSync(cwd)).toEqual(['known.yaml']);
});

test('an entry that names no check fails the run, and one that was not selected does not', async () => {
  const entries = ['sides/gone', 'sides/negative'].map((check) => ({ check, protocol: 'hypotenuse' }));
  const cwd = scratchFolder({ 'known.yaml': { formatVersion: 1, known: entries } });
  const { code, runs } = await judged(['--target', await serve('correct'), '--only', 'basics', ...BASELINE], { cwd });
  expect([code, runs[0]?.staleBaseline]).toEqual([1, [{ check: 'sides/gone', cause: 'no-such-check' }]]);
});

test('a run without a verdict writes no baseline', async () => {
  const cwd = scratchFolder();
  expect((await conformance(['--target', await deadAddress(), ...SHORT, ...UPDATE], { cwd })).code).toBe(2);
  expect(existsSync(join(cwd, 'known.yaml'))).toBe(false);
});

test('a known crash does not excuse what it kept from running', async () => {
  const target = await serve('dies-on-bad-json');
  const flags = ['--protocol', 'hypotenuse', '--only', 'errors', '--runs', '1', ...UPDATE];
  const { code, runs, stderr } = await judged(['--target', target, ...flags], { cwd: scratchFolder() });
  expect(Object.values(statuses(runs[0]))).toEqual(expect.arrayContaining(['known', 'not-run']));
  expect(stderr).toContain('was not tested to the end');
  expect(code).toBe(1);
});

test('with several targets, each entry is for the target that needs it', async () => {
  const cwd = scratchFolder();
  const broken = await serve(BROKEN);
  const both = ['--target', broken, '--target', await serve('correct'), ...SHORT];
  await conformance([...both, ...UPDATE], { cwd });
  expect(readFileSync(join(cwd, 'known.yaml'), 'utf8')).toContain(`target: ${broken}`);
  expect((await conformance([...both, ...BASELINE], { cwd })).code).toBe(0);
  expect((await conformance(['--target', await serve(BROKEN), ...SHORT, ...BASELINE], { cwd })).code).toBe(1);
});

test('a replay obeys a baseline, and leaves the entries of the suite alone', async () => {
  const cwd = scratchFolder();
  const target = ['--target', await serve(BROKEN)];
  await conformance([...target, ...SHORT, ...UPDATE, '--save-failures', 'saved'], { cwd });
  const replay = ['replay', join('saved', readdirSync(join(cwd, 'saved'))[0] ?? ''), ...target];
  expect((await conformance([...replay, ...BASELINE], { cwd })).code).toBe(1);
  expect((await conformance([...replay, ...UPDATE], { cwd })).code).toBe(0);
  expect(readFileSync(join(cwd, 'known.yaml'), 'utf8')).toContain(`check: ${FINDS_IT}\n`);
});

test('a baseline holds under other seeds and ports, and an update then changes nothing', async () => {
  const cwd = scratchFolder();
  const against = async (seed: string, flags: string[]) =>
    (await conformance(['--target', await serve(BROKEN), ...SHORT, '--seed', seed, ...flags], { cwd })).code;
  await against('1', UPDATE);
  const written = readFileSync(join(cwd, 'known.yaml'), 'utf8');
  expect(written).toMatch(/^ {4}defect: .+\n.*\n {4}edges:\n {6}[0-9a-f]{8}: /m);
  expect([await against('2', BASELINE), await against('3', UPDATE)]).toEqual([0, 0]);
  expect(readFileSync(join(cwd, 'known.yaml'), 'utf8')).toBe(written);
});
