import { createCipheriv, createDecipheriv, createHash } from 'node:crypto';
import type { Implementation } from '../harness/table.js';
import type { Link } from '../harness/types.js';
import { attempt, decodeUtf8, through } from './bytes.js';
import { isObject, type JsonHooks, type JsonObject, readJson, strictJson } from './json.js';

/** The `data` of a response, without its id. Undefined: no response. */
type Answer = JsonObject | undefined;

export interface Hooks extends JsonHooks {
  /** A line without its end. */
  chomp(line: Buffer): Buffer;
  lineEnd: string;
  aesKey(key: string): Buffer;
  base64(bytes: Buffer): string;
  /** Sees each message first. */
  inspect(message: JsonObject, link: Link): void;
  /** The known identifiers. Empty: it has no connection classes. */
  classes: string[];
  /** Whether it serves a client that has not registered. With classes, it never does. */
  servesStrangers: boolean;
  register(data: unknown, classes: string[]): Answer;
  afterRefusal(link: Link): void;
  ping: Answer;
  stop: Answer;
  afterStop(link: Link): void;
  unknown(link: Link): Answer;
  voiding(link: Link): Answer;
  stray(link: Link): Answer;
  /** `served` counts the earlier responses on this connection. */
  response(id: unknown, answer: JsonObject, served: number): JsonObject;
  /** Its own requests, sent before its nth response. */
  chatter(served: number): JsonObject[];
}

export function register(data: unknown, classes: string[]): JsonObject {
  if (classes.length === 0) return { status: 200 };
  const identifier = isObject(data) ? data.identifier : undefined;
  if (typeof identifier !== 'string') return { status: 400 };
  return classes.includes(identifier) ? { status: 200, identifier } : { status: 404 };
}

const correct: Hooks = {
  ...strictJson,
  decode: decodeUtf8,
  chomp: (line) => line.subarray(0, line.at(-2) === 0x0d ? -2 : -1),
  lineEnd: '\n',
  aesKey: (key) => createHash('sha256').update(key).digest(),
  base64: (bytes) => bytes.toString('base64'),
  inspect: () => {},
  classes: [],
  servesStrangers: true,
  register,
  afterRefusal: () => {},
  ping: { status: 200, pong: true },
  stop: { status: 200, bye: true },
  afterStop: (link) => link.close(),
  unknown: () => ({ status: 404 }),
  voiding: () => undefined,
  stray: () => undefined,
  response: (id, answer) => ({ type: 'response', data: { id, ...answer } }),
  chatter: () => [],
};

function encrypt(key: Buffer, text: string): Buffer {
  const cipher = createCipheriv('aes-256-ecb', key, null);
  return Buffer.concat([cipher.update(text), cipher.final()]);
}

function decrypt(key: Buffer, line: Buffer): Buffer {
  const cipher = createDecipheriv('aes-256-ecb', key, null);
  return Buffer.concat([cipher.update(line.toString(), 'base64'), cipher.final()]);
}

export const reaper: Implementation<Hooks> = {
  protocol: 'reaper',
  correct,
  create:
    (hooks, { options }) =>
    (link) => {
      const key = options.key === undefined ? undefined : hooks.aesKey(options.key);
      let admitted = hooks.servesStrangers && hooks.classes.length === 0;
      let served = 0;

      function send(message: JsonObject): void {
        const text = hooks.stringify(message);
        link.send(Buffer.from((key ? hooks.base64(encrypt(key, text)) : text) + hooks.lineEnd));
      }

      function respond(id: unknown, answer: Answer): void {
        if (!answer) return;
        hooks.chatter(served).forEach(send);
        send(hooks.response(id, answer, served++));
      }

      function dispatch({ type, id, data }: JsonObject): void {
        if (typeof type !== 'string' || (id !== undefined && !Number.isSafeInteger(id))) link.report('bad-input');
        else if (type === 'response') respond(isObject(data) ? data.id : 0, hooks.stray(link));
        else if (id === undefined) respond(0, hooks.voiding(link));
        else if (type === 'register') {
          const answer = hooks.register(data, hooks.classes);
          respond(id, answer);
          if (answer?.status === 200) admitted = true;
          else hooks.afterRefusal(link);
        } else if (type === 'stop') {
          respond(id, hooks.stop);
          hooks.afterStop(link);
        } else if (!admitted) link.close();
        else respond(id, type === 'ping' ? hooks.ping : hooks.unknown(link));
      }

      return {
        measure: (input) => through('\n', input),
        handle(line) {
          const payload = key ? attempt(() => decrypt(key, hooks.chomp(line))) : hooks.chomp(line);
          const message = payload && readJson(hooks, payload);
          if (!isObject(message)) return link.report('bad-input');
          hooks.inspect(message, link);
          dispatch(message);
        },
      };
    },
};
