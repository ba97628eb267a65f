import { connect } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { conformance, judged } from '../cli/command.js';
import { BASELINE, brokenIn, failuresIn, judge, PROJECT, redis, summaryOf } from './redis/judge.js';
import { REDIS, say } from './redis/server.mjs';

/** Without the kit: whether the commands behind a NUL in a line go unanswered. */
const isDeaf = async (): Promise<boolean> => (await say(redis.target.port, 'ECHO a\0b\r\nPING\r\n')) === '';

/** The commands that Redis has carried out so far, each as its name and its first argument. */
async function monitor(port: number): Promise<() => string[][]> {
  const socket = connect(port, '127.0.0.1').setEncoding('latin1');
  onTestFinished(() => void socket.destroy());
  let text = '';
  socket.on('data', (chunk) => (text += chunk)).write('MONITOR\r\n');
  await expect.poll(() => text).toBe('+OK\r\n');
  return () =>
    [...text.matchAll(/^\+[\d.]+ \[.*?\] "(\w+)"(?: "(.*?)")?/gm)].map(([, name = '', first = '']) => [
      name.toUpperCase(),
      first,
    ]);
}

describe("Debian's Redis", () => {
  test('breaks only what its baseline lists, and is left as it was', async () => {
    const { port, target } = redis.target;
    await say(port, 'SET precious 1\r\n');
    const seen = await monitor(port);
    const baseline = (await isDeaf()) ? BASELINE : undefined;
    const result = await judge({ target, oracle: redis.oracle.target, baseline, strict: true });

    expect([result.verdict, brokenIn(result)], summaryOf(result)).toEqual(['pass', []]);
    expect(result.oracle?.operations.filter(({ status }) => status === 'same').length).toBeGreaterThanOrEqual(130);
    const withoutKey = /^(ECHO|PING|HELLO|MULTI|EXEC|DISCARD|UNWATCH|QUIT|UNSUBSCRIBE)$/;
    const strays = seen().filter(([name = '', first = '']) => !withoutKey.test(name) && !/^(kit:|\d$)/.test(first));
    expect([seen().length > 20_000, strays]).toEqual([true, []]);
    expect(await say(port, 'KEYS *\r\nGET precious\r\n')).toBe('*1\r\n$8\r\nprecious\r\n$1\r\n1\r\n');
    expect(await say(redis.oracle.port, 'KEYS *\r\n')).toBe('*0\r\n');
  });

  test.each(Array.from({ length: 20 }, (_, at) => at + 2))(
    'does not differ from a second one under the seed %i',
    async (seed) => {
      const result = await judge({ target: redis.target.target, oracle: redis.oracle.target, only: ['oracle'], seed });

      expect([result.verdict, result.notes ?? []], summaryOf(result)).toEqual(['pass', []]);
    },
  );

  test('is judged behind a password, which stays out of the report', async () => {
    const { target } = redis.locked;
    const result = await judge({ target, options: { password: 'sesame' }, only: ['transcripts/auth', 'commands/get'] });
    expect(result.checks.map(({ status }) => status)).toEqual(['pass', 'pass', 'pass']);
    expect(JSON.stringify(result)).not.toContain('sesame');

    expect((await judge({ target })).verdict).toBe('error');
    expect((await judge({ target, options: { password: 'guess' } })).verdict).toBe('error');
  });

  test('keeps its writes through a crash in mid-history only with an append-only file', async () => {
    const crashing = (flags: string) =>
      judge({ start: `${REDIS} ${flags}`, options: { durable: 'yes' }, only: ['RED-DURABLE'], runs: 0 });

    expect((await crashing('--appendonly yes')).checks.map(({ status }) => status)).toEqual(['pass']);
    const [failure] = failuresIn(await crashing(''));
    expect(failure).toMatchObject({ requirement: 'RED-DURABLE', history: { length: 2 } });
  });
});

test('the folder gives the checks that the id gives, which are built into the package', async () => {
  const [byId, byFolder] = await Promise.all(['redis', PROJECT].map((name) => conformance(['list', name])));

  expect(byId?.stdout).toContain('commands/zadd');
  expect(byFolder?.stdout).toBe(byId?.stdout);
});

test.each([
  ['one command', 'redis-cli -p {port} set kit:a 1'],
  ['several in RESP3', "printf 'set kit:a 1\\nget kit:a\\nmulti\\nincr kit:n\\nexec\\n' | redis-cli -3 -p {port}"],
])('redis-cli passes with %s', async (_, start) => {
  const { code, runs, stderr } = await judged(['client', 'redis', '--start', start]);

  expect(code, stderr).toBe(0);
  expect(runs[0]?.checks.filter(({ status }) => status === 'pass').length).toBeGreaterThanOrEqual(3);
});
