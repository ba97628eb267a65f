import { describe, expect, test } from 'vitest';
import { BROKEN, BROKEN_CLOCKS, UNUSUAL } from './memcached/faults.js';
import { brokenIn, hasTheDefect, judge, newFailures, protocol, server } from './memcached/judge.js';
import { startProxy } from './memcached/proxy.js';
import { say } from './memcached/server.mjs';

describe('a server in front of memcached', () => {
  test.each(BROKEN)('breaks %s when it %s', async (requirement, fault, meddle) => {
    await say(server.port, 'flush_all\r\n');
    const result = await judge(await startProxy(server.port, meddle));
    // That one also turns memcached's own wrong refusal into a wrong count, which the baseline does not list.
    const also = fault === 'takes a word for 0' && hasTheDefect ? ['MC-COUNT-HIGH'] : [];
    expect(brokenIn(result), JSON.stringify(newFailures(result))).toEqual([...also, requirement]);
    expect(result.verdict).toBe(protocol.requirements.get(requirement)?.level === 'MUST' ? 'fail' : 'pass');
  });

  test.each(BROKEN_CLOCKS)('breaks %s when it %s', async (requirement, _, meddle) => {
    const result = await judge(await startProxy(server.port, meddle), {
      options: { clock: 'yes' },
      only: [requirement],
    });
    expect([result.verdict, brokenIn(result)]).toEqual(['fail', [requirement]]);
  });

  test('is there for every requirement of the spec', () => {
    const own = [...protocol.requirements.keys()].filter((id) => id.startsWith('MC-'));
    expect(own.filter((id) => ![...BROKEN, ...BROKEN_CLOCKS].some(([broken]) => broken === id))).toEqual([]);
  });

  test.each(UNUSUAL)('passes when it %s', async (_, meddle) => {
    const result = await judge(await startProxy(server.port, meddle));
    expect([result.verdict, brokenIn(result)]).toEqual(['pass', []]);
  });
});
