// A correct client of each protocol, written from the specs. They share no code with the kit.
import { decodeModifiedUtf8, integer, leading, prefixed, through, writeUtf } from '../servers/protocols/bytes.js';
import type { JsonObject } from '../servers/protocols/json.js';
import type { Exchange, Script } from './harness/script.js';
import type { Measure } from './harness/socket.js';

const afterLength =
  (size: number): Measure =>
  (input) =>
    input.length < size ? undefined : size + input.readUIntBE(0, size);

const parse = (text: string): unknown => JSON.parse(text);
const readUtf = { measure: afterLength(2), unwrap: (frame: Buffer) => decodeModifiedUtf8(frame.subarray(2)), parse };
const readLine = {
  measure: (input: Buffer) => through('\n', input),
  unwrap: (frame: Buffer) => String(frame).trimEnd(),
};

export const hypotenuse: Script = {
  exchanges: [
    [{ operation: 1, a: 3, b: 4 }, { result: 5 }],
    [{ operation: 1, a: 5, b: 10.5 }, { result: 11.629703349613008 }],
  ],
  encode: (request) => prefixed(4, Buffer.from(JSON.stringify(request))),
  measure: afterLength(4),
  unwrap: (frame) => String(frame.subarray(4)),
  parse,
};

export const services: Script = {
  preamble: Buffer.from('aced0005', 'hex'),
  exchanges: [
    [
      { type: 'add', num1: '3', num2: '4' },
      { ok: true, result: 7 },
    ],
    [{ type: 'storyboard', view: false, name: 'zoë', story: '🐉' }, { storyboard: ['🐉'] }],
  ],
  encode: (request) => Buffer.concat([Buffer.of(0x74), writeUtf(JSON.stringify(request))]),
  ...readUtf,
};

export const echo = (hash: number, data: string): Exchange => [{ hash, command: 'kit.echo', data }, { data }];

export const ideal: Script = {
  exchanges: [echo(1, 'alpha'), echo(2, 'café')],
  encode: (request) => writeUtf(JSON.stringify(request)),
  ...readUtf,
  answers: (reply, request) => reply.hash === request.hash,
  takesUnasked: ({ hash, status }) => !hash || status === undefined,
};

export const ping = (id: number): Exchange => [{ type: 'ping', id }, { data: { id, pong: true } }];
export const response = (id: unknown, data: object): object => ({ type: 'response', data: { id, ...data } });

export const reaper: Script = {
  opening: [{ type: 'register', id: 0, data: {} }, { data: { status: 200 } }],
  exchanges: [ping(1), ping(2)],
  encode: (request) => Buffer.from(`${JSON.stringify(request)}\n`),
  ...readLine,
  parse,
  answers: (reply, request) => (reply.data as JsonObject).id === request.id,
  takesUnasked({ type, id }, write) {
    if (type === 'ping') write(response(id, { status: 200, pong: true }));
    return type !== 'response';
  },
};

export const call = (number: number, method: string, parameter = 'x'): Exchange => [
  { number, text: `ann|${method}|${parameter}#${number}$` },
  { method },
];

export const jrr: Script = {
  exchanges: [call(1, 'first'), call(2, 'second')],
  encode: (request) => Buffer.from(String((request as JsonObject).text)),
  measure: (input) => through('$', input),
  unwrap: (frame) => String(frame.subarray(leading('\r\n', frame))),
  parse(text) {
    const [, number, method] = /^(\d+)\|ann\|0\|([^|]*)\|[^|]*\|\$$/.exec(text) ?? [];
    return { number: Number(number), method };
  },
  answers: (reply, request) => reply.number === request.number,
};

export const sysinfo: Script = {
  exchanges: [
    ['GetHostname', 'HostnameResponse'],
    ['GetMemory', 'MemoryResponse'],
  ],
  encode: (name) => Buffer.from(`<Request><Name>${name}</Name></Request>`),
  ...readLine,
  parse: (text) => /^<Response><Name>(\w+)<.*<\/Response>$/.exec(text)?.[1],
};

export const job = (document: string, { type = 0, twoSided = 1, length = document.length } = {}): Buffer =>
  Buffer.concat([integer(4, type), Buffer.of(twoSided), integer(4, 1), prefixed(4, Buffer.from(document), length)]);

export const printer: Script = {
  exchanges: [[job('Hello'), true]],
  connectsForEach: true,
  encode: (request) => request as Buffer,
  measure: (input) => (input[0] === 1 ? 1 : input.length < 3 ? undefined : 7 + input.readUInt16BE(1)),
  unwrap: (frame) => (frame[0] === 1 ? 'printed' : `${frame.readInt32BE(3 + frame.readUInt16BE(1))} pages`),
  parse: (text) => text !== '',
};

export const lineEcho: Script = {
  greeting: 'Welcome',
  exchanges: [
    ['hello', 'You said: hello'],
    ['café', 'You said: café'],
  ],
  encode: (line) => Buffer.from(`${line}\r\n`),
  ...readLine,
  parse: (text) => text,
};

export const SCRIPTS = { hypotenuse, services, ideal, reaper, jrr, sysinfo, printer, 'line-echo': lineEcho };

export type ProtocolId = keyof typeof SCRIPTS;
