import { describe, it } from 'vitest';
import { rowsToTest } from '../sample.js';
import { findServer, protocols, serversOf } from './index.js';
import { judge, TIMEOUT_MS } from './judge.js';

/** Defects of the transport that could make every other check fail. */
const WIDE = ['closes-after-one-message', 'one-read-is-one-message', 'drops-what-follows-the-first-message'];

describe.concurrent('one defect fails the checks about it', () => {
  const rows = protocols.flatMap(serversOf).filter(({ name }) => WIDE.includes(name));
  const all = rows.filter(({ protocol }) => ['hypotenuse', 'services', 'ideal'].includes(protocol));
  for (const server of rowsToTest(all, [findServer('hypotenuse', 'closes-after-one-message')])) {
    it(`${server.protocol} ${server.name}`, async ({ expect, signal }) => {
      const { checks, summary } = await judge(server, { timeout: TIMEOUT_MS, signal });
      const failed = checks.filter(({ status }) => status === 'fail').map(({ failure }) => failure?.requirement);
      expect(new Set(failed), summary).toEqual(new Set([server.breaks]));
      expect(new Set(checks.filter(({ id }) => id.startsWith('valid/')).map(({ status }) => status))).toEqual(
        new Set(['pass']),
      );
    });
  }

  it('though a pending message disturbs the other connections', async ({ expect, signal }) => {
    const server = findServer('hypotenuse', 'one-buffer-for-all-connections');
    for (const seed of rowsToTest([1, 2, 3, 4, 5, 6, 7, 8], [1])) {
      const { checks, summary } = await judge(server, { timeout: TIMEOUT_MS, seed, signal });
      const failed = checks.filter(({ status }) => status === 'fail').map(({ failure }) => failure?.requirement);
      expect(new Set(failed), summary).toEqual(new Set(['COM-ISOLATED']));
    }
  });

  it('though a new connection is read so late that the parts of a message arrive as one', async ({
    expect,
    signal,
  }) => {
    const server = { ...findServer('hypotenuse', 'correct'), quirks: { headerInOneRead: 4, startsAfterMs: 40 } };
    const only = ['basics/several-requests', 'stream/split-header'];
    const { checks, summary } = await judge(server, { only, timeout: TIMEOUT_MS, signal });
    const { failure } = checks.find(({ id }) => id === 'stream/split-header') ?? {};
    expect([failure?.requirement, failure?.note], summary).toEqual(['COM-SPLIT', undefined]);
  });

  it('and gives the smallest input', async ({ expect, signal }) => {
    const { checks } = await judge(findServer('services', 'echo-trims'), { only: ['valid/echo'], signal });
    expect(checks[0]?.failure?.input).toBe('{"type":"echo","data":" "}');
  });
});

it.runIf(rowsToTest([true], [false])[0])(
  'with --runs 500, short replies fill a send buffer too',
  async ({ expect, signal, skip }) => {
    const correct = findServer('hypotenuse', 'correct');
    const settings = { only: ['stream/late-reader'], runs: 500, timeout: TIMEOUT_MS, signal };
    const { checks, summary } = await judge({ ...correct, quirks: { whenFull: 'drops' } }, settings);
    skip((checks[0]?.exchanges ?? 0) < 50_000, 'This machine is too slow to make that many replies in time.');
    expect(checks[0]?.failure?.requirement, summary).toBe('COM-LATE-READER');
  },
);

it('a server that is slow for a moment has its send buffer filled all the same', async ({ expect, signal }) => {
  // The first long reply, and the two batches of three that are timed.
  let slowReplies = 7;
  const mangleWrite = (bytes: Buffer) => {
    if (bytes.length > 30_000 && slowReplies-- > 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30);
    return bytes;
  };
  const server = { ...findServer('services', 'correct'), quirks: { whenFull: 'drops' as const, mangleWrite } };
  const { checks, summary } = await judge(server, { only: ['stream/late-reader'], timeout: TIMEOUT_MS, signal });
  expect(checks[0]?.failure?.requirement, summary).toBe('COM-LATE-READER');
});

it('a server that mixes up ids gets no batch, which would be blamed as another defect', async ({ expect, signal }) => {
  const row = findServer('reaper', 'workers-share-the-request');
  let mostInOneRead = 0;
  const mangleRead = (chunk: Buffer) => {
    mostInOneRead = Math.max(mostInOneRead, chunk.toString().split('"ping"').length - 1);
    return chunk;
  };
  const only = ['valid/ping', 'register/joined', 'stream/joined'];
  const server = { ...row, quirks: { ...row.quirks, mangleRead } };
  const { checks, summary } = await judge(server, { only, runs: 400, timeout: TIMEOUT_MS, signal });
  expect(
    checks.flatMap(({ failure }) => failure?.requirement ?? []),
    summary,
  ).toEqual(['COM-ID-MATCH']);
  expect(mostInOneRead).toBeLessThan(100);
});
