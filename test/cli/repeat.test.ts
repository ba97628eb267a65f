import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { rowsToTest } from '../sample.js';
import { scratchFolder, writeFiles } from '../scratch-project.js';
import { CONFORMANCE, shellQuote } from '../servers/command.js';
import { findServer } from '../servers/index.js';
import { startCommand } from '../servers/standalone.js';
import { BROKEN, conformance, FINDS_IT, judged, launch, serve } from './command.js';

/** Runs a printed command in a shell, where `npx conformance` is this build. */
async function paste(command: string | undefined, cwd: string) {
  const bin = scratchFolder({ npx: `#!/bin/sh\nshift\nexec node ${shellQuote(CONFORMANCE)} "$@"\n` });
  chmodSync(join(bin, 'npx'), 0o755);
  const env = { PATH: `${bin}${delimiter}${process.env.PATH}` };
  const { code, stdout } = await launch('sh', ['-c', `${command} --json -`], { cwd, env }).ended;
  return { code, checks: JSON.parse(stdout).runs[0].checks };
}

const SERVERS = [
  ['hypotenuse', 'result-as-float32'],
  ['hypotenuse', 'one-read-is-one-message'],
  ['hypotenuse', 'drops-what-follows-the-first-message'],
  ['services', 'fails-on-unknown-members'],
  ['ideal', 'replies-twice'],
  ['reaper', 'fails-on-unknown-members'],
  ['jrr', 'closes-after-one-message'],
  ['sysinfo', 'one-read-is-one-message'],
  ['line-echo', 'buffer-of-8-kib'],
];

test.each(rowsToTest(SERVERS, SERVERS.slice(0, 2)))(
  'a failure of the %s server that %s repeats, by its command and by its transcript',
  async (protocol, name) => {
    const cwd = scratchFolder();
    const requirement = findServer(protocol, name).breaks ?? '';
    // The pause inside a split message follows the server's latency. A busy machine can sleep through a short one.
    const quirks = requirement === 'COM-SPLIT' ? { delayMs: 50 } : {};
    const [broken, correct] = [await serve(name, protocol, quirks), await serve('correct', protocol)];
    const flags = ['--protocol', protocol, '--only', requirement, '--strict', '--timeout', '700', '--seed', '5'];
    const { runs } = await judged(['--target', broken, ...flags, '--save-failures', 'saved'], { cwd });
    const found = runs[0]?.checks.find((check) => check.failure?.requirement === requirement);

    const again = await paste(found?.reproduce, cwd);
    expect(again).toMatchObject({ code: 1, checks: [{ id: found?.id, failure: { requirement } }] });

    const [saved = ''] = readdirSync(join(cwd, 'saved'));
    const replay = ['replay', join('saved', saved), '--strict', '--target'];
    expect((await conformance([...replay, broken, '--timeout', '700'], { cwd })).code).toBe(1);
    expect((await conformance([...replay, correct], { cwd })).code).toBe(0);
  },
);

test('the command for a crash starts the server again, in its folder, whatever the configuration says', async () => {
  const cwd = scratchFolder({ "ada's/.keep": '', 'conformance.yaml': 'targets: class.yaml\nskip: "*"\n' });
  const start = `test -f .keep && ${startCommand(findServer('hypotenuse', 'dies-on-a-reset'), cwd)}`;
  writeFiles(cwd, { 'class.yaml': { targets: [{ name: 'ada', start, cwd: "ada's", protocol: 'hypotenuse' }] } });
  const { runs } = await judged(['--only', 'survival/leave-by-reset', '--skip', 'size'], { cwd });
  const again = await paste(runs[0]?.checks[0]?.reproduce, cwd);
  expect(again).toMatchObject({ code: 1, checks: [{ failure: { crashed: true } }] });
});

test('the command is the same in each report, and repeats a script of several lines in its folder', async () => {
  const folder = "-a'\t{port}";
  const cwd = scratchFolder({ [`${folder}/.keep`]: '' });
  const server = startCommand(findServer('hypotenuse', BROKEN), cwd);
  const start = `# It's 100% ours!\nsleep 0 &\necho "\u001b[1m##[group]" '\\n'\ntest -f .keep && ${server}\n`;
  writeFiles(cwd, { 'a.yaml': { start, cwd: folder, protocol: 'hypotenuse', only: FINDS_IT } });
  const { runs, stderr } = await judged(['--config', 'a.yaml', '--markdown', 'r.md'], { cwd });
  const command = runs[0]?.checks[0]?.reproduce;
  expect(stderr).toContain(`reproduce ${command}\n`);
  expect(readFileSync(join(cwd, 'r.md'), 'utf8')).toContain(`reproduce ${command}\n`);
  expect(await paste(command, cwd)).toMatchObject({ code: 1, checks: [{ id: FINDS_IT, status: 'fail' }] });
});
