import { fc } from 'tcp-conformance';
import { describe, expect, it } from 'vitest';
import { OwnCode } from '../../kit/engine/client/own-code.js';
import { findProtocol } from '../../kit/project/find.js';
import { playing } from './harness/script.js';
import { judge } from './judge.js';
import { hypotenuse } from './scripts.js';

/** Judges a correct client by a suite that no compiler has seen. */
async function judgeBy(suite: { client: object }, only = ['own/a']) {
  const bundled = await findProtocol('hypotenuse');
  const { client } = await bundled.suite();
  const protocol = { ...bundled, suite: async () => ({ ...suite, client: { ...client, ...suite.client } }) };
  return judge('hypotenuse', playing(hypotenuse), { protocol, only });
}

const withCheck = (members: object) => ({
  client: { checks: [{ id: 'own/a', requirement: 'COM-CLIENT-REQUEST', unexercised: 'Never.', ...members }] },
});
const watching = (watcher: (event) => unknown) => withCheck({ watch: () => watcher });
const behaving = (members: object) => withCheck({ behaviour: { input: 'something', ...members } });
const never = () => new Promise(() => {});

describe.concurrent("a suite's watcher", () => {
  const sideIs = (holds: (side: number) => boolean) =>
    watching((event) => {
      fc.pre(event.kind === 'message');
      return holds(event.value.a);
    });

  it.for([
    ['passes on true', sideIs((side) => side > 0), 'pass', 'pass'],
    ['fails on false', sideIs((side) => side > 4), 'fail', 'fail'],
    ['tests nothing if fc.pre lets no event through', watching(() => fc.pre(false)), 'skip', 'error'],
  ] as const)('%s', async ([, suite, status, verdict], { expect }) => {
    expect(await judgeBy(suite)).toMatchObject({ verdict, checks: [{ status }] });
  });
});

describe.concurrent("a mistake in a suite's code has no verdict, and is named", () => {
  it.for([
    [/The watcher of own\/a returned a promise/, watching(async () => 'met')],
    [/The watcher of own\/a returned a promise/, watching(() => Promise.reject(new Error('Not awaited')))],
    [/The watcher of own\/a returned "ok"/, watching(() => 'ok')],
    [/The watcher of own\/a returned {"message":"bad"}/, watching(() => ({ message: 'bad' }))],
    [/The watcher of own\/a threw TypeError.*own-code\.test/, watching((event) => event.no.such)],
    [/The watcher of own\/a has to return a function/, withCheck({ watch: () => 'met' })],
    [/The behaviour of own\/a returned a promise/, behaving({ before: never })],
    [
      /The behaviour of own\/a returned {"operation":0}, which is no list/,
      behaving({ before: () => ({ operation: 0 }) }),
    ],
    [/The behaviour of own\/a spelled a reply as {/, behaving({ spell: ({ reply }) => reply })],
    [/"client.server" returned a promise/, { client: { ...watching(() => 'met').client, server: () => never } }],
    [
      /"client.server" returned {"result":5}/,
      { client: { ...watching(() => 'met').client, server: () => () => ({ result: 5 }) } },
    ],
    [/model returned a promise/, { client: { ...watching(() => 'met').client, server: undefined }, model: never }],
  ] as const)('%s', async ([message, suite], { expect }) => {
    expect(await judgeBy(suite)).toMatchObject({ verdict: 'error', message: expect.stringMatching(message) });
  });

  it('and a message that the wire cannot carry is not held against the client', async ({ expect }) => {
    const { checks } = await judgeBy(
      behaving({ before: ({ index }) => (index === 0 ? [Buffer.alloc(0)] : [() => {}]) }),
    );
    expect(checks).toMatchObject([{ status: 'skip', unjudged: expect.stringContaining('cannot be sent') }]);
  });
});

it('a loop in a suite ends at the deadline', () => {
  const loop = () => {
    for (;;);
  };
  expect(() => new OwnCode('The watcher of own/a', 50).call(loop)).toThrow('The watcher of own/a does not end');
});

it('Ctrl-C ends a run whose suite never finishes loading', async () => {
  const interruption = new AbortController();
  const suite = () => {
    interruption.abort();
    return never();
  };
  const protocol = { ...(await findProtocol('hypotenuse')), suite };
  const { message } = await judge('hypotenuse', playing(hypotenuse), { protocol, signal: interruption.signal });
  expect(message).toBe('The run was interrupted.');
});
