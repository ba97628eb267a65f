import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import type { SuiteOptions } from '../../kit/app/api.js';
import { rowsToTest } from '../sample.js';
import { table } from './harness/table.js';
import type { TestServer } from './index.js';
import { judge, TIMEOUT_MS } from './judge.js';
import { type Hooks, type Mail, OK, reply, smtp } from './protocols/smtp.js';
import { RECIPIENT } from './tables/smtp.js';

/** A whole run, and the messages that the server got. */
async function run(hooks: Partial<Hooks>, options: Record<string, string>, settings: SuiteOptions) {
  const messages: Mail[] = [];
  const receive: Hooks['receive'] = (mail, _, usual) => {
    messages.push(mail);
    return usual();
  };
  const [, server] = table(smtp, [{ name: 'sink', legal: true, options, tlsInsecure: true, ...hooks, receive }]);
  const outcome = await judge(server as TestServer, { timeout: TIMEOUT_MS, ...settings });
  return { ...outcome, messages };
}

/** It takes DATA at any time and any address, and ends the data at whatever could be taken for its end. */
const ACCEPTS_EVERYTHING: Partial<Hooks> = {
  endOfCommand: /\r\n|\n/,
  endOfData: /(\r\n|\n|\r)\.(\r\n|\n|\r(?=[^\n]))/,
  answer(command, state, usual) {
    if (command.verb === 'RCPT') state.recipients.push(command.argument.replace(/^TO:/i, ''));
    if (command.verb === 'DATA') state.readsData = true;
    if (state.readsData) return reply(354, 'Go ahead');
    return ['EHLO', 'STARTTLS', 'QUIT'].includes(command.verb) ? usual(command) : OK;
  },
};

// test/examples shows the same of correct servers, and counts their messages.
describe.concurrent('a whole run against a server that accepts everything', () => {
  for (const seed of rowsToTest([1, 2], [1])) {
    it(`submits nothing without a recipient, under seed ${seed}`, async ({ expect, signal }) => {
      const { exitCode, summary, checks, messages } = await run(ACCEPTS_EVERYTHING, {}, { seed, signal });
      expect([exitCode, messages], summary).toEqual([1, []]);
      expect(checks.find(({ id }) => id === 'states/recipients/data')?.status).toBe('pass');
    });

    it(`submits mail for the recipient alone, under seed ${seed}`, async ({ expect, signal }) => {
      const { messages } = await run(ACCEPTS_EVERYTHING, { recipient: RECIPIENT }, { seed, signal });
      expect(new Set(messages.flatMap(({ recipients }) => recipients))).toEqual(new Set([`<${RECIPIENT}>`]));
    });
  }
});

describe.concurrent('a server that will not talk gets no verdict', () => {
  const refusing =
    (verb: string, code: number): Hooks['answer'] =>
    (command, _, usual) =>
      command.verb === verb ? reply(code, 'Not for you') : usual(command);
  const refusals: [string, Partial<Hooks>][] = [
    ['the recipient', { answer: refusing('RCPT', 550) }],
    ['the sender', { answer: refusing('MAIL', 530) }],
    ['the message', { answer: refusing('DATA', 554) }],
    ['the client', { answer: refusing('EHLO', 550) }],
    ['the session', { greeting: reply(554, 'Not for you') }],
  ];

  for (const [what, hooks] of rowsToTest(refusals, refusals.slice(-1))) {
    it(`if it refuses ${what}`, async ({ expect, signal }) => {
      const only = ['transcripts/message/plain'];
      const { exitCode, summary } = await run(hooks, { recipient: RECIPIENT }, { only, signal });
      expect(exitCode, summary).toBe(2);
      expect(summary).toContain('Not for you');
    });
  }
});

it('examples/smtp has no code', () => {
  const files = readdirSync(new URL('../../examples/smtp', import.meta.url), { recursive: true, encoding: 'utf8' });
  expect(files).toContain('spec/smtp/protocol.yaml');
  expect(files.filter((path) => /\.[cm]?[jt]s$/.test(path) && !path.startsWith('generated'))).toEqual([]);
});
