import { expect, test } from 'vitest';
import { pingProtocol } from '../../test/simulation/run.js';
import { Connection } from './connection.js';

test('a flood that keeps timers from running ends a wait all the same, but only past its deadline', async () => {
  let [now, listener] = [0, undefined];
  const clock = { now: () => now, after: () => () => {} };
  const stream = { listen: (given) => (listener = given), closed: new Promise(() => {}), resume() {}, pause() {} };
  const connection = new Connection(stream, { wire: (await pingProtocol()).wire, side: 'client', clock });
  const passOver = () => {
    while (connection.poll());
  };
  let ended: unknown;
  void connection.waitFor(passOver, 100).then((outcome) => (ended = outcome.kind));
  const flood = async () => {
    listener.onData(Buffer.from('{}\n'.repeat(20_000)));
    await Promise.resolve();
    return ended;
  };
  expect(await flood()).toBeUndefined();
  now = 101;
  expect(await flood()).toBe('timeout');
});
