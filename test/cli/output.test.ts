import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { describe, expect, test, vi } from 'vitest';
import { isTaken } from '../../kit/transport/listener.js';
import schema from '../../schemas/kit/report.json' with { type: 'json' };
import { scratchFolder } from '../scratch-project.js';
import { CONFORMANCE } from '../servers/command.js';
import { BROKEN, conformance, deadAddress, judged, launch, SHORT, serve } from './command.js';

const ESCAPE = '\u001b';

test('--json - is only JSON, also under GitHub Actions, and fits its schema', async () => {
  const targets = ['--target', await serve(BROKEN), '--target', await deadAddress()];
  const { code, stdout, stderr } = await judged([...targets, ...SHORT], { env: { GITHUB_ACTIONS: 'true' } });
  const validate = new Ajv().compile(schema);
  expect([validate(JSON.parse(stdout)), validate.errors]).toEqual([true, null]);
  expect(stderr).toMatch(/^::error .*HYP-ERR-MISSING/m);
  expect(code).toBe(2);
});

test.each([
  [{}, false],
  [{ FORCE_COLOR: '1' }, true],
  [{ FORCE_COLOR: '1', NO_COLOR: '1' }, false],
])('into a pipe with %j, colour is %s', async (env, isColoured) => {
  const { code, stdout, stderr } = await conformance(['--target', await serve(BROKEN), ...SHORT], { env });
  expect([code, stdout.includes(ESCAPE), stderr]).toEqual([1, isColoured, '']);
});

test('a pass is a few lines', async () => {
  const { code, stdout } = await conformance(['--target', await serve('correct'), '--runs', '3']);
  expect(stdout).toMatch(/PASS .* conforms to hypotenuse\n$/);
  expect(stdout.split('\n').length).toBeLessThan(9);
  expect(code).toBe(0);
});

/** Accepts, says so in a file, and never answers. */
const SILENT_SERVER = `
require('node:net').createServer((socket) => {
  socket.on('error', () => {});
  require('node:fs').writeFileSync('port', process.argv[2]);
}).listen(process.argv[2], '127.0.0.1');
process.on('SIGTERM', () => {});
`;

test.each(['SIGINT', 'SIGTERM', 'SIGHUP'] as const)(
  '%s still writes the reports, and leaves no server',
  async (signal) => {
    const baseline = 'formatVersion: 1\nknown: [{check: gone, protocol: hypotenuse}]\n';
    const start = 'start: "node server.cjs {port}"';
    const targets = `targets: [{name: first, ${start}}, {name: waiting, ${start}}]`;
    const cwd = scratchFolder({ 'server.cjs': SILENT_SERVER, 'b.yaml': baseline, 't.yaml': targets });
    const read = (name: string) => readFileSync(join(cwd, name), 'utf8');
    const flags =
      '--targets t.yaml --jobs 1 --protocol hypotenuse --timeout 600000 --baseline b.yaml --update-baseline';
    const child = launch(process.execPath, [CONFORMANCE, ...flags.split(' '), '--json=r.json', '--html=r.html'], {
      cwd,
    });
    await vi.waitUntil(() => existsSync(join(cwd, 'port')) && read('port') !== '', { timeout: 60_000 });
    const port = Number(read('port'));
    child.kill(signal);

    expect((await child.ended).code).toBe(2);
    const interrupted = { protocol: 'hypotenuse', verdict: 'error', message: 'The run was interrupted.' };
    expect(JSON.parse(read('r.json')).runs).toMatchObject([interrupted, interrupted]);
    expect(read('r.html')).toContain('The run was interrupted.');
    expect(read('b.yaml')).toBe(baseline);
    expect(await isTaken({ host: '127.0.0.1', port })).toBe(false);
  },
);

const WRAPPERS = [
  '%s',
  'timeout 600 %s; :',
  'timeout 600 %s & sleep 600',
  'setsid -w env -i PATH="$PATH" %s; :',
  '(setsid %s &); sleep 600',
];

describe.each(['SIGKILL', 'SIGINT'] as const)('when the kit gets %s', (signal) => {
  test.each(WRAPPERS)('the server of `%s` ends', async (wrapper) => {
    const cwd = scratchFolder({ 'server.cjs': SILENT_SERVER });
    const start = wrapper.replace('%s', 'node server.cjs {port}');
    const flags = ['--start', start, '--protocol', 'hypotenuse', '--timeout', '600000'];
    const child = launch(process.execPath, [CONFORMANCE, ...flags], { cwd });
    const portOf = () => existsSync(join(cwd, 'port')) && Number(readFileSync(join(cwd, 'port'), 'utf8'));
    const port = await vi.waitUntil(portOf, { timeout: 60_000 });
    child.kill(signal);
    await expect.poll(() => isTaken({ host: '127.0.0.1', port }), { timeout: 30_000 }).toBe(false);
  });
});
