import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { conformance, judged, listening } from '../../test/cli/command.js';
import { rowsToTest } from '../../test/sample.js';
import { scratchFolder } from '../../test/scratch-project.js';
import { FRAMING_CHOICES } from './init/framings.js';

/** Far from any node_modules, under a path with spaces, an accent and a percent sign. */
async function newProject(...flags: string[]): Promise<string> {
  const folder = join(scratchFolder(), 'Mon Été');
  expect(await conformance(['init', folder, ...flags])).toMatchObject({ code: 0, stderr: '' });
  return folder;
}

const framings = rowsToTest(Object.keys(FRAMING_CHOICES), ['length-prefix']);

test.each(framings)('a project framed by %s passes without a warning', async (framing) => {
  const folder = await newProject('--framing', framing);
  const { code, stderr, runs } = await judged(['--protocol', folder, '--reference', '--strict', '--runs', '10']);
  expect(code, stderr).toBe(0);
  const passed = runs[0]?.checks.filter(({ status }) => status === 'pass').map(({ id }) => id);
  expect(passed).toEqual(expect.arrayContaining(['valid/echo', 'errors/unknown-operation', 'transcripts/hello']));
});

test.each([
  ['binary', ['valid/count', 'errors/bad-checksum', 'errors/reserved-bit', 'errors/wrong-length']],
  ['text', ['valid/add/letter-case', 'errors/missing-member/add', 'errors/ill-formed-text', 'errors/wrong-length']],
])('a project with a %s layout passes without a warning', async (layout, checks) => {
  const cwd = await newProject('--layout', layout);
  expect(await conformance(['generate', '--check'], { cwd })).toMatchObject({ code: 0, stderr: '' });
  const { code, stderr, runs } = await judged(['--reference', '--strict', '--runs', '10'], { cwd });
  expect(code, stderr).toBe(0);
  const passed = runs[0]?.checks.filter(({ status }) => status === 'pass').map(({ id }) => id);
  expect(passed).toEqual(expect.arrayContaining([...checks, 'errors/unknown-operation', 'transcripts/hello']));
});

describe('in a new project', () => {
  test('generate, list and docs work', async () => {
    const cwd = await newProject();
    expect(await conformance(['generate', '--check'], { cwd })).toMatchObject({ code: 0, stderr: '' });
    expect((await conformance(['list'], { cwd })).stdout).toContain('mon-ete');
    expect((await conformance(['list', 'mon-ete'], { cwd })).stdout).toMatch(/valid\/echo +MON-ECHO/);
    expect((await conformance(['docs', '--out', 'my site'], { cwd })).code).toBe(0);
    const pages = readdirSync(join(cwd, 'my site'), { recursive: true }).filter((name) => `${name}`.endsWith('.html'));
    expect(pages.map((name) => readFileSync(join(cwd, 'my site', `${name}`), 'utf8')).join()).toContain('MON-ECHO');
  });

  test.each([
    ['delimiter', { type: 'echo', text: 'é' }],
    ['fields', { code: 1, text: 'é' }],
  ])('serve, call and detection work with the framing %s', async (framing, request) => {
    const cwd = await newProject('--framing', framing);
    const { address } = await listening(['serve', 'mon-ete', '--port', '0'], { cwd });
    const called = await conformance(['call', cwd, '--target', address, JSON.stringify(request)]);
    expect([called.code, JSON.parse(called.stdout).text]).toEqual([0, 'é']);
    const { code, runs } = await judged(['--target', address, '--only', 'valid/*'], { cwd });
    expect([code, runs[0]?.protocol]).toEqual([0, 'mon-ete']);
  });

  test('a second protocol joins the first, and each command that init prints is for the new one', async () => {
    const cwd = await newProject();
    const readme = readFileSync(join(cwd, 'README.md'), 'utf8');
    expect(readme).toMatch(/needs Node [\d.]+ or newer/);
    const { stdout } = await conformance(['init', '.', '--id', 'second'], { cwd });
    expect(stdout).toContain('--protocol ./spec/second --reference');
    expect(readFileSync(join(cwd, 'README.md'), 'utf8')).toBe(readme);
    const { code, runs } = await judged(['--reference', '--only', 'valid/*'], { cwd });
    expect([code, runs.map(({ protocol }) => protocol)]).toEqual([0, ['mon-ete', 'second']]);
  });
});

test.each([
  ['a protocol of that id', { 'a/schemas/a/mine.json': '{}' }, [], 'exists, so nothing was written'],
  ['a file in place of a folder', { 'a/suites': 'mine' }, [], 'exists, so nothing was written'],
  ['a file in place of the project', { a: 'mine' }, [], 'is a file'],
  ['an unknown framing', {}, ['--framing', 'netstrings'], 'Did you mean "netstring"?'],
  ['an unknown layout', {}, ['--layout', 'bin'], 'Did you mean "binary"?'],
  ['a layout with a framing', {}, ['--layout', 'text', '--framing', 'varint'], 'cannot be used with'],
  ['a bad id', {}, ['--id', 'My Own'], 'such as "my-own"'],
  ['a reserved id', {}, ['--id', 'common'], 'is reserved'],
])('%s is refused, and nothing is written', async (_, files, flags, message) => {
  const cwd = scratchFolder(files);
  const before = readdirSync(cwd, { recursive: true });
  const { code, stderr } = await conformance(['init', 'a', ...flags], { cwd });
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(readdirSync(cwd, { recursive: true })).toEqual(before);
});

test('a link in place of the README is not written through', async () => {
  const cwd = scratchFolder();
  symlinkSync('elsewhere', join(cwd, 'README.md'));
  expect((await conformance(['init', '.', '--id', 'a'], { cwd })).code).toBe(0);
  expect(existsSync(join(cwd, 'elsewhere'))).toBe(false);
});
