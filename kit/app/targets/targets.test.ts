import { setImmediate as turn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { check, run } from '../../../test/sample-reports.js';
import { inJobs } from './jobs.js';
import { slim } from './run-targets.js';

test('groups fill the jobs, keep the order, and never share a port', async () => {
  const addresses = ['81', 'localhost:81', '[::1]:81', 'other.invalid:81', '82', undefined, undefined];
  const active = new Set<number>();
  const together: number[][] = [];
  const targets = addresses.map((target, at) => ({ target, at }));
  const results = await inJobs(targets, 3, async ({ at }) => {
    together.push([...active.add(at)]);
    await turn();
    active.delete(at);
    return at;
  });
  expect(results).toEqual([0, 1, 2, 3, 4, 5, 6]);
  expect(Math.max(...together.map((each) => each.length))).toBe(3);
  expect(together.filter((each) => each.filter((at) => at < 3).length > 1)).toEqual([]);
});

test('among many targets a run gives up its longest transcripts, and nothing else', () => {
  const checks = [1_000_000, 10].map((size) => {
    const failed = check(`size/${size}`, ['SUM-RESULT'], 'fail');
    Object.assign(failed.failure ?? {}, { transcript: { formatVersion: 1, steps: [{ sendHex: '00'.repeat(size) }] } });
    return failed;
  });
  expect(slim(run({ checks }), 8)).toEqual(run({ checks }));
  const [long, short] = slim(run({ checks }), 100).checks;
  expect([long?.failure, short]).toEqual([{ ...checks[0]?.failure, transcript: undefined }, checks[1]]);
});
