import { expect, test } from 'vitest';
import { VirtualClock } from '../../test/simulation/clock.js';
import { supervise } from './supervisor.js';

function supervised(code) {
  const clock = new VirtualClock();
  const peer = { pause: (ms: number) => clock.sleep(ms), look: async () => {} };
  const supervision = { who: 'The check a', clock, timeoutMs: 2000, onLateCall() {} };
  return supervise(supervision, (watch) => code(watch(peer), clock));
}

test.each([
  ['waits for nothing', () => new Promise(() => {}), 'it has not called the kit for 20 s'],
  [
    'polls for ever',
    async (peer) => {
      for (;;) await peer.pause(5000);
    },
    'one case has run for 600 s',
  ],
  [
    'polls often',
    async (peer, clock) => {
      for (;;) await peer.look().then(() => clock.sleep(100));
    },
    'one case has slept 300 times, for 30 s',
  ],
  [
    'calls for ever',
    async (peer) => {
      for (;;) await peer.look();
    },
    'one case has made 200,000 calls',
  ],
])('code that %s is given up', async (_, code, why) => {
  await expect(supervised(code)).rejects.toThrow(`The check a does not end: ${why}.`);
});

test('a long pause, and a timer of its own between calls, are no trouble', async () => {
  const code = async (peer, clock) => {
    for (const _ of [1, 2, 3]) await peer.pause(60_000).then(() => clock.sleep(15_000));
    return 'done';
  };
  expect(await supervised(code)).toBe('done');
});
