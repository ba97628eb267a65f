// A suite's own code, as people get it wrong.
import { createInterface } from 'node:readline';
import { describe, expect, test } from 'vitest';
import { rawServer } from '../reference-harness.js';
import { DEMO_MANIFEST, scratchProject } from '../scratch-project.js';
import { CONFORMANCE } from '../servers/command.js';
import { judged, launch, statuses } from './command.js';

const ASK = 'await peer.ask(peer.sample)';
const own = (test: string): string => `checks: [check('own/a', ['DEM-PONG'], ${test})]`;

const commands = (command: string): string =>
  `stateful({ initial: () => ({}), commands: [fc.constant({ ${command} })] })`;

async function argsFor(
  members: string,
  { reply = '{"type":"pong"}', onRequest = () => {}, manifest = {} } = {},
): Promise<string[]> {
  const { port } = await rawServer((socket) =>
    createInterface({ input: socket })
      .on('error', () => {})
      .on('line', () => socket.write(`${reply}\n`, onRequest)),
  );
  const project = scratchProject({
    'spec/demo/protocol.json': { ...DEMO_MANIFEST, ...manifest },
    'suites/demo/index.ts': `import { check, fc, forAll, stateful } from 'tcp-conformance';\nexport default { ${members} };`,
  });
  const only = members.includes('own/a') ? 'own' : 'valid';
  return ['--protocol', project, '--target', `127.0.0.1:${port}`, '--only', only, '--timeout', '1000'];
}

test.each([
  ['a call that is not awaited', `async (peer) => { ${ASK}; peer.expectClose(); }`, 1],
  ['a callback that is not awaited', `async (peer) => { [1].forEach(async () => peer.expect(${ASK}, 'no')); }`, 1],
  ['a failure that is caught', `async (peer) => { ${ASK}; await peer.expectClose().catch(() => {}); }`, 0],
  ['a call that loses a race', 'async (peer) => { await Promise.race([peer.expectClose(), peer.pause(1)]); }', 0],
  ['false', `forAll({ edges: [1, 2] }, async (peer, n) => { ${ASK}; return n < 2; })`, 1],
  ['a command that returns false', commands(`async run(_, peer) { ${ASK}; return false; }`), 1],
  ['true', `forAll({ edges: [1, 2] }, async (peer) => { ${ASK}; return true; })`, 0],
  ['fc.pre', `forAll({ edges: [1], arbitrary: fc.nat() }, async (peer, n) => { fc.pre(n % 2 === 0); ${ASK}; })`, 0],
])('%s gets its verdict', async (_, body, code) => {
  expect((await judged(await argsFor(own(body)))).code).toBe(code);
});

test('a model that returns no rule leaves the declared ones in force', async () => {
  expect((await judged(await argsFor('model: () => []', { reply: '{"type":"pang"}' }))).code).toBe(1);
});

describe('there is no verdict, but a report that names the cause, for', () => {
  const never = '() => new Promise(() => {})';
  const late = `check('own/b', ['DEM-PONG'], (peer) => peer.pause(5000))`;
  test.each([
    [own('forAll({ edges: [], arbitrary: fc.nat() }, async () => fc.pre(false))'), 'own/a tested nothing'],
    [
      own(`async (peer) => { setTimeout(() => peer.expectClose(), 9); }), ${late.slice(0, -1)}`),
      'Is an "await" missing?',
    ],
    [own(commands('applies: () => false, async run() {}')), 'own/a tested nothing'],
    [own('async (peer) => peer.expect(peer.ask(peer.sample), {})'), 'a promise. Is an "await" missing?'],
    ['features: { ping: async () => true }', 'has to return why it is missing'],
    ['model: async () => []', 'It returned a promise'],
    [`handshake: ${never}`, "The suite's handshake does not end"],
    [own(`async (peer) => { ${ASK}; for (;;); }`), 'The check own/a does not end'],
  ])('%s', async (members, message) => {
    const { code, runs } = await judged(await argsFor(members));
    expect([code, runs[0].message]).toEqual([2, expect.stringContaining(message)]);
  });
});

test('Ctrl-C writes the report while a check waits for ever', async () => {
  let requests = 0;
  const members = own(`async (peer) => { ${ASK}; await new Promise(() => {}); }`);
  const args = await argsFor(members, { onRequest: () => void (++requests === 2 && child.kill('SIGINT')) });
  const child = launch(process.execPath, [CONFORMANCE, ...args, '--json', '-'], {});
  const { code, stdout } = await child.ended;
  expect([code, JSON.parse(stdout).runs[0].message]).toEqual([2, 'The run was interrupted.']);
});

test("the common checks leave some of a budget to the suite's own", async () => {
  const members = `checks: [check('own/a', ['DEM-PONG'], async (peer) => peer.expect(${ASK}, 'no'), { stage: 'errors' })]`;
  const args = await argsFor(members, { manifest: { budget: { requests: 20 } } });
  const { code, runs } = await judged([...args, '--only', 'valid']);
  expect([code, statuses(runs[0])['own/a']]).toEqual([1, 'fail']);
  expect(runs[0].checks.reduce((sum, { exchanges }) => sum + exchanges, 0)).toBeLessThanOrEqual(20);
});
