import { expect, test } from 'vitest';
import { ByteQueue } from './byte-queue.js';

function queueOf(...chunks: string[]): ByteQueue {
  const queue = new ByteQueue();
  for (const chunk of chunks) queue.push(Buffer.from(chunk));
  return queue;
}

test('a view that was taken is not changed by later pushes', () => {
  const queue = queueOf('ab', 'cd');
  const view = queue.take(3);
  for (let count = 0; count < 100; count++) queue.push(Buffer.from('xyz'));
  expect([view.toString(), queue.length, queue.peek(2).toString()]).toEqual(['abc', 301, 'dx']);
});

test('offsets count from the front and stop at what has arrived', () => {
  const queue = queueOf('abab', 'c');
  queue.skip(1);
  expect([queue.at(-1), queue.at(0), queue.at(4)]).toEqual([undefined, 0x62, undefined]);
  expect([queue.indexOf(0x61), queue.indexOf(Buffer.from('bc')), queue.indexOf(0x61, 2)]).toEqual([1, 2, -1]);
  for (let byte = 0; byte < 0x61; byte++) expect(queue.indexOf(byte)).toBe(-1);
  expect(queue.take(99).toString()).toBe('babc');
});

test('an open frame keeps what was taken, but not what was discarded', () => {
  const queue = queueOf('..head');
  queue.openFrame();
  queue.discard(2);
  queue.skip(4);
  expect(queue.suspendFrame()).toBe(true);
  queue.push(Buffer.from('body+next'));
  queue.take(4);
  expect(queue.peekFrame().toString()).toBe('headbody+next');
  expect(queue.closeFrame().toString()).toBe('headbody');
  expect(queue.peekFrame().toString()).toBe('+next');
});
