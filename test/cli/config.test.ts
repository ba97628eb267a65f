import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder, scratchProject, writeFiles } from '../scratch-project.js';
import { BROKEN, conformance, FINDS_IT, judged, serve, statuses } from './command.js';

test('conformance.yaml gives the defaults, and flags win', async () => {
  const config = {
    target: await serve('closes-after-an-error'),
    protocol: 'hypotenuse',
    only: 'errors/stays-open',
    seed: 7,
    strict: true,
    junit: 'out/junit.xml',
  };
  const cwd = scratchFolder({ 'conformance.yaml': config });
  const plain = await judged([], { cwd });
  expect([plain.code, plain.runs[0]?.seed, statuses(plain.runs[0])]).toEqual([1, 7, { 'errors/stays-open': 'warn' }]);
  expect(existsSync(join(cwd, 'out/junit.xml'))).toBe(true);
  expect(plain.runs[0]?.checks[0]?.reproduce).toMatch(/ --no-config$/);

  expect((await conformance(['--no-strict'], { cwd })).code).toBe(0);
  const other = await judged(['--target', await serve('correct'), '--seed', '8', '--only', 'sides/result'], { cwd });
  expect([other.runs.length, other.runs[0]?.seed, statuses(other.runs[0])]).toEqual([1, 8, { 'sides/result': 'pass' }]);
  expect((await conformance(['--no-config'], { cwd })).stderr).toContain('Name a server');
});

test('--target replaces the start command, and --no-baseline the baseline', async () => {
  const cwd = scratchFolder({
    'conformance.yml': `start: exit 1 {port}\nprotocol: hypotenuse\nonly: [${FINDS_IT}]\nbaseline: known.yaml\n`,
    'known.yaml': { formatVersion: 1, known: [{ check: FINDS_IT, protocol: 'hypotenuse' }] },
  });
  const target = ['--target', await serve(BROKEN)];
  expect((await conformance(target, { cwd })).code).toBe(0);
  expect((await conformance([...target, '--no-baseline'], { cwd })).code).toBe(1);
});

const PONG_SERVER = `
require('node:net').createServer((socket) => {
  socket.on('error', () => {});
  require('node:readline').createInterface(socket).on('line', () => socket.write('{"type":"pong"}\\n'));
}).listen(process.argv[2], '127.0.0.1');
`;

test('paths, the project and the start command are relative to the file', async () => {
  const project = scratchProject();
  writeFiles(project, {
    'ci/settings.yaml': 'protocol: ..\nstart: node server.cjs {port}\nonly: transcripts\nhtml: report.html\n',
    'ci/server.cjs': PONG_SERVER,
  });
  const { code, runs } = await judged(['--config', join(project, 'ci/settings.yaml')], { cwd: scratchFolder() });
  expect([code, runs[0]?.protocol, statuses(runs[0])]).toEqual([0, 'demo', { 'transcripts/ping': 'pass' }]);
  expect(existsSync(join(project, 'ci/report.html'))).toBe(true);
});

test('a configuration, its targets and its baseline are read as Windows saves them', async () => {
  const saved = (text: string, encoding: BufferEncoding) =>
    Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, encoding);
  const cwd = scratchFolder({
    'conformance.yaml': saved(`protocol: hypotenuse\nonly: ${FINDS_IT}\ntargets: t.yaml\nbaseline: b.yaml\n`, 'utf8'),
    't.yaml': saved(`targets:\n  - name: 007\n    target: ${await serve(BROKEN)}\n`, 'utf16le'),
    'b.yaml': saved(
      `formatVersion: 1\nknown:\n  - {check: gone, protocol: hypotenuse}\n  - check: ${FINDS_IT}\n    protocol: hypotenuse\n    target: 007\n    reason: Zoë knows.\n`,
      'utf16le',
    ),
  });
  expect((await conformance([], { cwd })).code).toBe(1);
  await conformance(['--update-baseline'], { cwd });
  const { code, runs } = await judged([], { cwd });
  expect([code, runs]).toMatchObject([0, [{ name: '007', checks: [{ status: 'known', reason: 'Zoë knows.' }] }]]);
});
