import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, type TestContext, test } from 'vitest';
import { makeCertificates } from '../certificates.js';
import { type Outcome, runSuite } from '../servers/command.js';
import { read } from '../servers/protocols/mqtt-packets.js';
import { Traces } from '../servers/protocols/mqtt-traces.js';
import { converse, type Running, recordingProxy, startAedes, startMosquitto } from './mqtt/programs.js';
import { AEDES, MOSQUITTO, type Proof } from './mqtt/proofs.js';

let folder = '';
beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), 'conformance-mqtt-'));
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const BROKERS = {
  mosquitto: { start: () => startMosquitto(folder), proofs: MOSQUITTO },
  aedes: { start: startAedes, proofs: AEDES },
};
type Broker = keyof typeof BROKERS;

async function during({ onTestFinished }: TestContext, starting: Promise<Running>): Promise<number> {
  const { port, stop } = await starting;
  onTestFinished(stop);
  return port;
}

function brokenIn({ checks }: Outcome): string[] {
  const failures = checks.flatMap(({ failure, moreFailures = [] }) => (failure ? [failure, ...moreFailures] : []));
  return [...new Set(failures.map(({ requirement }) => requirement))].sort();
}

const provenBy = (proofs: Proof[]): string[] => [...new Set(proofs.map(([requirement]) => requirement))].sort();

/** The broker passes with its baseline, and breaks just what raw bytes show. `skips` are the checks that do not apply. */
async function expectKnown({ expect, signal }: TestContext, broker: Broker, flags: string[], skips: string[]) {
  const baseline = fileURLToPath(new URL(`../../examples/mqtt/baselines/${broker}.yaml`, import.meta.url));
  const outcome = await runSuite(['--protocol', 'mqtt', '--strict', '--baseline', baseline, ...flags], signal);
  // A known defect may keep the random sequences from a verdict, if they happen to meet it.
  const skipped = outcome.checks.flatMap(({ id, status }) => (status === 'skip' && !id.includes('random') ? id : []));
  expect([outcome.exitCode, brokenIn(outcome)], outcome.summary).toEqual([0, provenBy(BROKERS[broker].proofs)]);
  expect(skipped).toEqual(skips);
}

/** Every check and every edge case, for a broker that has had a default run already. */
const FEW_CASES = ['--runs', '20'];
const WITHOUT_ACCOUNT = ['transcripts/connect/behind-an-unknown-user'];
const [USER, PASSWORD] = ['ann', 'open-sesame-7'];
const LOGIN = ['--option', `username=${USER}`, '--option', `password=${PASSWORD}`];

/** A CONNECT of the account, and its answer. */
function logIn(clientId: string, flags: string): string[] {
  const fields = [clientId, USER, PASSWORD].map((text) => Buffer.from(text));
  const body = `0004 "MQTT" 04 ${flags} 003c ${fields.map((bytes) => hex(bytes.length, 4) + bytes.toString('hex')).join(' ')}`;
  const length = fields.reduce((sum, bytes) => sum + 2 + bytes.length, 10);
  return [`> 10 ${hex(length, 2)} ${body}`, '< 20 02 00 00'];
}

const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, '0');

describe.concurrent('real brokers', () => {
  test('aedes passes with its baseline', async (context) => {
    const port = await during(context, startAedes());
    const skips = ['transcripts/connect/behind-a-refusal', ...WITHOUT_ACCOUNT];
    await expectKnown(context, 'aedes', ['--target', `127.0.0.1:${port}`], skips);
  });

  test('mosquitto passes with its baseline', async (context) => {
    const port = await during(context, startMosquitto(folder));
    await expectKnown(context, 'mosquitto', ['--target', `127.0.0.1:${port}`], WITHOUT_ACCOUNT);
  });

  test('mosquitto does the same over TLS', async (context) => {
    const { ca, server, remove } = await makeCertificates();
    context.onTestFinished(remove);
    const port = await during(
      context,
      startMosquitto(folder, [`certfile ${server.certFile}`, `keyfile ${server.keyFile}`]),
    );
    await expectKnown(
      context,
      'mosquitto',
      ['--target', `tls://127.0.0.1:${port}`, '--tls-ca', ca.certFile, ...FEW_CASES],
      WITHOUT_ACCOUNT,
    );
  });

  test('two runs with a password share a mosquitto, publish only below the prefixes and leave nothing', async (context) => {
    const { expect } = context;
    const port = await during(context, startMosquitto(folder, [], [USER, PASSWORD]));
    const foreign = [...logIn('other', 'c2'), '> 33 0b 0006 "news/a" 0001 "x"', '< 40 02 0001'];
    expect(await converse(port, foreign)).toEqual(foreign);

    const tally = { foreignTopics: 0, leftBehind: 0 };
    const traces = new Traces(tally);
    const lasting = new Set<string>();
    let retained = 0;
    const proxy = recordingProxy(port, (packet) => {
      traces.note(packet);
      const { connect, message } = read(packet, () => {});
      if (connect?.clientId && !connect.clean) lasting.add(connect.clientId);
      if (message?.retain) retained++;
    });
    const target = ['--target', `127.0.0.1:${await during(context, proxy)}`, ...LOGIN];
    const report = join(folder, 'report.html');
    await Promise.all([
      expectKnown(context, 'mosquitto', [...target, '--html', report, ...FEW_CASES], []),
      expectKnown(context, 'mosquitto', [...target, '--seed', '2', ...FEW_CASES], []),
    ]);

    expect(tally).toEqual({ foreignTopics: 0, leftBehind: 0 });
    expect(Math.min(lasting.size, retained)).toBeGreaterThan(30);
    expect(readFileSync(report, 'utf8')).not.toContain(PASSWORD);
    // The broker agrees: it has only the message that was there before, and none of those sessions.
    const search = [
      ...logIn('other', 'c2'),
      ...[
        '> 82 0f 0001 0001 "#" 00 0006 "$kit/#" 00',
        '< 90 04 0001 00 00',
        '< 31 09 0006 "news/a" "x"',
        '> c0 00',
        '< d0 00',
      ],
      ...[...lasting].flatMap((clientId) => ['again', ...logIn(clientId, 'c0')]),
    ];
    expect(await converse(port, search)).toEqual(search);
  });

  test('a wrong password gives no verdict', async (context) => {
    const port = await during(context, startMosquitto(folder, [], [USER, 'another']));
    const { exitCode, summary } = await runSuite(
      ['--protocol', 'mqtt', '--target', `127.0.0.1:${port}`, ...LOGIN],
      context.signal,
    );
    context.expect([exitCode, summary]).toEqual([2, context.expect.stringContaining('"returnCode":5')]);
  });

  for (const [name, { start, proofs }] of Object.entries(BROKERS)) {
    describe(`without the kit, ${name}`, () => {
      let broker: Running;
      beforeAll(async () => {
        broker = await start();
      });
      afterAll(() => broker.stop());

      test.for(proofs)('breaks %s: %s', async ([, , ...script], { expect }) => {
        expect(await converse(broker.port, script)).toEqual(script);
      });
    });
  }
});
