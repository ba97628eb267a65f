import { showBytes } from '../../kit/base/show.js';
import type { JsonObject } from '../servers/protocols/json.js';
import { uploading } from './broken.js';
import { Conversation, playing, type Script } from './harness/script.js';
import { type How, row, type TestClient } from './harness/table.js';
import { hypotenuse, ideal, lineEcho, type ProtocolId, ping, reaper, SCRIPTS } from './scripts.js';

const SPLIT = 'stream/split';
const [[TRIANGLE]] = hypotenuse.exchanges as [[unknown, unknown]];

const prints: Partial<Script> = { onReply: (reply, _, { print }) => print(`result: ${(reply as JsonObject).result}`) };

/** What a client does differs from one run to the next, in a fixed order. */
function varying(lengths: readonly number[]): How {
  let run = 0;
  return (system) => {
    const length = lengths[run++ % lengths.length] ?? 1;
    return playing({ ...hypotenuse, exchanges: Array.from({ length }, () => [TRIANGLE, { result: 5 }]) })(system);
  };
}

/** When a read gives only part of a message, it looks again after this long. */
const backsOff = (ms: number): Partial<Script> => ({
  exchanges: hypotenuse.exchanges.slice(0, 1),
  async read(connection, measure, { sleep }) {
    connection.rest = await connection.read();
    if (connection.rest.length !== measure(connection.rest)) await sleep(ms);
    return connection.message(measure);
  },
});

/** Slower under a behaviour than the kit's short waits allow, and no slower than a plain run may be. */
const slow: [ProtocolId, string, How, string[]][] = [
  ['hypotenuse', 'backs off for more than a timeout after a short read', backsOff(1700), [SPLIT]],
  [
    'hypotenuse',
    'backs off after a short read, prints the result, and stays',
    async (system) => {
      await playing({ ...hypotenuse, ...backsOff(900), ...prints })(system);
      await system.sleep(600_000);
    },
    [SPLIT],
  ],
];

const unusual: [ProtocolId, string, How, string[]][] = [
  ['hypotenuse', 'connects for each request', { connectsForEach: true }, [SPLIT, 'json/escapes']],
  ['hypotenuse', 'sends more in one run than in the next', varying([4, 1, 4, 2, 4, 1, 3, 2]), ['sent/requests']],
  [
    'hypotenuse',
    'prints each read',
    {
      ...prints,
      read: (connection, measure, { print }) =>
        connection.message(measure, (chunk) => print(`read ${chunk.length}: ${showBytes(chunk)}`)),
    },
    [SPLIT],
  ],
  [
    'hypotenuse',
    'prints the start of each reply',
    (system) =>
      playing({
        ...hypotenuse,
        parse(text) {
          system.print(text.slice(0, 50));
          return JSON.parse(text);
        },
      })(system),
    ['json/escapes', 'json/unknown-members'],
  ],
  [
    'hypotenuse',
    'starts slowly, after a look at the port',
    async (system) => {
      (await system.connect()).socket.destroy();
      await system.sleep(400);
      await playing(hypotenuse)(system);
    },
    [SPLIT],
  ],
  [
    'hypotenuse',
    'reads no reply',
    async (system) => {
      (await Conversation.open(hypotenuse, system)).write(TRIANGLE);
    },
    ['sent/requests'],
  ],
  [
    'hypotenuse',
    'sends a byte at a time',
    async (system) => {
      const conversation = await Conversation.open(hypotenuse, system);
      for (const byte of hypotenuse.encode(TRIANGLE)) {
        conversation.connection.write(Buffer.of(byte));
        await system.sleep(1);
      }
      await conversation.reply();
    },
    ['sent/frames', SPLIT],
  ],
  [
    'hypotenuse',
    'sends the shutdown twice, and does not wait',
    async (system) => {
      const conversation = await Conversation.open(hypotenuse, system);
      await conversation.exchange(hypotenuse.exchanges);
      for (const operation of [0, 0]) conversation.write({ operation });
    },
    [SPLIT],
  ],
  [
    'services',
    'sends a reset, a long string and a reference',
    async (system) => {
      const conversation = await Conversation.open(SCRIPTS.services, system);
      const text = Buffer.from('{"type":"echo","data":"hi"}');
      for (const hex of [`797c${text.length.toString(16).padStart(16, '0')}${text.toString('hex')}`, '71007e0000']) {
        conversation.connection.write(Buffer.from(hex, 'hex'));
        if (((await conversation.reply()) as JsonObject).ok !== true) throw new Error('Refused');
      }
    },
    ['sent/header', SPLIT],
  ],
  [
    'ideal',
    'uploads when it is asked to',
    uploading((status) => status === 1),
    ['files/blocks', 'files/not-asked-for'],
  ],
  [
    'ideal',
    'uses one hash, a request at a time',
    { exchanges: [ideal.exchanges[0], ideal.exchanges[0]] as Script['exchanges'] },
    [SPLIT],
  ],
  [
    'ideal',
    'complains of each frame that it ignores',
    (system) =>
      playing({
        ...ideal,
        onReply: (reply) => system.print(JSON.stringify(reply)),
        takesUnasked({ hash, status }) {
          if (!hash || status === undefined) system.print('error: an unexpected frame');
          return !hash || status === undefined;
        },
      })(system),
    ['pushes/before-reply', 'frames/ignored'],
  ],
  [
    'reaper',
    'pings for ever',
    async (system) => {
      const conversation = await Conversation.open(reaper, system);
      for (let id = 1; ; id++) {
        await conversation.exchange([ping(id)]);
        await system.sleep(50);
      }
    },
    [SPLIT, 'pushes/before-reply', 'requests/ping'],
  ],
  [
    'sysinfo',
    'sends by the clock, whatever has come back',
    async (system) => {
      const conversation = await Conversation.open(SCRIPTS.sysinfo, system);
      for (const [request] of SCRIPTS.sysinfo.exchanges) {
        conversation.write(request);
        await system.sleep(60);
      }
      for (const _ of SCRIPTS.sysinfo.exchanges) await conversation.reply();
    },
    [SPLIT],
  ],
  [
    'sysinfo',
    'writes names in lower case, and a newline after each',
    { encode: (name) => Buffer.from(`<Request><Name>${String(name).toLowerCase()}</Name></Request>\n`) },
    [SPLIT],
  ],
  ['printer', 'reads only the first byte of a failure', { measure: () => 1, unwrap: () => 'done' }, ['sent/one-job']],
  [
    'line-echo',
    'half-closes, and stops reading at the CR',
    async (system) => {
      const conversation = await Conversation.open(lineEcho, system);
      conversation.connection.socket.end('hello\r\n');
      system.print(String(await conversation.connection.message((input) => input.indexOf('\r') + 1 || undefined)));
    },
    [SPLIT],
  ],
  [
    'line-echo',
    'prints lines until a close that never comes',
    async (system) => {
      const conversation = await Conversation.open(lineEcho, system);
      conversation.connection.write('GET / HTTP/1.0\r\n\r\n');
      for (;;) system.print(String(await conversation.reply()));
    },
    [SPLIT, 'stream/joined'],
  ],
];

export const legalClients: readonly TestClient[] = [
  ...(Object.keys(SCRIPTS) as ProtocolId[]).map((protocol) =>
    protocol === 'printer'
      ? row(protocol, 'is correct', undefined, {}, { passes: ['stream/split-failure'] })
      : row(protocol, 'is correct', undefined, { pipelines: true }, { passes: [SPLIT, 'stream/joined'] }),
  ),
  ...slow.map(([protocol, name, how, passes]) => row(protocol, name, undefined, how, { passes, only: passes })),
  ...unusual.map(([protocol, name, how, passes]) => row(protocol, name, undefined, how, { passes })),
];
