import { describe, expect, test } from 'vitest';
import { BROKEN, BROKEN_LOGINS, DIFFERENT, LACKING, UNUSUAL } from './redis/bends.js';
import { bent, brokenIn, failuresIn, judge, protocol, redis, summaryOf } from './redis/judge.js';
import { say } from './redis/server.mjs';

describe('a server in front of Redis', () => {
  test.each(BROKEN.map(([id, fault, bend, check = id]) => [id, fault, bend, check] as const))(
    'breaks %s when it %s',
    async (requirement, _, bend, check) => {
      const result = await judge({ target: await bent(bend), only: [check], strict: true });

      expect([result.verdict, brokenIn(result)], summaryOf(result)).toEqual(['fail', [requirement]]);
    },
  );

  test.each(BROKEN_LOGINS)('breaks %s when it %s', async (requirement, _, bend) => {
    const result = await judge({
      target: await bent(bend, redis.locked),
      only: [requirement],
      options: { password: 'sesame' },
    });

    expect([result.verdict, brokenIn(result)], summaryOf(result)).toEqual(['fail', [requirement]]);
  });

  test('is there for every requirement but RED-DURABLE, which Redis itself can break', () => {
    const own = [...protocol.requirements.keys()].filter((id) => id.startsWith('RED-'));

    expect(own.filter((id) => ![...BROKEN, ...BROKEN_LOGINS].some(([broken]) => broken === id))).toEqual([
      'RED-DURABLE',
    ]);
  });

  test.each(DIFFERENT)('differs in %s when it %s', async (operation, _, bend) => {
    const result = await judge({
      target: await bent(bend),
      oracle: redis.oracle.target,
      only: [`oracle/operations/${operation}`],
    });

    expect([result.verdict, brokenIn(result)], summaryOf(result)).toEqual(['fail', ['COM-ORACLE']]);
    expect(result.oracle?.operations).toMatchObject([{ name: operation, status: 'different' }]);
    expect(failuresIn(result)[0]?.answers?.length).toBeLessThanOrEqual(6);
  });

  test('has one operation that differs in a whole run, though others build on it', async () => {
    const [, , bend = {}] = DIFFERENT.find(([operation]) => operation === 'hset') ?? [];
    const result = await judge({ target: await bent(bend), oracle: redis.oracle.target, only: ['oracle'] });

    expect(result.oracle?.operations.filter(({ status }) => status !== 'same').map(({ name }) => name)).toEqual([
      'hset',
    ]);
  });

  test('passes with other words, other orders and fewer commands', async () => {
    const only = ['oracle', 'commands', 'transcripts', 'atomic'];
    const result = await judge({
      target: await bent(UNUSUAL),
      oracle: redis.oracle.target,
      only,
      skip: ['COM-NOT-DEAF'],
    });
    const others = result.oracle?.operations.filter(({ status }) => status !== 'same');

    expect([result.verdict, brokenIn(result)], summaryOf(result)).toEqual(['pass', []]);
    expect(others?.map(({ name, status }) => `${name} ${status}`).sort()).toEqual(
      LACKING.map((name) => `${name} not-offered`).sort(),
    );
  });

  test('shows only the command at fault, though it went out with others', async () => {
    const [, , bend = {}, check = ''] = BROKEN.find(([requirement]) => requirement === 'RED-NUMBER') ?? [];
    const [failure] = failuresIn(await judge({ target: await bent(bend), only: [check] }));

    expect(failure?.input).toMatch(/^RPUSH .*\nLINDEX \S+ x\n\(2 messages back to back\)$/);
  });

  test('is blamed for a close on the one command that causes it', async () => {
    const target = await bent({
      command: (name, [, by], { end }) => (name === 'INCRBY' && by === '-7' ? (end() ?? '') : undefined),
    });
    const result = await judge({ target, oracle: redis.oracle.target, only: ['oracle/operations/incrby'] });

    expect(result.verdict).toBe('fail');
    expect(failuresIn(result)[0]?.input.match(/^INCRBY .*/gm)).toEqual([expect.stringMatching(/ -7$/)]);
  });

  test('is left with no key, whatever has failed', async () => {
    expect(await say(redis.target.port, 'KEYS *\r\n')).toBe('*0\r\n');
  });
});
