import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { openSession, type RunResult } from 'tcp-conformance';
import { describe, expect, onTestFinished, test } from 'vitest';
import { scratchFolder } from '../scratch-project.js';
import { CONFORMANCE, shellQuote } from '../servers/command.js';
import { BASELINE, brokenIn, hasTheDefect, judge, PROJECT, protocol, ROOT, server } from './memcached/judge.js';
import { startProxy } from './memcached/proxy.js';
import { say, startMemcached } from './memcached/server.mjs';

const run = promisify(execFile);
/** Rejects unless the command exits with 0. */
const conformance = (args: string[], cwd = ROOT) => run(process.execPath, [CONFORMANCE, ...args], { cwd });
const PROVOCATION = 'commands/count-after-minus';
const idsOf = ({ checks }: RunResult, wanted: string) =>
  checks.filter(({ status }) => status === wanted).map(({ id }) => id);

async function startOwnMemcached(...flags: string[]) {
  const own = await startMemcached(...flags);
  onTestFinished(() => own.stop());
  return own;
}

/** Runs the action with an item in the cache, and says whether it is still there. */
async function sparesTheCache(action: () => Promise<unknown>): Promise<boolean> {
  await say(server.port, 'set precious 0 0 4\r\ndata\r\n');
  await action();
  return (await say(server.port, 'get precious\r\n')).includes('data');
}

test('generated/ is up to date, and spec, schemas and suite agree', async () => {
  await conformance(['generate', '--check', '--protocol', PROJECT]);
});

test('a client gets the answers of the model', async () => {
  const talk = ['set n 5 0 1', '7', 'incr n 3', 'gets n x', 'cas n 0 0 1 1', 'a', 'delete n', 'get n', 'quit', ''];
  const script = `const s = net.connect({port}, '127.0.0.1'); s.pipe(process.stderr); s.write(${JSON.stringify(talk.join('\r\n'))})`;
  const out = join(scratchFolder(), 'replies');
  await conformance(['client', PROJECT, '--start', `node -e ${shellQuote(script)} 2> ${shellQuote(out)}`]);
  expect(readFileSync(out, 'utf8').split('\r\n')).toEqual([
    'STORED',
    '10',
    'VALUE n 5 2 2',
    '10',
    'END',
    'EXISTS',
    'DELETED',
    'END',
    '',
  ]);
});

describe('memcached', () => {
  test('passes by the command in the README, and fails without its baseline', async ({ skip }) => {
    skip(!hasTheDefect, 'The baseline is for a memcached before 1.6.22.');
    const { target } = await startOwnMemcached();
    const args = ['--protocol', 'memcached', '--target', target, '--strict'];
    expect((await conformance([...args, '--baseline', BASELINE])).stdout).toContain('has only known failures');
    await expect(conformance(args)).rejects.toMatchObject({ code: 1, stdout: expect.stringContaining(PROVOCATION) });
  });

  test.each([1, 1, 2, 3, 2_147_483_647])('passes again with what earlier runs left, under seed %i', async (seed) => {
    const result = await judge(server.target, { seed });
    expect([result.verdict, brokenIn(result)]).toEqual(['pass', []]);
    expect(idsOf(result, 'known')).toEqual(hasTheDefect ? [PROVOCATION] : []);
    const unjudged = hasTheDefect ? ['model/count-high', 'noreply/count-high'] : [];
    // Whether a buffer can be filled in time is up to the machine.
    const skipped = result.checks.filter(
      ({ status, message }) => status === 'skip' && !message?.includes('too slow to fill'),
    );
    expect(skipped.map(({ id }) => id).sort()).toEqual(['expiry/delayed-flush', 'expiry/in-time', ...unjudged]);
  });

  test('passes the checks that wait for the clock', async () => {
    const result = await judge(server.target, { options: { clock: 'yes' }, only: ['expiry/*'] });
    expect(idsOf(result, 'pass')).toEqual(['expiry/exptime', 'expiry/in-time', 'expiry/delayed-flush']);
  });

  test('is flushed, unless MC-FLUSH is skipped', async () => {
    expect(await sparesTheCache(() => judge(server.target))).toBe(false);
    const skipping = async () => expect((await judge(server.target, { skip: ['MC-FLUSH'] })).verdict).toBe('pass');
    expect(await sparesTheCache(skipping)).toBe(true);
  });

  test.each([
    // Without tokens, memcached also flushes whatever is stored in the second of a flush.
    ['--disable-cas', 'MC-CAS', ['MC-FLUSH']],
    ['--disable-flush-all', 'MC-FLUSH', []],
  ])('with %s breaks %s', async (flag, requirement, skip) => {
    const crippled = await startOwnMemcached(flag);
    expect(brokenIn(await judge(crippled.target, { skip }))).toEqual([requirement]);
  });

  test('breaks nothing more when its memory is full of minus signs', async () => {
    const { port, target } = await startOwnMemcached();
    const keys = Array.from({ length: 3000 }, (_, index) => `k${1000 + index}`);
    const fill = keys.map((key) => `set ${key} 0 0 32 noreply\r\n${'-'.repeat(32)}\r\n`);
    await say(port, [...fill, ...keys.map((key) => `delete ${key} noreply\r\n`)].join(''));
    const result = await judge(target, { runs: 300 });
    expect([result.verdict, brokenIn(result)]).toEqual(['pass', []]);
  });
});

test('the README maps each test of memccapable to checks that pass', async () => {
  const { stdout } = await run('memccapable', ['-a', '-h', '127.0.0.1', '-p', String(server.port)]);
  const printed = [...stdout.matchAll(/^(ascii .*?) +\[pass\]$/gm)].map(([, name]) => name);
  const rows = [...readFileSync(join(PROJECT, 'README.md'), 'utf8').matchAll(/^\| (ascii .*?) +\|(.*)\|$/gm)];
  expect(printed).toHaveLength(27);
  expect(rows.map(([, name]) => name)).toEqual(printed);
  const passed = idsOf(await judge(server.target), 'pass');
  for (const [, , cell] of rows) {
    for (const id of cell.split(',')) expect(passed).toContain(id.trim().replaceAll('`', ''));
  }
});

describe('detection', () => {
  test('outside the project does not know memcached, and leaves its items alone', async () => {
    const detecting = () => expect(conformance(['--target', server.target])).rejects.toMatchObject({ code: 2 });
    expect(await sparesTheCache(detecting)).toBe(true);
  });

  test('inside the project knows it by stats alone', async () => {
    const probes: string[] = [];
    const target = await startProxy(server.port, (connection) => ({
      chunk(text) {
        if (connection === 1) probes.push(text);
        return text;
      },
    }));
    const { stdout } = await conformance(['--target', target, '--only', 'basics/answers'], PROJECT);
    expect(stdout).toContain('memcached');
    expect(probes).toEqual(['stats\r\n']);
  });

  test.each(['VERSION 1.0\r\n', 'ERROR\r\n', 'STAT pid 1\r\nEND\r\n'])('is not misled by %j', async (reply) => {
    const target = await startProxy(server.port, () => ({ reply: () => reply }));
    const detecting = () => expect(conformance(['--target', target], PROJECT)).rejects.toMatchObject({ code: 2 });
    expect(await sparesTheCache(detecting)).toBe(true);
  });
});

describe('the wire', () => {
  const newSession = () => openSession(protocol.wire({}), 1000);

  test.each([
    [
      'client',
      'cas k 1 -1 4 77 noreply\r\na\r\nb\r\n',
      { command: 'cas', key: 'k', flags: 1, exptime: -1, data: 'a\r\nb', token: '77', noreply: true },
    ],
    ['client', 'flush_all noreply\r\n', { command: 'flush_all', noreply: true }],
    ['client', 'gat 5 a noreply\r\n', { command: 'gat', exptime: 5, keys: ['a', 'noreply'] }],
    [
      'server',
      'VALUE a 1 5 9\r\nEND\r\n\r\nVALUE b 0 0\r\n\r\nEND\r\n',
      [
        { key: 'a', flags: 1, data: 'END\r\n', token: '9' },
        { key: 'b', flags: 0, data: '' },
      ],
    ],
    ['server', 'STAT a b c\r\nEND\r\n', [{ name: 'a', value: 'b c' }]],
  ] as const)('writes what the %s sends as %j, and reads it byte by byte', (side, text, value) => {
    const session = newSession();
    expect(session.encode(side, value).toString()).toBe(text);
    const read = [...text].flatMap((character) => {
      session.feed(side, Buffer.from(character));
      return session.next(side) ?? [];
    });
    expect(read).toEqual([{ kind: 'message', value, bytes: Buffer.from(text) }]);
  });

  test.each([
    ['VALUE a 0 2\r\nabc\r\nEND\r\n', 'at offset 15: expected CRLF'],
    ['VALUE a 0 1 2 3\r\n', 'expected CRLF'],
    ['VALUE a 0 5000\r\n', 'limit'],
    ['VALUE a 0 1\r\nx\r\nSTORED\r\n', 'expected "VALUE"'],
  ])('refuses the reply %j', (text, reason) => {
    const session = newSession();
    session.feed('server', Buffer.from(text));
    expect(session.next('server')).toMatchObject({ reason: expect.stringContaining(reason) });
  });

  test('lets no key smuggle in a command', () => {
    expect(() => newSession().encode('client', { command: 'get', keys: ['a\r\nflush_all'] })).toThrow('one word');
  });
});
