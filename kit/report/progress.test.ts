import { afterEach, expect, test, vi } from 'vitest';
import { startProgress, wantsColor } from './progress.js';

afterEach(() => vi.useRealTimers());

function screen(isTTY: boolean) {
  const written: string[] = [];
  return { written, isTTY, columns: 11, write: (text: string) => written.push(text.replace('\r\u001b[2K', '|')) };
}

test.each([
  [true, {}, true],
  [false, {}, false],
  [true, { NO_COLOR: '1' }, false],
  [true, { NO_COLOR: '' }, true],
  [true, { TERM: 'dumb' }, false],
  [false, { FORCE_COLOR: '1' }, true],
  [true, { FORCE_COLOR: '0' }, false],
  [true, { FORCE_COLOR: '1', NO_COLOR: '1' }, false],
])('a terminal: %s, with %j, gets colour: %s', (isTTY, env, wanted) => {
  expect(wantsColor({ isTTY }, env)).toBe(wanted);
});

test('progress writes nothing to a pipe or a dumb terminal', () => {
  for (const [stream, env] of [
    [screen(false), {}],
    [screen(true), { TERM: 'dumb' }],
  ] as const) {
    const progress = startProgress(stream, env);
    progress.update('x');
    progress.clear();
    expect(stream.written).toEqual([]);
  }
});

test('progress draws the first and the latest line, within the width, and nothing after it is cleared', () => {
  vi.useFakeTimers();
  const stream = screen(true);
  const progress = startProgress(stream, {});
  for (const line of ['a\nlong first line', 'skipped', '漢'.repeat(9)]) progress.update(line);
  vi.advanceTimersByTime(100);
  progress.update('too late');
  progress.clear();
  vi.runAllTimers();
  expect(stream.written).toEqual(['|a\\nlong fi', '|漢漢漢漢漢', '|']);
});
