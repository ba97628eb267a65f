import { describe, expect, test } from 'vitest';
import { runSuite } from '../../kit/app/api.js';
import { failuresOf } from '../../kit/result/failures.js';
import type { RunResult } from '../../kit/result/result.js';
import { boxProject, MANIFEST } from './project.js';
import { type Bend, boxServer, type Client } from './server.js';

const blamedIn = ({ checks }: RunResult): string[] => [
  ...new Set(checks.flatMap((check) => failuresOf(check).map(({ requirement }) => `${requirement} in ${check.id}`))),
];

async function judge(bend?: Bend, { manifest = {}, files = {}, copies = 1, ...options } = {}) {
  const server = await boxServer(bend, { copies });
  const protocol = boxProject(manifest, files);
  const result = await runSuite({ protocol, target: server.target, runs: 10, timeout: 5000, ...options });
  const [failure] = result.checks.flatMap(failuresOf);
  return { ...server, protocol, result, failure, blamed: blamedIn(result) };
}

const MACHINE = { only: ['states', 'transitions', 'transcripts'] };

describe('a correct server', () => {
  test('passes every check, and takes every transition', async () => {
    const { result, blamed } = await judge();
    expect(blamed).toEqual([]);
    expect(result.verdict).toBe('pass');
    expect(result.checks.filter(({ status }) => status !== 'pass').map(({ id }) => id)).toEqual([]);
    expect(result.transitions).toHaveLength(10);
    expect(result.transitions?.filter(({ covered }) => !covered)).toEqual([]);
  });

  test('is told which transitions a part of the suite has left out', async () => {
    const { result } = await judge(undefined, { only: ['valid/watch'] });
    const covered = result.transitions?.filter((each) => each.covered).map(({ operation }) => operation);
    expect(covered).toEqual(['login', 'count', 'watch']);
  });

  test('may let a reply with an id be overtaken by those without', async () => {
    const late: Bend = ({ type }, { state }, serve) => type === 'create' && state === 'open' && !!setTimeout(serve, 3);
    const { blamed, result } = await judge(late, { only: ['stream', 'ids'] });
    expect(blamed).toEqual([]);
    expect(result.checks.map(({ id }) => id)).toContain('ids/range/create');
  });

  test('may take longer than the timeout over an operation with waitMs', async () => {
    const slow: Bend = ({ type }, _, serve) => type === 'watch' && !!setTimeout(serve, 600);
    const manifest = { operations: { ...MANIFEST.operations, watch: { ...MANIFEST.operations.watch, waitMs: 9000 } } };
    const { result } = await judge(slow, { manifest, only: ['valid/watch'], timeout: 500, runs: 0 });
    expect(result.verdict).toBe('pass');
  });

  test('is not taken for one with few connections because it is slow to take a third', async () => {
    const busy: Bend = ({ type }, { token }, serve) => type === 'login' && token !== 't1' && !!setTimeout(serve, 250);
    const steps = ['a', 'b', 'c'].flatMap((on) => [
      { on, send: { type: 'count' } },
      { on, expect: { type: 'counted' } },
    ]);
    const files = { 'suites/box/transcripts/three.yaml': { formatVersion: 1, steps } };
    const { result } = await judge(busy, { files, only: ['transcripts/three'] });
    expect(result.checks.map(({ status }) => status)).toEqual(['pass']);
  });

  test("gets each connection's own token in a transcript", async () => {
    const steps = ['a', 'b', 'a'].flatMap((on) => [
      { on, send: { $like: 'create' } },
      { on, expect: { type: 'ok' } },
    ]);
    const files = { 'suites/box/transcripts/two.yaml': { formatVersion: 1, steps } };
    const { result, folders } = await judge(undefined, { files, only: ['transcripts/two'] });
    expect([result.verdict, folders.size]).toEqual(['pass', 3]);
  });

  test('may push as in another state, where the manifest lets other connections change it', async () => {
    const eager: Bend = ({ type }, client) => {
      client.hearsMail ||= type === 'login';
    };
    const waive = { ...MANIFEST.waive, 'COM-STATE-APART': 'A post is for all.' };
    const verdictWith = async (manifest) => (await judge(eager, { manifest, only: ['valid/post'] })).result.verdict;
    expect([await verdictWith({ waive }), await verdictWith({})]).toEqual(['pass', 'fail']);
  });

  test('may close after each refusal', async () => {
    const closing: Bend = ({ type }, { state, socket }) => {
      if (type === 'login' && state !== 'new') setImmediate(() => socket.end());
    };
    expect((await judge(closing, MACHINE)).blamed).toEqual([]);
  });

  test('may throw a client out at the limit that the manifest names', async () => {
    const strict: Bend = (_, { history, socket }) => history.length >= 12 && !!socket.destroy();
    const { blamed, result } = await judge(strict, { manifest: { perConnection: { requests: 10 } } });
    expect([result.verdict, ...blamed]).toEqual(['pass']);
  });
});

describe('a broken server', () => {
  test('that serves a request before the login is blamed for that alone', async () => {
    const { blamed, failure } = await judge(({ type }, _, serve) => type === 'count' && !void serve(), MACHINE);
    expect(blamed).toEqual(['BOX-LOGIN-FIRST in states/new/count', 'COM-STATE-ALLOWED in states/watching/count']);
    expect(failure?.input).toBe('(in the state new)\n{"type":"count"}');
  });

  test('that answers a request rightly and stays where it was fails the transition', async () => {
    const stuck: Bend = ({ type }, client, serve) => {
      if (type !== 'unwatch' || client.state !== 'watching') return false;
      serve();
      client.state = 'watching';
      return true;
    };
    const { blamed, failure } = await judge(stuck, { only: ['states', 'transitions'] });
    expect(blamed).toEqual(['BOX-UNWATCH in transitions/watching/unwatch']);
    expect(failure?.input).toMatch(/^\(in the state watching, after watch\)\n\{"type":"unwatch"\}\n/);
  });

  test('that forgets the login at a refusal fails to keep the state', async () => {
    const forgetful: Bend = ({ type }, client) => {
      if (type === 'idle' && client.state === 'open') client.state = 'new';
    };
    expect((await judge(forgetful, MACHINE)).blamed).toEqual(['COM-STATE-KEPT in transitions/open']);
  });

  test('that fails only after a longer history is caught by a walk, in the fewest steps', async () => {
    const once: Bend = ({ type }, { history, state, send }) =>
      type === 'compose' &&
      state === 'open' &&
      history.includes('unwatch') &&
      history.includes('watch') &&
      history.filter((each) => each === 'watch').length > 1 &&
      !void send({ type: 'error', code: 'worn' });
    const { blamed, failure } = await judge(once, { only: ['states/walk'], runs: 300 });
    expect(blamed).toEqual(['BOX-COMPOSE in states/walk']);
    expect(failure?.input.match(/watch"|compose/g)?.length).toBeLessThanOrEqual(4);
  });

  test('that pushes in a state without pushes fails expectSilence', async () => {
    const deaf: Bend = ({ type }, client, serve) => {
      if (type !== 'unwatch' || client.state !== 'watching') return false;
      serve();
      client.hearsMail = true;
      return true;
    };
    expect((await judge(deaf, { only: ['transcripts'] })).blamed).toEqual(['BOX-UNWATCH in transcripts/unwatch']);
  });

  test.each([
    [0, /^no such push within/],
    [2, /^\{"type":"mail"/],
  ])('that pushes %i copies fails expectOnePush', async (copies, actual) => {
    const { blamed, failure } = await judge(undefined, { only: ['transcripts/once'], copies, timeout: 500 });
    expect(blamed).toEqual(['BOX-ONCE in transcripts/once']);
    expect(failure?.actual).toMatch(actual);
  });

  test('fails its saved transcript again, which a correct one passes', async () => {
    const lax: Bend = ({ type }, { state }, serve) => type === 'post' && state === 'watching' && !void serve();
    const { failure, protocol, target } = await judge(lax, { only: ['states/watching/post'] });
    const replay = { path: 'saved.yaml', transcript: failure?.transcript };
    const verdictOn = async (each: string) => (await runSuite({ protocol, target: each, replay })).verdict;
    expect([await verdictOn(target), await verdictOn((await boxServer()).target)]).toEqual(['fail', 'pass']);
  });

  test("is saved with each connection's own token", async () => {
    const wrong: Bend = ({ type, token, tag }, client) =>
      type === 'create' && token === client.token && !void client.send({ type: 'counted', tag });
    const { failure, protocol, target } = await judge(wrong, { only: ['valid/create'] });
    const replay = { path: 'saved.yaml', transcript: failure?.transcript };
    const actualOn = async (each: string) =>
      (await runSuite({ protocol, target: each, replay })).checks[0]?.failure?.actual;
    expect([await actualOn(target), await actualOn((await boxServer()).target)]).toEqual([
      expect.stringContaining('counted'),
      undefined,
    ]);
  });

  test('that keeps one state for all its connections fails for that', async () => {
    const seen = new Set<Client>();
    const shared: Bend = ({ type }, client) => {
      seen.add(client);
      for (const other of type === 'unwatch' && client.state === 'watching' ? seen : []) {
        if (other !== client && other.state === 'watching') other.state = 'open';
      }
    };
    const { blamed, failure } = await judge(shared, { only: ['states/apart'] });
    expect(blamed).toEqual(['COM-STATE-APART in states/apart']);
    expect(failure?.defect).toBe('after unwatch on another connection, the server is not in the state watching');
  });

  test('that lets a client in whom it has refused fails to keep the state', async () => {
    const lax: Bend = ({ type }, client, serve) => {
      if (type !== 'login' || client.state !== 'new') return false;
      serve();
      client.state = 'open';
      return true;
    };
    expect((await judge(lax, { only: ['transitions'] })).blamed).toEqual(['COM-STATE-KEPT in transitions/new']);
  });

  test('whose login suits the handshake and not the operation is shown that reply', async () => {
    const odd: Bend = ({ type }, { send }) => type === 'login' && !void send({ type: 'welcome', token: 'No word' });
    const { failure } = await judge(odd);
    expect([failure?.requirement, failure?.actual]).toEqual(['BOX-LOGIN', expect.stringContaining('No word')]);
  });

  test('that gets the handshake wrong fails its requirement, and the report shows what was sent', async () => {
    const { failure, result } = await judge(({ type }, { send }) => type === 'login' && !void send({ type: 'ok' }));
    expect([result.verdict, failure?.requirement]).toEqual(['fail', 'BOX-LOGIN']);
    expect(failure?.input).toMatch(/"type":"login".*\n\(in the handshake\)$/);
  });
});

describe('a server that cannot be tested', () => {
  test('gives no verdict when it declines the handshake', async () => {
    const { result } = await judge(undefined, { options: { password: 'wrong' } });
    expect(result.verdict).toBe('error');
    expect(result.message).toMatch(/handshake did not succeed.*"denied".*\nIt reads these options: user, password\./);
  });

  test.each([
    [{}, /^The operation login needs --option password=VALUE, or the environment variable BOX_KEY\.$/],
    [{ password: 'no word' }, /^The option password has a value that/],
  ])('gets no handshake that it would rightly refuse: %j', async (options, message) => {
    const password = { description: 'Its key.', env: 'BOX_KEY' };
    const { result, log } = await judge(undefined, {
      manifest: { options: { ...MANIFEST.options, password } },
      options,
    });
    expect([result.verdict, result.message, log]).toEqual(['error', expect.stringMatching(message), []]);
  });

  test('is waited for while it loads, at first and in mid-run', async () => {
    let heard = 0;
    const loading: Bend = (_, { send }) => ++heard % 40 < 4 && heard < 200 && !void send({ type: 'loading' });
    const { result, blamed } = await judge(loading, { only: ['valid', 'states'] });
    expect([result.verdict, ...blamed]).toEqual(['pass']);
  });

  test('gives no verdict when it never gets ready', async () => {
    const { result } = await judge((_, { send }) => !void send({ type: 'loading' }), { startTimeout: 200 });
    expect([result.verdict, result.message]).toEqual(['error', expect.stringMatching(/still not ready/)]);
  });

  test('is blamed when it says so to one request only', async () => {
    const never: Bend = ({ type }, { send }) => type === 'watch' && !void send({ type: 'loading' });
    expect((await judge(never, { only: ['valid/watch'] })).blamed).toEqual(['BOX-WATCH in valid/watch']);
  });
});

describe("the server's own state", () => {
  test('is reset before each case and after the last', async () => {
    const reset = [{ send: { type: 'post', subject: 'reset' } }, { expect: { type: 'ok' } }];
    const { log, result } = await judge(undefined, { manifest: { reset }, only: ['valid/create'], runs: 400 });
    const names = log
      .map(({ type, subject }) => subject ?? type)
      .filter((name) => name !== 'login' && name !== 'count');
    expect(result.verdict).toBe('pass');
    expect(names.length).toBeGreaterThan(800);
    expect(names.join(' ')).toMatch(/^(reset )?(reset create )+reset$/);
  });

  test('that cannot be reset fails once, and no check rests on it', async () => {
    const reset = [{ send: { type: 'idle' } }, { expect: { type: 'counted' } }];
    const { result, blamed } = await judge(undefined, { manifest: { reset }, only: ['basics', 'transcripts'] });
    expect(blamed).toEqual(['COM-ANSWER in basics/reset']);
    expect(result.checks.filter(({ status }) => status === 'pass').map(({ id }) => id)).toEqual(['basics/answers']);
  });

  test('is cleaned up after a transcript that fails, with the same unique text', async () => {
    const post = (subject: string) => ({ send: { $like: 'post', subject: { $text: `${subject}{unique}` } } });
    const transcript = {
      formatVersion: 1,
      steps: [post('made'), { expect: { type: 'never' } }],
      cleanup: [{ send: { type: 'idle' } }, { expect: { type: 'ok' } }, post('gone'), { expect: { type: 'ok' } }],
    };
    const files = { 'suites/box/transcripts/messy.yaml': transcript };
    const { log, blamed } = await judge(undefined, { files, only: ['transcripts/messy'] });
    const subjects = (head: string) => log.flatMap(({ subject }) => String(subject).split(head).slice(1));
    expect(blamed).toEqual(['COM-ANSWER in transcripts/messy']);
    expect(subjects('gone')).toEqual(subjects('made'));
    expect(new Set(subjects('made')).size).toBeGreaterThan(1);
    expect(subjects('made')[0]).toMatch(/^[a-z][a-z0-9]{11}$/);
  });

  test('lacks an operation that it calls not offered, also away from home', async () => {
    const files = { 'schemas/box/lacking.json': { required: ['code'], properties: { code: { const: 'lacking' } } } };
    const lacking: Bend = ({ type }, { send }) => type === 'unwatch' && !void send({ type: 'error', code: 'lacking' });
    const only = ['states/watching/unwatch', 'states/watching/idle'];
    const { result } = await judge(lacking, { manifest: { notOffered: 'lacking.json' }, files, only });
    expect(result.checks.map(({ id, status }) => `${id} ${status}`)).toEqual(
      expect.arrayContaining([`${only[0]} skip`, `${only[1]} pass`]),
    );
  });

  test('lacks a feature whose steps fail, and its checks say why', async () => {
    const watch = { lacking: 'It cannot watch.', steps: [{ send: { type: 'count' } }, { expect: { watch: true } }] };
    const { result, log, blamed } = await judge(undefined, { manifest: { features: { watch } } });
    expect(blamed).toEqual([]);
    const check = result.checks.find(({ id }) => id === 'states/watching/unwatch');
    expect([result.verdict, check?.message]).toEqual(['pass', 'It cannot watch. It answered {"type":"counted"}']);
    expect(log.filter(({ type }) => type === 'watch')).toEqual([]);
  });
});

describe('a manifest', () => {
  const withOperation = (name: keyof typeof MANIFEST.operations, members: object) => ({
    operations: { ...MANIFEST.operations, [name]: { ...MANIFEST.operations[name], ...members } },
  });
  const withState = (name: string, state: object) => ({ states: { ...MANIFEST.states, [name]: state } });

  test('needs no handshake, since the kit finds the way to a state in which it can test', async () => {
    const manifest = { handshake: undefined, ...withOperation('create', { with: undefined, generate: false }) };
    const { result, blamed } = await judge(undefined, { manifest, only: ['basics', 'valid', 'transitions'] });
    expect([result.verdict, ...blamed]).toEqual(['pass']);
  });

  test('may choose the state in which the common checks run', async () => {
    const { result, log } = await judge(undefined, { manifest: { home: 'watching' }, only: ['stream/split-body'] });
    expect([result.verdict, ...new Set(log.map(({ type }) => type))]).toEqual(['pass', 'login', 'watch', 'idle']);
  });

  test('whose login does not capture the token accuses nobody of refusing an old one', async () => {
    const logout = { request: 'idle.json', reply: 'counted.json', in: ['open'], to: 'new' };
    const operations = { ...withOperation('login', { expect: undefined }).operations, logout };
    const renewing: Bend = ({ type }, client) => {
      if (type !== 'idle' || client.state !== 'open') return false;
      Object.assign(client, { state: 'new', token: `${client.token}x` });
      return !void client.send({ type: 'counted' });
    };
    const { result } = await judge(renewing, { manifest: { operations }, only: ['states/walk'], runs: 200 });
    expect(result.verdict).toBe('pass');
  });

  test.each([
    [withOperation('watch', { to: 'wacthing' }), /"wacthing" names no state\. Did you mean "watching"\?/],
    [withOperation('watch', { to: undefined }), /nothing leads from "new" to this state/],
    [withOperation('post', { elsewhere: [{ in: ['open'], free: true }] }), /"open" allows "post"/],
    [withOperation('post', { with: { subject: { $var: 'tokne' } } }), /nothing was captured as "tokne"/],
    [withState('open', { probe: 'watch' }), /"watch" cannot be a probe: it does not leave the connection as it was/],
    [withState('composing', { wire: { client: 'body' } }), /names a part of a layout, and there is none/],
    [{ handshake: [{ send: { $text: '{options.usr}' } }] }, /has no option "usr"\. Did you mean "user"\?/],
    [{ reset: [{ on: 'b', send: { type: 'count' } }] }, /"on" has no place here/],
  ])('is refused for a mistake: %#', async (manifest, message) => {
    const result = await runSuite({ protocol: boxProject(manifest), target: '127.0.0.1:1' });
    expect(result.message).toMatch(message);
    expect(result.message).toMatch(/protocol\.json:\d+/);
  });
});
