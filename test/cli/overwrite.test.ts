import { linkSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder, scratchProject } from '../scratch-project.js';
import { conformance, deadAddress } from './command.js';

function project(): string {
  const folder = scratchProject({
    'conformance.yaml': '# Nothing yet.\n',
    'class.yaml': { targets: [{ name: 'ada', start: 'touch started; : {port}', protocol: 'demo' }] },
    'known.yaml': { formatVersion: 1 },
    'report.json': { formatVersion: 1, runs: [] },
    'old.html': 'An earlier report.',
    'suites/demo/index.ts': 'export default {};',
  });
  symlinkSync('class.yaml', join(folder, 'soft'));
  symlinkSync('new.json', join(folder, 'dangling'));
  linkSync(join(folder, 'class.yaml'), join(folder, 'hard'));
  linkSync(join(folder, 'old.html'), join(folder, 'twin.html'));
  return folder;
}

const contents = (folder: string): string[][] =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => statSync(join(folder, name), { throwIfNoEntry: false })?.isFile())
    .map((name) => [name, readFileSync(join(folder, name), 'utf8')]);

const RUN = '--targets class.yaml';
const PING = 'suites/demo/transcripts/ping.yaml';

test.each([
  [`${RUN} --json ./spec/../class.yaml`, 'would replace the targets file class.yaml'],
  [`${RUN} --junit soft`, '--junit to soft would replace the targets file'],
  [`${RUN} --csv hard`, '--csv to hard would replace the targets file'],
  [`${RUN} --html conformance.yaml`, 'would replace the configuration'],
  [`${RUN} --baseline conformance.yaml --update-baseline`, 'would replace the configuration'],
  [`${RUN} --baseline known.yaml --json known.yaml`, 'would replace the baseline'],
  [`${RUN} --markdown spec/demo/spec.md`, "would replace the project's file spec/demo/spec.md"],
  [`${RUN} --json schemas/demo/ping.json`, "would replace the project's file"],
  [`${RUN} --baseline new.json --update-baseline --json dangling`, '--update-baseline and --json both write'],
  [`${RUN} --html old.html --csv twin.html`, '--html and --csv both write'],
  [`${RUN} --json out --html out/r.html`, '--json to out: it is a folder'],
  [`replay ${PING} --target FREE --json ${PING}`, 'would replace the transcript'],
  ['client demo --start true --listen FREE --json suites/demo/index.ts', "would replace the project's file"],
  ['report report.json --json report.json', 'would replace the report report.json'],
  ['record demo --target FREE --out soft', 'exists, and is no transcript'],
])('`%s` is refused before anything runs', async (line, message) => {
  const cwd = project();
  const before = contents(cwd);
  const { code, stderr } = await conformance(line.replace('FREE', await deadAddress()).split(' '), { cwd });
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(contents(cwd)).toEqual(before);
});

test('the files of a project in another folder are inputs too, and an earlier report is none', async () => {
  const root = project();
  const run = ['--protocol', root, '--target', await deadAddress(), '--html'];
  const place = { cwd: scratchFolder() };
  expect((await conformance([...run, join(root, PING)], place)).stderr).toContain("would replace the project's file");
  await conformance([...run, join(root, 'old.html')], place);
  expect(readFileSync(join(root, 'old.html'), 'utf8')).toContain('NO VERDICT');
});
