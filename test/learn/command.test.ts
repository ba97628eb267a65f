import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { connection, datagram, pcapng } from '../capture-files.js';
import { conformance, listening } from '../cli/command.js';
import { scratchFolder } from '../scratch-project.js';
import { converse, type HomeMade, jsonLines, start } from './home-made.js';
import { learnedIn, learnFrom } from './learning.js';
import { protocols } from './protocols.js';

async function started(protocol: HomeMade): Promise<string> {
  const { target, stop } = await start(protocol);
  onTestFinished(stop);
  return target;
}

test('the server hears only the client, and the user is warned', async () => {
  const heard = [];
  const requests = [{ op: 'a' }, { op: 'b', n: 1 }];
  const protocol = {
    name: '',
    changes: [],
    answer: (request) => ({ n: heard.push(request) }),
    sessions: [(client) => client.ask(...requests)],
  };
  const { stdout, text } = await learnFrom(await started(protocol), 1, (address) => converse(protocol, address));
  expect(heard).toEqual(requests);
  expect(stdout).toContain('Warning: A run will repeat the requests that were seen');
  expect(text.match(/^- \*\*.*/gm).filter((line) => !line.endsWith('_(inferred)_'))).toEqual([]);
});

test('Ctrl-C writes the project, which renders as a site and names the secret that a run lacks', async () => {
  const protocol = protocols.find(({ secrets }) => secrets?.password);
  const [cwd, target] = [scratchFolder(), await started(protocol)];
  const { child, address, ended } = await listening(['learn', '--target', target, '--out', 'bank'], { cwd });
  await converse(protocol, address);
  child.kill('SIGINT');
  expect((await ended).stdout).toContain('BANK_PASSWORD=… conformance --protocol ./bank');
  const run = ['--protocol', './bank', '--target', target];
  const [without, given, site] = await Promise.all([
    conformance(run, { cwd }),
    conformance(run, { cwd, env: { BANK_PASSWORD: protocol.secrets.password } }),
    conformance(['docs', '--protocol', './bank', '--out', 'site'], { cwd }),
  ]);
  expect([without.code, given.code, site.code]).toEqual([2, 0, 0]);
  expect(without.stdout + without.stderr).toContain('--option password');
});

test('a project that is learned from a capture passes the server', async () => {
  const lines = [{ cmd: 'price', item: 'pear' }, { item: 'pear', price: 45 }, { cmd: 'time' }, { now: 1, luck: 0.5 }];
  const packets = connection(lines.map((each) => jsonLines.write(each).toString())).map((each) => datagram(each));
  const cwd = scratchFolder({ 'shop.pcapng': pcapng(101, packets) });
  expect(
    (await conformance(['learn', '--from', 'shop.pcapng', '--port', '7000', '--out', 'learned'], { cwd })).code,
  ).toBe(0);
  expect(Object.keys(learnedIn(join(cwd, 'learned')).manifest.operations)).toEqual(['price', 'time']);
  expect((await conformance(['--protocol', './learned', '--target', await started(protocols[0])], { cwd })).code).toBe(
    0,
  );
});

test.each([
  [['--out', 'new'], 'Name the server with --target'],
  [['--out', 'old', '--target', '1'], 'exists, so nothing was written'],
  [['--out', 'old/spec/old/spec.md/new', '--target', '1'], 'Cannot write --out'],
  [['--out', 'new', '--from', 'no.pcap', '--port', '1'], 'no.pcap: there is no such file'],
])('learn %j is refused before anything listens', async (flags, message) => {
  const cwd = scratchFolder({ 'old/spec/old/spec.md': '' });
  const { code, stdout, stderr } = await conformance(['learn', ...flags], { cwd });
  expect([code, stdout, stderr, readdirSync(cwd)]).toEqual([2, '', expect.stringContaining(message), ['old']]);
});

test('traffic that no format fits gives no project', async () => {
  const format = {
    write: (value) => Buffer.of(0xfe, value, 0, 1),
    read: (bytes) => (bytes.length < 4 ? undefined : [bytes[1], 4]),
  };
  const protocol = {
    name: '',
    changes: [],
    format,
    answer: (request) => request,
    sessions: [(client) => client.ask(1, 2)],
  };
  const cwd = scratchFolder();
  const { address, ended } = await listening(
    ['learn', '--target', await started(protocol), '--out', 'new', '--connections', '1'],
    { cwd },
  );
  await converse(protocol, address);
  const { code, stderr } = await ended;
  expect([code, stderr, existsSync(join(cwd, 'new', 'spec'))]).toEqual([
    2,
    expect.stringContaining('No built-in framing'),
    false,
  ]);
});
