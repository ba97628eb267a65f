import { describe, it } from 'vitest';
import { findServer } from './index.js';
import { judge, TIMEOUT_MS } from './judge.js';

/** From here on the kit spreads its cases over several connections. */
const SLOW_MS = 65;

describe.concurrent('a defect is found on a slow server as on a quick one', () => {
  it.for([
    ['services', 'checks-the-name-without-a-lock', ['storyboard/racing-adds', 'storyboard/racing-names']],
    ['services', 'writes-back-a-stale-board', ['storyboard']],
    ['services', 'cuts-the-story-at-255', ['storyboard']],
    ['hypotenuse', 'closes-without-an-operation', ['errors']],
    ['hypotenuse', 'closes-after-one-message', ['basics', 'connections/several-at-once']],
  ] as const)('%s %s', async ([protocol, name, only], { expect, signal }) => {
    const row = findServer(protocol, name);
    const slow = { ...row, quirks: { ...row.quirks, delayMs: SLOW_MS } };
    const { checks, summary } = await judge(slow, { only: [...only], timeout: TIMEOUT_MS, signal });
    expect(new Set(checks.flatMap(({ failure }) => failure?.requirement ?? [])), summary).toEqual(
      new Set([row.breaks]),
    );
  });
});
