// call, record and secrets, on a protocol that has a login, a state with its own wire, and an upgrade.

import { readdirSync, readFileSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { TLSSocket } from 'node:tls';
import { afterAll, describe, expect, test } from 'vitest';
import { runSuite, runSuites } from '../../kit/app/api.js';
import { quote } from '../../kit/base/index.js';
import { makeCertificates } from '../certificates.js';
import { POST_OFFICE } from '../post-office.js';
import { scratchFolder } from '../scratch-project.js';
import { CONFORMANCE } from '../servers/command.js';
import { boxProject } from '../sessions/project.js';
import { boxServer } from '../sessions/server.js';
import { conformance, launch, listening, type Place } from './command.js';
import { portOf } from './line-server.js';

const certificates = await makeCertificates();
afterAll(certificates.remove);
const { ca, server } = certificates;

const PASSWORD = 'Zq7"é-9Wk';
/** Its two ends, as text, as hex and as the server below spells them in base64. */
const LEAK = /Zq7|9Wk|5a ?71 ?37|39 ?57 ?6b|WnE3|OVdr|zlXa/i;
const KIT = [process.execPath, CONFORMANCE].map(quote).join(' ');
const env = { POST_PASSWORD: PASSWORD };

/** `echoes` makes it answer a second login wrongly, with the password that it was sent. */
function attend(socket: Socket, echoes: boolean, state = 'new'): void {
  let unread = '';
  const send = (message: object): void => void socket.write(`${JSON.stringify(message)}\n`);
  const end = (): string => (state === 'letter' ? '\n.\n' : '\n');
  const take = (text: string): void => {
    const { type, password } = state === 'letter' ? { type: 'letter', password: '' } : JSON.parse(text);
    if (type === 'login' && password !== PASSWORD) send({ type: 'error', code: 401 });
    else if (type === 'login' && state !== 'new' && echoes)
      send({ type: 'ok', password, token: Buffer.from(password).toString('base64') });
    else if (type === 'ping') send({ type: 'pong', secure: socket instanceof TLSSocket, state });
    else send({ type: 'ok', ...(type === 'letter' && { text }) });
    state = { login: 'open', write: 'letter', letter: 'open' }[String(type)] ?? state;
    if (type === 'secure')
      attend(new TLSSocket(socket.removeAllListeners('data'), { isServer: true, ...server }), echoes);
  };
  socket
    .on('error', () => {})
    .on('data', (chunk) => {
      unread += chunk;
      while (unread.includes(end())) {
        const text = unread.slice(0, unread.indexOf(end()));
        unread = unread.slice(text.length + end().length);
        take(text);
      }
    });
}

async function postOffice(echoes = false): Promise<string> {
  const listener = createServer({ noDelay: true }, (socket) => {
    socket.write('{"type":"hello"}\n');
    attend(socket, echoes);
  });
  return String(await portOf(listener));
}

/** The replies to lines that are typed at the prompt. */
async function typed(lines: string[], args: string[], place: Place): Promise<unknown[]> {
  const child = launch(process.execPath, [CONFORMANCE, 'call', 'post', ...args], place);
  child.stdin?.end(`${lines.join('\n')}\n`);
  const { code, stdout, stderr } = await child.ended;
  expect([code, stderr]).toEqual([0, '']);
  return stdout.split('\n').flatMap((line) => (line.startsWith('{') ? JSON.parse(line) : []));
}

describe('call', () => {
  test('plays the handshake, shows its refusal, and sends a login in its place', async () => {
    const [cwd, target] = [scratchFolder(POST_OFFICE), await postOffice(true)];
    const call = (message: string, given = env) =>
      conformance(['call', 'post', message, '--target', target], { cwd, env: given });
    expect(await Promise.all([call('ping'), call('ping', { POST_PASSWORD: 'wrong' }), call('login')])).toMatchObject([
      { code: 0, stdout: '{"type":"pong","secure":false,"state":"open"}\n' },
      { code: 1, stdout: '{"type":"error","code":401}\n' },
      { code: 0, stdout: '{"type":"ok"}\n' },
    ]);
  });

  test('stars a secret that the server sends back', async () => {
    const replies = await typed(['login'], ['--target', await postOffice(true)], {
      cwd: scratchFolder(POST_OFFICE),
      env,
    });
    expect(replies).toEqual([{ type: 'ok', password: '***', token: expect.stringMatching(/^\*\*\*=*$/) }]);
  });
});

test('a session with an upgrade and a letter is recorded without its secret, twice, and replays', async () => {
  const [cwd, target] = [scratchFolder(POST_OFFICE), await postOffice()];
  const trust = ['--tls-ca', ca.certFile];
  const own = ['--tls-cert', server.certFile, '--tls-key', server.keyFile];
  for (const outcome of [/^wrote r.yaml/m, /fits this recording too/]) {
    const recorder = await listening(
      ['record', 'post', '--target', target, ...trust, ...own, '--out', 'r.yaml', '--connections', '1'],
      { cwd, env },
    );
    const lines = ['secure', 'login', 'write', 'Dear', '', 'you', '.', 'ping'];
    const replies = await typed(lines, ['--no-handshake', '--target', recorder.address, ...trust], { cwd, env });
    expect(replies.slice(-2)).toEqual([
      { type: 'ok', text: 'Dear\n\nyou' },
      { type: 'pong', secure: true, state: 'open' },
    ]);
    expect((await recorder.ended).stdout).toMatch(outcome);
  }
  const text = readFileSync(join(cwd, 'r.yaml'), 'utf8');
  expect(text).toMatch(/startTls: true\n.*\{options\.password\}.*send: .*Dear/s);
  expect(text).not.toMatch(LEAK);
  expect((await conformance(['replay', 'r.yaml', '--target', target, ...trust], { cwd, env })).code).toBe(0);
});

test('a project is detected by its handshake, on a server that closes on anything before it', async () => {
  const { target } = await boxServer(
    ({ type }, { state, socket }) => state === 'new' && type !== 'login' && Boolean(socket.destroy()),
  );
  const { stdout } = await conformance(['--target', target, '--only', 'basics/nothing-extra'], { cwd: boxProject() });
  expect(stdout).toContain('Detected the protocol box');
});

describe('a secret', () => {
  test('is in nothing that a failing run prints or saves, and the failure still repeats', async () => {
    const [cwd, target] = [scratchFolder(POST_OFFICE), await postOffice(true)];
    const reports = ['json', 'junit', 'html', 'markdown', 'csv', 'baseline'].flatMap((name) => [
      `--${name}`,
      `out/${name}`,
    ]);
    const run = [
      '--protocol',
      'post',
      '--target',
      target,
      '--option',
      `password=${PASSWORD}`,
      '--only',
      'states/open/login',
      '-v',
    ];
    const first = await conformance([...run, '--json', '-', '--save-failures', 'out'], {
      cwd,
      env: { GITHUB_ACTIONS: 'true' },
    });
    const second = await conformance([...run, ...reports, '--update-baseline'], { cwd });
    const names = readdirSync(join(cwd, 'out'));
    const texts = [
      first.stdout,
      first.stderr,
      second.stdout,
      ...names.map((name) => readFileSync(join(cwd, 'out', name), 'utf8')),
    ];
    expect([first.code, names.length]).toEqual([1, 7]);
    for (const text of texts) expect(text).not.toMatch(LEAK);

    const { checks, notes } = JSON.parse(first.stdout).runs[0];
    expect(checks.at(-1).message).toContain('"password":"***"');
    expect(notes.join()).toContain('Set the variable POST_PASSWORD');
    const saved = join('out', names.find((name) => name.endsWith('.yaml')) ?? '');
    const repeated = await Promise.all([
      launch('sh', ['-c', checks.at(-1).reproduce.replace('npx conformance', KIT)], { cwd, env }).ended,
      conformance(['replay', saved, '--target', target, '--option-env', 'password=MINE'], {
        cwd,
        env: { MINE: PASSWORD },
      }),
    ]);
    for (const { code, stdout } of repeated)
      expect([code, stdout]).toEqual([1, expect.stringContaining('"password":"***"')]);
  });

  test("is not in a server's output, nor in the command that starts it", async () => {
    const start = `echo ${quote(`starting with ${PASSWORD}`)} on {port}; exit 1`;
    const run = await runSuite({ protocol: scratchFolder(POST_OFFICE), start, options: { password: PASSWORD } });
    expect(run.message).toContain('starting with *** on');
    expect(JSON.stringify(run)).not.toMatch(LEAK);
  });

  test('reaches the reference server by its environment', async () => {
    const cwd = scratchFolder({
      ...POST_OFFICE,
      'reference-impl/post/server.ts': `export async function serve({ options }) {
        const isInArguments = process.argv.join().includes(options.password);
        throw new Error([options.password.length, isInArguments].join(' '));
      }`,
    });
    const { runs } = await runSuites({ protocol: cwd, reference: true, options: { password: PASSWORD } });
    expect(runs[0]?.message).toContain(`${PASSWORD.length} false`);
  });

  test('comes from the variable that the configuration names, unless a flag overrules it', async () => {
    const config = `protocol: post\ntarget: "${await postOffice()}"\nonly: basics/greeting\noptionEnv: { password: MINE }\n`;
    const cwd = scratchFolder({ ...POST_OFFICE, 'conformance.yaml': config });
    const ended = await Promise.all([
      conformance([], { cwd, env: { MINE: PASSWORD, POST_PASSWORD: 'wrong' } }),
      conformance(['--option', `password=${PASSWORD}`], { cwd }),
      conformance([], { cwd }),
    ]);
    expect(ended).toMatchObject([
      { code: 0 },
      { code: 0 },
      { code: 2, stderr: expect.stringContaining('MINE, which is not set') },
    ]);
  });

  test('does not change the ids of the edge cases in a baseline', async () => {
    const protocol = scratchFolder(POST_OFFICE);
    const servesAll = createServer((socket) => {
      socket.on('error', () => {}).write('{"type":"hello"}\n');
      socket.on('data', (text) =>
        socket.write(String(text).includes('ping') ? '{"type":"pong"}\n' : '{"type":"ok"}\n'),
      );
    });
    const target = await portOf(servesAll);
    const idsWith = async (password: string) => {
      const { checks } = await runSuite({ protocol, target, options: { password }, only: ['states/open/login'] });
      return checks.flatMap(({ failure }) => failure?.edges?.map(({ id }) => id) ?? []);
    };
    const [ours, theirs] = await Promise.all([idsWith(PASSWORD), idsWith('another-one')]);
    expect([ours.length > 0, ours]).toEqual([true, theirs]);
  });

  test('is starred in what a client is seen to send', async () => {
    const cwd = scratchFolder(POST_OFFICE);
    const judge = await listening(['client', 'post', '--listen', '0'], { cwd, env });
    await conformance(['call', 'post', 'ping', '--target', judge.address], { cwd, env });
    judge.child.kill('SIGINT');
    const { stdout } = await judge.ended;
    expect(stdout).toContain('client sends {"type":"login","password":"***"}');
    expect(stdout).not.toMatch(LEAK);
  });
});
