import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually, rawServer, rawSocket } from '../../test/reference-harness.js';
import { startCommand } from '../../test/reference-process.js';
import { scratchFolder, scratchProject } from '../../test/scratch-project.js';

async function serving(args, cwd = scratchFolder()) {
  const command = startCommand(['serve', ...args, '--port', '0'], cwd);
  await eventually(() => expect(command.output.stdout).toMatch(/^listening on 127\.0\.0\.1:\d+\n$/));
  return { ...command, port: Number(command.output.stdout.split(':')[1]) };
}

const call = (protocol, { port }, ...args) =>
  startCommand(['call', protocol, '--target', `127.0.0.1:${port}`, '--timeout', '60000', ...args]).ended;

test.each(['SIGINT', 'SIGTERM'])('%s stops it with exit 0, though a client is connected', async (signal) => {
  const server = await serving(['hypotenuse']);
  await rawSocket(server);
  server.child.kill(signal);
  expect(await server.ended).toMatchObject({ code: 0, stderr: '' });
});

test('the storyboard is kept under the current folder, for the next server and from a second one', async () => {
  const cwd = scratchFolder();
  const first = await serving(['services'], cwd);
  await call('services', first, 'storyboard-add');
  expect(await startCommand(['serve', 'services', '--port', '0'], cwd).ended).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/^Another server is using the data folder .*\n$/),
  });
  first.child.kill('SIGKILL');
  const data = join(cwd, '.conformance-data', 'services');
  expect(readdirSync(data)).toContain('storyboard.jsonl');
  expect((await call('services', await serving(['services', '--data', data]), 'storyboard-view')).stdout).toContain(
    'ann',
  );
});

test('options reach the server, and --verbose logs to standard error', async () => {
  const options = ['--option', 'identifier=game', '--option', 'key=a=b'];
  const server = await serving(['reaper', '--verbose', ...options]);
  expect(await call('reaper', server, 'ping', ...options)).toMatchObject({ code: 0 });
  expect(await call('reaper', server, 'ping', ...options.slice(2))).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('"status":400'),
  });
  await eventually(() => expect(server.output.stderr).toMatch(/^#1 opened by 127.*\n#1 closed/));
});

test.each([
  [['hypotenuze'], /Did you mean.*hypotenuse/],
  [['reaper', '--option', 'kee=1'], /Did you mean.*key/],
  [['jrr', '--host', ''], /--host is empty/],
  [['printer', '--data', ''], /--data needs a folder/],
  [['printer', '--data', 'file'], /Cannot use the data folder .*file: it is a file/],
  [['ideal', '--data', 'file'], /Cannot use the data folder .*file: it is a file/],
  [['services', '--data', 'damaged'], /storyboard\.jsonl is damaged/],
  [['demo'], /demo has no reference server: add reference-impl\/demo\/server\.ts/],
])('%j is one line and exit 2', async (args, why) => {
  const cwd = scratchProject({ file: '', 'damaged/storyboard.jsonl': 'junk' });
  const { code, stdout, stderr } = await startCommand(['serve', ...args, '--port', '0'], cwd).ended;
  expect([code, stdout, stderr.split('\n')]).toEqual([2, '', [expect.stringMatching(why), '']]);
});

test('a port that is taken is named', async () => {
  const { port } = await rawServer(() => undefined);
  expect(await startCommand(['serve', 'jrr', '--port', String(port)]).ended).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`Cannot listen on 127.0.0.1:${port}: the port is in use.`),
  });
});
