import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { hexPairs, shorten, showBytes } from '../../base/index.js';
import { findProtocol } from '../../project/find.js';
import { ConfiguredProtocol } from '../../spec/configured-protocol.js';
import { fromHex, rawBytesOf } from '../../spec/messages.js';
import { fillMessage } from '../../spec/pattern/index.js';
import type { Step } from '../../spec/types.js';
import { hideInFailure } from './in-failure.js';
import { hideInTranscript } from './in-transcript.js';
import { Secrets } from './secrets.js';

const PASSWORD = 'Zq7"<é&\\x/9Wk';
const secretsOf = (value: string): Secrets =>
  new Secrets([{ key: 'key', value, variable: 'KEY' }], 'A server MUST send a reply. password');
const secrets = secretsOf(PASSWORD);
const bytes = Buffer.from(PASSWORD);
const base64 = (text: string): string => Buffer.from(text).toString('base64');

describe.each(['data', 'prose'] as const)('in %s', (kind) => {
  test.each([
    ['as it is', PASSWORD],
    ['in capitals', PASSWORD.replace(/[a-z]/g, (letter) => letter.toUpperCase())],
    ['in JSON', JSON.stringify(PASSWORD).slice(1, -1)],
    ['in JSON, in JSON', JSON.stringify(JSON.stringify(PASSWORD).slice(1, -1)).slice(1, -1)],
    ['in ASCII JSON', 'Zq7\\"\\u003c\\u00E9\\u0026\\\\x\\/9Wk'],
    ['in XML', 'Zq7&quot;&lt;&#233;&amp;\\x/9Wk'],
    ['in a URL', encodeURIComponent(PASSWORD)],
    ['as shown bytes', showBytes(bytes)],
    ['in hex', bytes.toString('hex').toUpperCase()],
    ['in base64', base64(PASSWORD).replace(/=+$/, '')],
  ])('a secret %s is starred', (_, spelt) => {
    expect(secrets.hide(`got ${spelt} here`, kind)).toBe('got *** here');
  });

  test('hex keeps its labels and the bytes around', () => {
    const text = `size(00 0e) head(${hexPairs(bytes.subarray(0, 3))}) tail(${hexPairs(bytes.subarray(3))} 0a)`;
    expect(secrets.hide(text, kind)).toBe(`size(00 0e) head(** ** **) tail(${'** '.repeat(11)}0a)`);
  });

  test.each(['', 'a', 'ab', '\0kit\0'])('base64 after %j keeps no bit of it', (before) => {
    const [ours, other] = [PASSWORD, 'another-secret'].map((value) =>
      secretsOf(value).hide(`AUTH ${base64(`${before}${value} and more`)}`, kind),
    );
    expect(ours).toMatch(/^AUTH \w*\*\*\*\w+=*$/);
    expect(ours).toBe(other);
  });

  test('what a cut leaves of it is starred', () => {
    const text = shorten(`${'.-'.repeat(33)}${PASSWORD}${'-'.repeat(99)}${PASSWORD}${'-'.repeat(11)}`, 100);
    expect(text).toMatch(/Zq7" ….*… \/9Wk/);
    expect(secrets.hide(text, kind)).toMatch(/-\*\*\* ….*… \*\*\*-/);
  });
});

test.each([
  [
    'server',
    'the server closed the connection after {"server":"server"}',
    'the server closed the connection after {"server":"***"}',
  ],
  ['a', 'a reply, but got: "a" and "banana"', 'a reply, but got: "***" and "banana"'],
  ['2', 'no reply within 2000 ms, sent in 2 parts', 'no reply within 2000 ms, sent in 2 parts'],
  ['split', 'while stream/split-body fails: bad split', 'while stream/split-body fails: bad ***'],
  ['my-password-77', 'the password is wrong', 'the password is wrong'],
  ['swordfish', '-ERR swordfish is wrong', '-ERR *** is wrong'],
])('the password %j leaves a sentence readable', (value, sentence, shown) => {
  expect(secretsOf(value).hide(sentence, 'prose')).toBe(shown);
});

test.each([
  ["it's $HOME", "serve --pass it's $HOME -v", `'serve --pass '"$KEY"' -v'`],
  ['server', 'node server.js --pass server', `'node server.js --pass '"$KEY"`],
])('a command takes %j from its variable', (value, command, word) => {
  const quoted = secretsOf(value).quote(command);
  expect(quoted).toBe(word);
  expect(execFileSync('sh', ['-c', `printf %s ${quoted}`], { env: { KEY: value }, encoding: 'utf8' })).toBe(command);
});

const configured = async (id: string) => new ConfiguredProtocol(await findProtocol(id), { key: PASSWORD });
const [lines, json] = await Promise.all([configured('line-echo'), configured('hypotenuse')]);
const hexOf = (text: string): string => Buffer.from(text).toString('hex');

test('a secret that came a byte at a time is starred in the conversation', () => {
  const event = { connection: 1, from: 'client', atMs: 0, kind: 'data', length: 1 } as const;
  const conversation = [...Buffer.from(`>${PASSWORD}\n`)].flatMap((byte) => [
    { ...event, hex: byte.toString(16).padStart(2, '0'), text: showBytes(Buffer.of(byte)) },
    { ...event, from: 'server', hex: '2e', text: '.' } as const,
  ]);
  const failure = { requirement: 'X', input: '', expected: '', actual: '', conversation };
  const sent = hideInFailure(failure, secrets, lines).conversation.filter(({ from }) => from === 'client');
  expect(sent.map(({ text }) => text).join('')).toBe(`>${'*'.repeat(14)}\\n`);
  expect(sent.map(({ hex }) => hex).join('')).toBe(`3e${'2a'.repeat(14)}0a`);
});

test('an input keeps its sentences where the password is "a"', () => {
  const input = 'reader connects, with a will\nlogin kit a\\r\\n\n(sent in 2 parts, a while apart)';
  const failure = { requirement: 'X', input, expected: '', actual: '', conversation: [] };
  expect(hideInFailure(failure, secretsOf('a'), lines).input).toBe(input.replace('kit a', 'kit ***'));
});

describe('a transcript', () => {
  const written = (steps: readonly Step[], protocol: ConfiguredProtocol): Buffer =>
    Buffer.concat(
      steps.flatMap((step) => {
        if ('send' in step) return protocol.bytesOf(fillMessage(step.send, protocol.scope())) ?? [];
        return rawBytesOf(step, protocol.scope(), protocol.wire) ?? [];
      }),
    );
  const split = [...Buffer.from(`> ${PASSWORD}\r\n`)].flatMap((byte) => [
    { sendHex: hexPairs(Buffer.of(byte)) },
    { pause: 1 },
  ]);

  test.each<[string, Step[], ConfiguredProtocol]>([
    ['bytes', [{ sendHex: hexOf(`PASS ${PASSWORD}\r\n`), note: `PASS ${showBytes(bytes)}` }], lines],
    ['bytes in parts', split, lines],
    ['base64', [{ sendHex: hexOf(`AUTH ${base64(`\0kit\0${PASSWORD}`)}\r\nNOOP\r\n`) }], lines],
    ['JSON', [{ sendHex: json.bytesOf({ a: [`x${PASSWORD}`] })?.toString('hex') }], json],
    ['a message', [{ send: { pass: `{x} ${PASSWORD}` } }], json],
  ])('with a secret in %s sends the same, and does not hold it', (_, steps, protocol) => {
    const { transcript, isExact } = hideInTranscript({ steps, options: { key: PASSWORD } }, secrets, protocol);
    expect(written(transcript.steps, protocol)).toEqual(written(steps, protocol));
    expect(JSON.stringify(transcript)).not.toMatch(/Zq7|9Wk|5a ?71|39 ?57|WnE3|pxN|acTc/);
    expect([isExact, transcript.onlyWith]).toEqual([true, { key: true }]);
  });

  test('keeps what its author wrote, also where the password is a word of it or an option is missing', () => {
    const steps = [{ sendHex: '0a {options.absent}', if: 'options.absent' }, { send: { $text: 'kit/{unique}' } }];
    const { transcript, isExact } = hideInTranscript({ steps }, secretsOf('kit'), lines);
    expect([isExact, transcript.steps]).toEqual([true, [steps[0], { send: { $text: '{options.key}/{unique}' } }]]);
  });

  test('that holds only a piece of it is not exact', () => {
    const steps = [{ sendHex: hexOf(`PASS ${PASSWORD.slice(0, -2)}`) }];
    const { transcript, isExact } = hideInTranscript({ steps }, secrets, lines);
    expect([isExact, String(fromHex(transcript.steps[0]?.sendHex ?? ''))]).toEqual([false, `PASS ${'*'.repeat(12)}`]);
  });
});
