import { openSession, type Side } from 'tcp-conformance';
import { describe, expect, test } from 'vitest';
import { bundledWire } from './bundled-wire.js';
import { decodeStream, ROOMY } from './fuzz/streams.js';

function read(id: string, from: Side, text: string, options = {}): unknown {
  const [first] = decodeStream(bundledWire(id, options), from, Buffer.from(text), ROOMY).decoded;
  return first?.kind === 'message' ? first.value : first?.reason;
}

describe('jrr', () => {
  const call = { client: 'c', method: 'm' };

  test.each<[Side, string, unknown]>([
    ['client', 'c|m|p|q#5$', { ...call, parameters: ['p', 'q'], number: 5 }],
    ['client', 'c|m#5$', { ...call, parameters: [], number: 5 }],
    ['client', 'c|m|#5$', { ...call, parameters: [''], number: 5 }],
    ['client', 'c|m|p$', { ...call, parameters: ['p'] }],
    ['server', '5|c|-1|m|v|$', { ...call, number: 5, code: -1, value: 'v' }],
  ])('the %s writes and reads %s', (from, text, value) => {
    expect(openSession(bundledWire('jrr'), ROOMY).encode(from, value).toString()).toBe(text);
    expect(read('jrr', from, `\r\n${text}`)).toStrictEqual(value);
  });

  test.each<[Side, string, string]>([
    ['client', 'c#1$', 'has no "|"'],
    ['client', 'c|m#$', 'must be an integer'],
    ['client', 'c|m#9007199254740993$', 'below 2^53'],
    ['client', 'c|m#1#2$', 'at most one "#"'],
    ['client', 'c|m|a\nb#1$', 'holds "\\n"'],
    ['server', '5|c|0|m|v$', 'lacks the "|" before "$"'],
    ['server', '5|c|0|m|v|w|$', 'more than five fields'],
    ['server', '5|c|0|m|$', 'has 4 "|" instead of 5'],
    ['server', '5|c|ok|m|v|$', 'the code, must be an integer'],
  ])('%s %j is refused', (from, text, reason) => {
    expect(read('jrr', from, text)).toContain(reason);
  });

  test('a reserved character is never written, though "#" is read in a response', () => {
    const session = openSession(bundledWire('jrr'), ROOMY);
    for (const reserved of '|#$\r\n') {
      expect(() => session.encode('client', { ...call, parameters: [reserved] })).toThrow('cannot escape');
      expect(() => session.encode('server', { ...call, number: 1, code: 0, value: reserved })).toThrow('cannot escape');
    }
    expect(read('jrr', 'server', '5|c|0|m|#1|$')).toMatchObject({ value: '#1' });
  });
});

describe('reaper with a key', () => {
  // printf '{}' | openssl enc -aes-256-ecb -base64 -K "$(printf secret | sha256sum | cut -c1-64)"
  const line = 'zw9j+xhoJD6kaimmsPIqEQ==';

  test('writes and reads what OpenSSL does', () => {
    const session = openSession(bundledWire('reaper', { key: 'secret' }), ROOMY);
    expect(session.encode('server', {}).toString()).toBe(`${line}\n`);
    expect(read('reaper', 'client', `${line}\r\n`, { key: 'secret' })).toEqual({});
  });

  test.each([
    ['{"type":"ping"}', 'looks like plain JSON'],
    [` ${line}`, 'not Base64'],
    ['YWJj', 'not whole AES blocks'],
    [line, 'is the key the same'],
  ])('refuses %j', (text, reason) => {
    expect(read('reaper', 'server', `${text}\n`, { key: 'other' })).toContain(reason);
  });
});

describe('ideal', () => {
  const files = [{ name: 'a', size: 1, type: '' }];
  const upload = { hash: 1, command: 'up', files };

  test.each<[string, Side | undefined, object[]]>([
    ['status 1', 'client', [{ hash: 1, status: 1 }]],
    ['status 1 that repeats the list', 'client', [{ hash: 1, status: 1, files }]],
    ['status 1 for another request', undefined, [{ hash: 2, status: 1 }]],
    [
      'status 1 after the final response',
      undefined,
      [
        { hash: 1, status: 200 },
        { hash: 1, status: 1 },
      ],
    ],
    ['a final response with files', 'server', [{ hash: 1, status: 200, files }]],
    ['a push with files', undefined, [{ hash: 0, status: 200, files }]],
    ['a frame without a status', undefined, [{ hash: 1, files }]],
  ])('after an upload and %s, a block comes from: %s', (_about, sender, responses) => {
    const session = openSession(bundledWire('ideal'), ROOMY);
    session.encode('client', upload);
    for (const response of responses) session.encode('server', response);
    for (const side of ['client', 'server'] as const) {
      const isBlock = (): boolean =>
        session.encode(side, { name: 'a', content: '\xff' }).toString('hex') === '0001610000000000000001ff';
      expect([isBlock(), isBlock()]).toEqual([side === sender, false]);
    }
  });
});
