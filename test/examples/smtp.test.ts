import { randomUUID } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, test } from 'vitest';
import { type Certificates, makeCertificates } from '../certificates.js';
import { type Outcome, runSuite, shellQuote } from '../servers/command.js';
import { beside, PYTHON, SINKS, type Sink, sendRaw } from './smtp/programs.js';

const RECIPIENT = 'ann@example.org';

let certificates: Certificates;
beforeAll(async () => {
  certificates = await makeCertificates();
});
afterAll(() => certificates.remove());

function newLog(): string {
  const log = join(certificates.folder, randomUUID());
  writeFileSync(log, '');
  return log;
}

interface Message {
  to: string[];
  text: string;
}

/** A run against a sink, with or without STARTTLS, and the messages that the sink got. */
async function judge(sink: Sink, hasTls: boolean, flags: string[], signal: AbortSignal) {
  const { server, ca } = certificates;
  const log = newLog();
  const rest = [log, ...(hasTls ? [server.certFile, server.keyFile] : [])];
  const start = [...SINKS[sink].map(shellQuote), '{port}', ...rest.map(shellQuote)].join(' ');
  const trust = hasTls ? ['--tls-ca', ca.certFile] : [];
  const outcome = await runSuite(['--protocol', 'smtp', '--start', start, ...trust, ...flags], signal);
  const lines = readFileSync(log, 'utf8').split('\n').filter(Boolean);
  return { ...outcome, messages: lines.map((line): Message => JSON.parse(line)) };
}

const withBaseline = (sink: Sink): string[] => [
  '--strict',
  '--baseline',
  fileURLToPath(new URL(`../../examples/smtp/baselines/${sink}.yaml`, import.meta.url)),
];

function brokenIn({ checks }: Outcome): string[] {
  const failures = checks.flatMap(({ failure, moreFailures = [] }) => (failure ? [failure, ...moreFailures] : []));
  return [...new Set(failures.map(({ requirement }) => requirement))].sort();
}

const statusesOf = ({ checks }: Outcome, prefix: string): Set<string> =>
  new Set(checks.filter(({ id }) => id.startsWith(prefix)).map(({ status }) => status));

/** What is sent after EHLO, and the code of the last reply. */
type Proof = [requirement: string, title: string, texts: string[], code: number];

const LONGEST_PATH = `<${'a'.repeat(50)}@${`${'a'.repeat(63)}.`.repeat(3)}example.org>`;
const TRANSACTION = ['MAIL FROM:<kit@example.org>\r\n', `RCPT TO:<${RECIPIENT}>\r\n`];
const BARE_LF: Proof = ['SMTP-LINE-END', 'it carries out a command that ends in LF', ['NOOP\n'], 250];

const PROOFS: Record<Sink, Proof[]> = {
  aiosmtpd: [BARE_LF],
  'smtp-server': [
    BARE_LF,
    ['SMTP-SIZE-PATH', `it refuses a path of ${LONGEST_PATH.length} bytes`, [`MAIL FROM:${LONGEST_PATH}\r\n`], 501],
    ['SMTP-NO-ARGUMENT', 'it takes RSET with an argument', ['RSET now\r\n'], 250],
    ['SMTP-NO-ARGUMENT', 'it takes QUIT with an argument', ['QUIT now\r\n'], 221],
    ['SMTP-NO-ARGUMENT', 'it takes DATA with an argument', [...TRANSACTION, 'DATA now\r\n'], 354],
  ],
};

const provenOf = (sink: Sink): string[] => [...new Set(PROOFS[sink].map(([requirement]) => requirement))].sort();

// smtp-server waits before each greeting. Its runs come first, so that the other tests take place meanwhile.
describe.concurrent('real programs', () => {
  for (const sink of ['smtp-server', 'aiosmtpd'] as const) {
    test(`${sink} with STARTTLS passes with its baseline, and gets seven messages`, async ({ expect, signal }) => {
      const outcome = await judge(sink, true, ['--option', `recipient=${RECIPIENT}`, ...withBaseline(sink)], signal);
      expect([outcome.exitCode, brokenIn(outcome)], outcome.summary).toEqual([0, provenOf(sink)]);
      expect(statusesOf(outcome, 'transcripts/tls/')).toEqual(new Set(['pass']));
      expect(outcome.messages.map(({ to }) => to)).toEqual(Array(7).fill([RECIPIENT]));

      // The sink shows that the messages are what the transcripts say.
      const texts = outcome.messages.map(({ text }) => text);
      expect(Math.max(...texts.map(({ length }) => length))).toBe(65_536);
      expect(texts).toContainEqual(expect.stringContaining(`\r\n${'a'.repeat(998)}\r\n.${'a'.repeat(997)}\r\n`));
      expect(texts).toContainEqual(expect.stringContaining('\r\n\r\n.\r\n..\r\n. \r\n .\r\n.NOOP\r\n'));
    });

    test(`${sink} fails without its baseline, and gets no message without a recipient`, async ({ expect, signal }) => {
      const outcome = await judge(sink, false, [], signal);
      expect([outcome.exitCode, brokenIn(outcome), outcome.messages], outcome.summary).toEqual([1, provenOf(sink), []]);
      expect(statusesOf(outcome, 'transcripts/tls/')).toEqual(new Set(['skip']));
      expect(statusesOf(outcome, 'transcripts/message/')).toEqual(new Set(['skip']));
    });
  }

  test('aiosmtpd fares the same when each session begins with STARTTLS', async ({ expect, signal }) => {
    const options = ['--option', `recipient=${RECIPIENT}`, '--option', 'starttls=yes'];
    const outcome = await judge('aiosmtpd', true, [...options, ...withBaseline('aiosmtpd')], signal);
    expect([outcome.exitCode, brokenIn(outcome)], outcome.summary).toEqual([0, provenOf('aiosmtpd')]);
    expect(outcome.messages).toHaveLength(7);
  });

  for (const sink of ['aiosmtpd', 'smtp-server'] as const) {
    for (const [requirement, title, texts, code] of PROOFS[sink]) {
      test(`without the kit, ${sink} breaks ${requirement}: ${title}`, async ({ expect }) => {
        expect(await sendRaw(sink, newLog(), texts)).toBe(code);
      });
    }
  }

  function judgeSmtplib(variant: string, signal: AbortSignal): Promise<Outcome> {
    const { certFile, keyFile } = certificates.server;
    const start = `${PYTHON} ${shellQuote(beside('smtplib-client.py'))} {port} ${variant}`;
    return runSuite(['client', 'smtp', '--start', start, '--tls-cert', certFile, '--tls-key', keyFile], signal);
  }

  test.for(['plain', 'starttls'])('smtplib passes as a client: %s', async (variant, { expect, signal }) => {
    const { exitCode, checks, summary } = await judgeSmtplib(variant, signal);
    const passed = checks.filter(({ status }) => status === 'pass').map(({ id }) => id);
    expect(exitCode, summary).toBe(0);
    expect(passed).toEqual(expect.arrayContaining(['sent/frames', 'sent/requests', 'states/order', 'stream/split']));
  });

  test.for([
    ['no-ehlo', 'COM-CLIENT-STATE'],
    ['bare-lf', 'COM-CLIENT-FRAME'],
  ] as const)('a program that misuses smtplib (%s) breaks %s', async ([variant, requirement], { expect, signal }) => {
    const outcome = await judgeSmtplib(variant, signal);
    expect([outcome.exitCode, brokenIn(outcome)], outcome.summary).toEqual([1, [requirement]]);
  });
});
