import { expect, test } from 'vitest';
import { VirtualClock } from '../../test/simulation/clock.js';
import { Lock } from './lock.js';

test('shared tasks overlap, and an exclusive one stands between those before and after it', async () => {
  const [lock, clock] = [new Lock(), new VirtualClock()];
  const task = (ms: number) => () => clock.sleep(ms).then(() => clock.now());
  const ends = [lock.shared(task(30)), lock.shared(task(10)), lock.exclusive(task(5)), lock.shared(task(1))];
  expect(await Promise.all(ends)).toEqual([30, 10, 35, 36]);
});

test('a task that fails lets the next one run', async () => {
  const lock = new Lock();
  const failing = lock.exclusive(() => Promise.reject(new Error('no')));
  const next = lock.shared(async () => 'ran');
  await expect(failing).rejects.toThrow('no');
  expect(await next).toBe('ran');
});
