import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { conformance, judged, launch, statuses } from '../cli/command.js';
import { rawServer } from '../reference-harness.js';
import { scratchFolder, scratchProject } from '../scratch-project.js';
import { CONFORMANCE, shellQuote } from '../servers/command.js';

const NODE = shellQuote(process.execPath);

/** Sends each argument after the port as a line, and prints what it reads. Unless `careful`, one read is one reply. */
const lineClient = (careful: boolean): string => `
const [port, ...requests] = process.argv.slice(2);
const socket = require('node:net').connect(Number(port), '127.0.0.1');
const next = () => (requests.length > 0 ? socket.write(requests.shift() + '\\n') : process.exit());
const replies = ${careful} ? require('node:readline').createInterface(socket) : socket;
replies.on(${careful} ? 'line' : 'data', (reply) => {
  console.log(JSON.stringify(JSON.parse(reply)));
  next();
});
next();`;

const CLIENTS = { 'careful.cjs': lineClient(true), 'careless.cjs': lineClient(false) };
const start = (file: string, ...requests: object[]): string[] => [
  '--start',
  [NODE, file, '{port}', ...requests.map((request) => shellQuote(JSON.stringify(request)))].join(' '),
];
const PING = { type: 'ping' };

describe('with --start', () => {
  test('the prompt of the reference client passes, with its input from a pipe', async () => {
    const command = `printf 'hello\\nquit\\n' | ${NODE} ${shellQuote(CONFORMANCE)} call line-echo --target {port}`;
    const { code, runs } = await judged(['client', 'line-echo', '--start', command]);
    expect(code).toBe(0);
    expect(runs).toMatchObject([{ protocol: 'line-echo', role: 'client', verdict: 'pass' }]);
    expect(new Set(Object.values(statuses(runs[0])))).toEqual(new Set(['pass']));
  });

  test("a failure shows the client's output, and its command repeats it", async () => {
    const cwd = scratchProject(CLIENTS);
    const args = ['client', 'demo', ...start('careless.cjs', PING), '--skip', 'json/*', '--junit', 'out.xml'];
    const { code, stdout } = await conformance(args, { cwd });
    expect(code).toBe(1);
    expect(stdout).toMatch(/FAIL {2}stream\/split {2}COM-CLIENT-SPLIT.*exited with code 1.*\| SyntaxError/s);
    expect(readFileSync(join(cwd, 'out.xml'), 'utf8')).toContain('COM-CLIENT-SPLIT');

    const [, words] = /reproduce npx conformance (.*)/.exec(stdout) ?? [];
    const again = await launch('sh', ['-c', `${NODE} ${shellQuote(CONFORMANCE)} ${words} --json -`], { cwd }).ended;
    expect(statuses(JSON.parse(again.stdout).runs[0])).toEqual({ 'stream/split': 'fail' });
  });

  test("a baseline excuses a failure until it is mended, and leaves a server's entry alone", async () => {
    const server = { check: 'stream/split', protocol: 'demo', requirement: 'COM-SPLIT' };
    const cwd = scratchProject({ ...CLIENTS, 'known.json': { formatVersion: 1, known: [server] } });
    const run = (file: string, ...more: string[]) =>
      judged(['client', 'demo', ...start(file, PING), '--only', 'stream/split', '--baseline', 'known.json', ...more], {
        cwd,
      });

    expect((await run('careful.cjs')).code).toBe(0);
    const updated = await run('careless.cjs', '--update-baseline');
    expect([updated.code, statuses(updated.runs[0])]).toEqual([0, { 'stream/split': 'known' }]);
    expect(readFileSync(join(cwd, 'known.json'), 'utf8')).toMatch(/COM-SPLIT.*COM-CLIENT-SPLIT/s);
    const mended = await run('careful.cjs');
    expect([mended.code, mended.runs[0]?.staleBaseline]).toMatchObject([
      1,
      [{ check: 'stream/split', cause: 'passes' }],
    ]);
  });

  const connecting = (then: string): string =>
    `${NODE} -e "const s = require('net').connect({port}, '127.0.0.1', () => { ${then} })"`;

  test.each([
    [['--start', 'echo no luck {port}'], /never connected to 127.0.0.1:\d+\. It exited with code 0.*\| no luck \d+/s],
    [['--start', 'sleep 60 # {port}', '--start-timeout', '200'], /never connected.*waited 200 ms/],
    [['--start', connecting('s.end()')], /connected, sent nothing, and exited with code 0.*input\.txt/s],
    [
      ['--start', connecting("s.write('hi\\r\\n', () => process.exit(3))")],
      /exited with code 3 against a plain server/,
    ],
    [
      ['--start', connecting("s.write('hi\\r\\n'); setInterval(() => {}, 99)"), '--timeout', '200'],
      /went silent against a plain server/,
    ],
    [['--start', 'true', '--listen', '0'], /cannot know which port is free/],
    [['--start', ' '], /--start needs a command/],
    [['--listen', '0', '--only', 'stream/split'], /need --start/],
    [['--listen', '0', '--only', 'sent/frame'], /selects no check.*sent\/frames/],
    [['--listen', '0', '--option', 'key=1'], /key/],
  ])('%j has no verdict', async (args, message) => {
    const { code, stdout, stderr } = await conformance(['client', 'line-echo', ...args]);
    expect(stdout + stderr).toMatch(message);
    expect(code).toBe(2);
  });

  test('a port that is in use has no verdict, and the client is not started', async () => {
    const holder = await rawServer(() => undefined);
    const { code, stderr } = await conformance(['client', 'jrr', '--listen', `${holder.port}`, '--start', 'echo ran']);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/^Cannot listen on .*: the port is in use[^\n]*\n$/)]);
  });

  test('Ctrl-C has no verdict, and ends the client', async () => {
    const cwd = scratchFolder();
    const kit = launch(
      process.execPath,
      [CONFORMANCE, 'client', 'jrr', '--start', 'echo $$ > pid; exec sleep 60 # {port}'],
      { cwd },
    );
    const pid = await vi.waitFor(() => Number(/^(\d+)\n/.exec(readFileSync(join(cwd, 'pid'), 'utf8'))[1]), 30_000);
    kit.kill('SIGINT');
    expect(await kit.ended).toMatchObject({ code: 2, stderr: 'The run was interrupted.\n' });
    expect(() => process.kill(pid, 0)).toThrow('ESRCH');
  });

  test('Ctrl-C in the first run reports what the client had got wrong by then', async () => {
    const cwd = scratchFolder();
    const signals = "s.on('data', (d) => /said/.test(d) && fs.writeFileSync('answered', ''))";
    const command = connecting(`s.write('oops\\n'); ${signals}`);
    const args = ['client', 'line-echo', '--start', command, '--timeout', '60000', '--json', 'run.json'];
    const kit = launch(process.execPath, [CONFORMANCE, ...args], { cwd });
    await vi.waitFor(() => readFileSync(join(cwd, 'answered')), 30_000);
    kit.kill('SIGINT');
    expect((await kit.ended).code).toBe(1);
    const [run] = JSON.parse(readFileSync(join(cwd, 'run.json'), 'utf8')).runs;
    expect(statuses(run)).toMatchObject({ 'sent/crlf': 'fail', 'stream/split': 'not-run' });
  });
});

describe.skipIf(process.platform === 'win32')('a kit that lacks descriptors', () => {
  const limited = (most: number, args: string[], cwd?: string) =>
    launch(
      'sh',
      ['-c', `ulimit -Sn ${most}; ulimit -Hn ${most}; exec "$@"`, 'sh', process.execPath, CONFORMANCE, ...args],
      { cwd },
    ).ended;
  const LACK = /No verdict \(EMFILE\): the kit has run out of file descriptors/;

  test("to take the client's connections says so, and does not blame it", async () => {
    // Each process has descriptors of its own, so together they have more than the kit.
    const cwd = scratchFolder({
      'many.cjs': `for (let n = 0; n < 60; n++) require('net').connect(process.argv[2], '127.0.0.1').on('close', () => process.exit(1)).resume().write('hi\\r\\n');`,
    });
    const command = `for n in 1 2 3; do ${NODE} many.cjs {port} & done; wait`;
    const { code, stdout, stderr } = await limited(150, ['client', 'line-echo', '--start', command], cwd);
    expect([code, stdout + stderr]).toEqual([2, expect.stringMatching(LACK)]);
  });
});

describe('a protocol of your own', () => {
  test('from init is answered from its manifest', async () => {
    const cwd = scratchFolder(CLIENTS);
    expect((await conformance(['init', 'chat'], { cwd })).code).toBe(0);
    const run = (request: object) =>
      judged(
        ['client', './chat', ...start('careful.cjs', { type: 'echo', text: 'new' }, request), '--skip', 'json/*'],
        { cwd },
      );

    const good = await run({ type: 'echo', text: 'hello' });
    expect([good.code, statuses(good.runs[0])['stream/split']]).toEqual([0, 'pass']);
    const bad = await run({ type: 'echo' });
    expect(bad.code).toBe(1);
    expect(bad.runs[0]?.checks.find(({ failure }) => failure)?.failure).toMatchObject({
      requirement: 'COM-CLIENT-REQUEST',
      output: expect.stringMatching(/^{"text":"new"}\n{"error":"invalid"/),
    });
  });

  test('is answered from its transcripts, in their order, and by analogy for a new request', async () => {
    const turn = { type: 'ping', text: 'turn?' };
    const steps = ['ann', 'bob'].flatMap((text) => [{ send: turn }, { expect: { text } }]);
    const echo = [{ send: { type: 'ping', text: 'hi' } }, { expect: { text: 'hi', via: ['hi', 'relay'] } }];
    const cwd = scratchProject({
      ...CLIENTS,
      'suites/demo/transcripts/echo.yaml': { formatVersion: 1, requirements: ['DEM-PONG'], steps: echo },
      'suites/demo/transcripts/turns.yaml': { formatVersion: 1, requirements: ['DEM-PONG'], steps },
    });
    const [, command] = start('careful.cjs', turn, turn, { type: 'ping', text: 'unheard of' });
    const { code } = await conformance(['client', 'demo', '--only', 'sent', '--start', `${command} > replies`], {
      cwd,
    });
    expect(code).toBe(0);
    const replies = readFileSync(join(cwd, 'replies'), 'utf8').trim().split('\n');
    expect(replies.map((line) => JSON.parse(line))).toEqual([
      { type: 'pong', text: 'ann' },
      { type: 'pong', text: 'bob' },
      { type: 'pong', text: 'unheard of', via: ['unheard of', 'relay'] },
    ]);
  });

  test('has requirements of its own, and a SHOULD fails only under --strict', async () => {
    const cwd = scratchProject({
      ...CLIENTS,
      'spec/demo/spec.md':
        '# Demo\n\n- **DEM-PONG** A ping MUST get a pong.\n- **DEM-CLIENT-TEXT** A ping SHOULD have a text.\n',
      'suites/demo/index.ts': `
        const watcher = (event) => event.kind !== 'message' ? undefined
          : event.value.text ? 'met' : { input: 'a ping', expected: 'a text', actual: 'none' };
        const check = { id: 'sent/text', requirement: 'DEM-CLIENT-TEXT', unexercised: 'No ping.', watch: () => watcher };
        export default { client: { checks: [check] } };`,
    });
    const args = ['client', 'demo', ...start('careful.cjs', PING), '--only', 'DEM-*'];
    const lenient = await judged(args, { cwd });
    expect([lenient.code, statuses(lenient.runs[0])]).toEqual([0, { 'sent/text': 'warn' }]);
    expect((await judged([...args, '--strict'], { cwd })).code).toBe(1);
  });
});

describe('with --listen alone', () => {
  async function listening(args: string[], cwd?: string) {
    const kit = launch(process.execPath, [CONFORMANCE, 'client', 'line-echo', '--listen', '0', ...args], { cwd });
    let shown = '';
    kit.stdout?.on('data', (text) => (shown += text));
    const shows = (text: string) => vi.waitFor(() => expect(shown).toContain(text), 30_000);
    await shows('Ctrl-C');
    const open = () => {
      const socket = connect(Number(/^listening on 127.0.0.1:(\d+)$/m.exec(shown)?.[1]), '127.0.0.1');
      onTestFinished(() => void socket.destroy());
      return socket.on('error', () => undefined).resume();
    };
    const stop = () => {
      kit.kill('SIGINT');
      return kit.ended;
    };
    return { shows, open, stop };
  }

  test('messages and findings show as they come, and Ctrl-C reports', async () => {
    const { shows, open, stop } = await listening([]);
    open().write('\x1b[2Jhello\r\n');
    await shows('#1 server sends "You said: \\u001b[2Jhello"');
    open().write('oops\n');
    await shows('#2 FAIL  COM-CLIENT-FRAME: expected a line that ends in CRLF');
    const { code, stdout } = await stop();
    expect(code).toBe(1);
    expect(stdout).toMatch(/skipped +stream\/split.*needs --start.*FAIL {2}sent\/crlf/s);
    expect(stdout).not.toContain('\x1b');
  });

  test('Ctrl-C is its proper end, so a baseline is written', async () => {
    const cwd = scratchFolder();
    const { shows, open, stop } = await listening(['--baseline', 'known.yaml', '--update-baseline'], cwd);
    open().write('oops\n');
    await shows('FAIL');
    expect((await stop()).code).toBe(0);
    expect(readFileSync(join(cwd, 'known.yaml'), 'utf8')).toContain('sent/crlf');
  });

  test('there is no verdict if nobody came', async () => {
    const { stop } = await listening([]);
    expect(await stop()).toMatchObject({ code: 2, stderr: expect.stringContaining('No client connected') });
  });
});
