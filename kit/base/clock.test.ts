import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterEach, expect, test, vi } from 'vitest';
import { systemClock, within } from './clock.js';

afterEach(() => void vi.useRealTimers());

test('a wait ends when its time is up, unless it is cancelled', () => {
  vi.useFakeTimers();
  const [kept, cancelled] = [vi.fn(), vi.fn()];
  systemClock.after(1000, kept);
  const cancel = systemClock.after(1000, cancelled);
  vi.advanceTimersByTime(999);
  expect(kept).not.toHaveBeenCalled();
  cancel();
  vi.advanceTimersByTime(2);
  expect(kept).toHaveBeenCalledOnce();
  expect(cancelled).not.toHaveBeenCalled();
});

test('a wait outlasts a time in which this process stands still', async () => {
  const handshake = async () => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);
    for (let turn = 0; turn < 3; turn++) await nextTurn();
    return 'done';
  };
  expect(await within(systemClock, 400, nextTurn().then(handshake))).toBe('done');
});
