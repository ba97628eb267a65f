import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { TLSSocket } from 'node:tls';
import { afterAll, describe, expect, test } from 'vitest';
import { runSuite, type SuiteOptions } from '../../kit/app/api.js';
import { quote } from '../../kit/base/index.js';
import type { RunResult } from '../../kit/result/result.js';
import { makeCertificates } from '../certificates.js';
import { scratchFolder } from '../scratch-project.js';
import { CONFORMANCE } from '../servers/command.js';
import { conformance, judged, launch, listening, statuses } from './command.js';
import { echoLines, plainServer, portOf, tlsServer } from './line-server.js';

const certificates = await makeCertificates();
afterAll(certificates.remove);
const { ca, server, client, folder } = certificates;
const TRUST = ['--tls-ca', ca.certFile];
const OWN = ['--tls-cert', server.certFile, '--tls-key', server.keyFile];
const KIT = [process.execPath, CONFORMANCE].map(quote).join(' ');
const FEW = ['basics', 'stream/split-body', 'closing', 'survival', 'connections'];

const overTls = (port: number, options: SuiteOptions = {}): Promise<RunResult> =>
  runSuite({ target: `tls://localhost:${port}`, tlsCa: ca.certFile, protocol: 'line-echo', only: FEW, ...options });
const unpassed = (run: RunResult | undefined) => Object.entries(statuses(run)).filter(([, each]) => each !== 'pass');

describe('a run over TLS', () => {
  test.each(['TLSv1.2', 'TLSv1.3'] as const)(
    'passes a correct server of %s that wants a certificate',
    async (maxVersion) => {
      const port = await tlsServer({ ...server, maxVersion, requestCert: true, ca: ca.cert });
      const run = await overTls(port, { tlsCert: client.certFile, tlsKey: client.keyFile });
      expect([run.verdict, run.target, unpassed(run)]).toEqual(['pass', `tls://localhost:${port}`, []]);
      expect(await overTls(port)).toMatchObject({
        verdict: 'error',
        checks: [],
        message: expect.stringContaining('--tls-cert'),
      });
    },
  );

  test('catches a server that misreads a split, with a command that repeats it', async () => {
    const run = await overTls(await tlsServer(server, { misreadsSplits: true }), { only: ['stream/split-body'] });
    const command = run.checks.find(({ status }) => status === 'fail')?.reproduce ?? '';
    const again = await launch('sh', ['-c', command.replace('npx conformance', KIT)], {}).ended;
    expect([again.code, again.stdout]).toEqual([1, expect.stringContaining('COM-SPLIT')]);
  });

  test('does not hold it against a server that takes a half-close for the end', async () => {
    const run = await overTls(await tlsServer(server, { endsAtClose: true }), { only: ['closing'] });
    expect(unpassed(run)).toEqual([['closing/request-then-half-close', 'skip']]);
  });

  test('knows a server that shakes hands with one client at a time from a dead one', async () => {
    let turn: Promise<unknown> = Promise.resolve();
    const oneAtATime = createServer({ pauseOnConnect: true, allowHalfOpen: true }, (plain) => {
      const closed = new Promise((resolve) => plain.on('error', () => {}).on('close', resolve));
      turn = turn.then(() => {
        echoLines(new TLSSocket(plain, { isServer: true, ...server }));
        return closed;
      });
    });
    const run = await overTls(await portOf(oneAtATime), {
      only: ['connections/several-at-once', 'closing'],
      timeout: 600,
    });
    expect([run.verdict, unpassed(run)]).toEqual(['pass', [['connections/several-at-once', 'warn']]]);
  });

  test('names the wrong transport, either way round', async () => {
    const [plain, secure] = await Promise.all([plainServer(), tlsServer(server)]);
    const runs = await Promise.all([overTls(plain), runSuite({ target: secure, protocol: 'hypotenuse' })]);
    expect(runs).toMatchObject([
      { verdict: 'error', message: expect.stringMatching(/is not TLS.*leave out tls:\/\//) },
      { verdict: 'error', checks: [], message: `That server speaks TLS. Write --target tls://localhost:${secure}.` },
    ]);
  });

  test('takes its files from beside the configuration and the targets file, and detects the protocol', async () => {
    const port = await tlsServer(server);
    const cwd = scratchFolder({
      'ci/ca.pem': ca.cert,
      'ci/conformance.yaml': 'targets: targets.yaml\ntlsCa: ca.pem\nonly: basics/greeting\n',
      'ci/targets.yaml': `targets:\n- { name: a, target: "tls://localhost:${port}" }\n- { name: b, target: "tls://localhost:${port}", tlsName: b.test }\n`,
    });
    const { runs } = await judged(['--config', 'ci/conformance.yaml'], { cwd });
    expect(runs).toMatchObject([
      { protocol: 'line-echo', verdict: 'pass' },
      { verdict: 'error', message: expect.stringContaining('not for b.test') },
    ]);
  });
});

describe('a server that the kit starts', () => {
  test.each([
    ['tls://localhost:{port}', [...OWN, ...TRUST]],
    ['unix:{dir}/s.sock', []],
  ])('is killed and comes back on %s, with its folder', async (target, flags) => {
    const { runs } = await judged([
      '--reference',
      '--protocol',
      'services',
      '--target',
      target,
      ...flags,
      '--only',
      'SVC-BOARD-DURABLE',
      '--only',
      'closing',
    ]);
    expect([runs[0]?.verdict, unpassed(runs[0])]).toEqual(['pass', []]);
    expect(runs[0]?.checks.map(({ id }) => id).join()).toContain('crash');
  });

  test('gets an empty folder, which goes at the end', async () => {
    const cwd = scratchFolder();
    const start = `ls -A {dir} > seen; dir={dir}; echo \${dir} >> seen; ${KIT} serve line-echo --listen unix:{dir}/s`;
    const run = await runSuite({
      start,
      cwd,
      target: 'unix:{dir}/s',
      protocol: 'line-echo',
      only: ['basics/greeting'],
    });
    const seen = readFileSync(join(cwd, 'seen'), 'utf8').trim();
    expect([run.verdict, seen, existsSync(seen)]).toEqual([
      'pass',
      expect.stringMatching(/^\/.*conformance-\w+$/),
      false,
    ]);
  });

  test.each<[SuiteOptions, RegExp]>([
    [{ target: 'unix:{dir}/s' }, /are for a run with --start/],
    [{ target: 'tls://localhost:{port}', start: 'true' }, /Write \{port\} in the --start command/],
    [{ target: 'unix:s', start: 'server {port}' }, /has no \{port\}/],
    [{ target: `unix:${ca.certFile}`, start: 'true' }, /is already taken/],
    [{ target: `unix:${ca.certFile}` }, /that file is no socket/],
    [{ target: `unix:${folder}/none` }, /no such socket/],
    [{ target: `unix:${folder}/${'s'.repeat(120)}` }, /takes at most 10\d bytes/],
  ])('is refused: %#', async (options, message) => {
    expect((await runSuite({ protocol: 'line-echo', ...options })).message).toMatch(message);
    expect(existsSync(ca.certFile)).toBe(true);
  });
});

test('call, record and replay go from a Unix socket to TLS', async () => {
  const cwd = scratchFolder();
  const served = await listening(['serve', 'line-echo', '--port', '0', ...OWN]);
  expect(served.address).toMatch(/^tls:\/\/127\.0\.0\.1:\d+$/);
  const target = ['--target', served.address, ...TRUST];
  const recorder = await listening(
    ['record', 'line-echo', '--listen', 'unix:r.sock', ...target, '--out', 'r.yaml', '--connections', '1'],
    { cwd },
  );
  const called = await conformance(['call', 'line-echo', 'hi', '--target', recorder.address], { cwd });
  expect([called.code, called.stdout, (await recorder.ended).code]).toEqual([0, 'You said: hi\n', 0]);
  expect(readFileSync(join(cwd, 'r.yaml'), 'utf8')).toContain('You said: hi');
  const [replayed, distrusting] = await Promise.all([
    conformance(['replay', 'r.yaml', ...target], { cwd }),
    conformance(['call', 'line-echo', 'hi', '--target', served.address]),
  ]);
  expect([replayed.code, distrusting.code, distrusting.stderr]).toEqual([0, 2, expect.stringContaining('--tls-ca')]);
});

test('a client is judged over TLS, and told when it distrusts the certificate', async () => {
  const judge = (trust: string[]) => {
    const start = `${KIT} call line-echo hi --target tls://localhost:{port} ${trust.map(quote).join(' ')}`;
    return judged(['client', 'line-echo', ...OWN, '--start', start, '--only', 'sent']);
  };
  const [trusting, distrusting] = await Promise.all([judge(TRUST), judge([])]);
  expect(trusting.runs).toMatchObject([{ verdict: 'pass', target: expect.stringMatching(/^tls:/) }]);
  expect(distrusting.runs).toMatchObject([
    { verdict: 'error', message: expect.stringMatching(/^The TLS handshake with the client failed/) },
  ]);
});
