// The original clients' recorded bytes, sent to the reference servers.
import { setTimeout as sleep } from 'node:timers/promises';
import { openSession } from 'tcp-conformance';
import * as hypotenuse from 'tcp-conformance/reference/hypotenuse';
import * as ideal from 'tcp-conformance/reference/ideal';
import * as reaper from 'tcp-conformance/reference/reaper';
import * as services from 'tcp-conformance/reference/services';
import { describe, expect, test } from 'vitest';
import { bundledWire } from './bundled-wire.js';
import { captured } from './captures.js';
import { eventually, rawSocket, started } from './reference-harness.js';
import { scratchFolder } from './scratch-project.js';

const SERVERS = { hypotenuse, services, ideal, reaper };

const error = (code: number) => ({ error: code });
const failure = (message: unknown) => ({ ok: false, message });
const board = { ok: true, storyboard: ['One.'], users: ['ann'] };
const response = (id: number, status: number, more = {}) => ({ type: 'response', data: { id, status, ...more } });
const pong = (id: number) => response(id, 200, { pong: true });
const registered = response(0, 200, { identifier: 'game' });
const bye = (id: number) => response(id, 200, { bye: true });
const game = { identifier: 'game' };
const file = { name: 'a.txt', size: 6 };

/** For each recorded conversation in turn: a part of its `about`, the right replies, and the server's options. */
const ANSWERS: Record<string, [string, unknown[], Record<string, string>?][]> = {
  hypotenuse: [
    ['one hypotenuse', [{ operation: 1, a: 5, b: 10.5, result: expect.closeTo(11.629703349613008, 12) }]],
    ['unknown operation', [error(1)]],
    ['wrong argument type', [error(2)]],
    ['no operation', [error(3)]],
    ['missing argument', [error(3)]],
    ['malformed JSON', [error(0)]],
    ['bare Infinity', [{ result: expect.toSatisfy((result) => Math.abs(result / 1e200 - Math.SQRT2) < 1e-12) }]],
    ['operation 1.5', [error(2)]],
    ['in two parts', [{ result: 5 }]],
    ['negative length', [{ error: -1, message: expect.stringContaining('negative') }]],
  ],
  services: [
    ['echo, add, charcount', [{ echo: expect.stringMatching(/^café .$/u) }, { result: 7 }, { result: 5 }]],
    [
      'error replies',
      [
        failure('Field data does not exist in request'),
        failure('Field data needs to be of type: String'),
        failure('Field num1 needs to be of type: int'),
        failure('Field nums needs to be of type: int'),
        failure('Type nope is not supported.'),
        failure('Field type does not exist in request'),
        failure('req not JSON'),
      ],
    ],
    ['an acknowledged entry', [board, board]],
    ['wraps around', [{ ok: true, result: 2 ** 31 }]],
    ['wrongly typed', [failure('Field nums needs to be of type: Array')]],
  ],
  ideal: [
    [
      'upload, download',
      [
        { hash: 1, status: 200 },
        { hash: 2, status: 1 },
        { hash: 2, status: 200, data: [file] },
        { hash: 3, status: 200, files: [file] },
        { name: 'a.txt', content: 'hello\n' },
      ],
      { token: 'café 😀' },
    ],
  ],
  reaper: [
    ['"game" known', [registered, pong(1), pong(2), bye(3)], game],
    ['encrypted', [registered, pong(1), pong(2), bye(3)], { ...game, key: 'key' }],
    ['identifier unknown', [response(0, 404)], game],
    ['identifier absent', [response(0, 400)], game],
    ['with no connection classes', [response(0, 200), bye(1)]],
    ['voiding request', [registered, pong(1), pong(2), pong(4)], game],
    ['no register', [pong(1), pong(2), response(3, 404), pong(4), pong(5)]],
  ],
};

describe.each(Object.entries(ANSWERS))('the %s server', (id, answers) => {
  test('is given every recorded conversation', () => {
    expect(captured(id).map(({ about }) => about)).toEqual(answers.map(([part]) => expect.stringContaining(part)));
  });

  test.each([...answers.entries()].map(([index, answer]) => [answer[0], index, ...answer.slice(1)]))(
    'answers: %s',
    async (_about, index, replies, options = {}) => {
      const socket = await rawSocket(await started(SERVERS[id].serve({ data: scratchFolder(), options })));
      const session = openSession(bundledWire(id, options), 1 << 20);
      const received: unknown[] = [];
      socket.on('data', (chunk) => {
        session.feed('server', chunk);
        for (let next = session.next('server'); next; next = session.next('server')) received.push(next.value ?? next);
      });
      for (const { from, hex } of captured(id)[index].events) {
        if (from !== 'client' || hex === undefined) continue;
        socket.write(Buffer.from(hex, 'hex'));
        // So that the server reads each of the client's writes by itself.
        await sleep(5);
      }
      socket.end();
      await eventually(() => expect(socket.closed).toBe(true));
      expect(received).toMatchObject(replies);
      expect(session.unfinished('server')).toHaveLength(0);
    },
  );
});
