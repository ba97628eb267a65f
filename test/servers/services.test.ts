import { describe, it } from 'vitest';
import { findServer } from './index.js';
import { byEdges, judge, testTable } from './judge.js';

testTable('services', ['correct', 'newest-entry-first'], { boardBytes: 2048 }, byEdges('SVC-'));

describe.concurrent('a fragile server', () => {
  it('has three quarters of its checks judged before it dies', async ({ expect, signal }) => {
    const { checks, summary } = await judge(findServer('services', 'fragile'), { signal });
    const judged = checks.filter(({ status }) => ['pass', 'fail', 'warn'].includes(status));
    const applicable = checks.filter(({ status }) => status !== 'skip');
    expect(judged.length / applicable.length, summary).toBeGreaterThanOrEqual(0.75);
  });

  it('has every check judged under --start, with its output beside a crash', async ({ expect, signal }) => {
    const { checks, summary } = await judge(findServer('services', 'fragile-and-restarted'), { signal });
    expect(
      checks.filter(({ status }) => status === 'not-run'),
      summary,
    ).toEqual([]);
    expect(checks.map(({ failure }) => failure?.output).join(), summary).toContain('nums is not a JSONArray');
  });
});
