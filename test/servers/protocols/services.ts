import type { Implementation } from '../harness/table.js';
import type { Link } from '../harness/types.js';
import { Board, type BoardHooks, correctBoard } from './board.js';
import { decodeModifiedUtf8, fitsWriteUtf, writeUtf } from './bytes.js';
import { isObject, type JsonHooks, type JsonObject, readJson, strictJson } from './json.js';
import { correctStream, objectStream, type StreamHooks } from './object-stream.js';

interface Kinds {
  String: string;
  boolean: boolean;
  Array: unknown[];
}

export type Kind = keyof Kinds;

export interface Hooks extends JsonHooks, StreamHooks, BoardHooks {
  frame(text: string): Buffer;
  /** Sees each request first. `request` is undefined where it is not JSON. */
  inspect(payload: Buffer, request: unknown, link: Link): void;
  offers: string[];
  /** A member's value before its type is checked. Undefined: missing. */
  coerce(value: unknown, kind: Kind, key: string): unknown;
  echo(data: string): string;
  /** Undefined: not an integer. */
  operand(text: string): number | undefined;
  /** Undefined: refused. `served` counts the earlier sums on this connection. */
  sum(operands: number[], served: number): unknown;
  length(text: string): number;
  isCharacter(find: string): boolean;
  count(text: string, find: string): number;
  malformed: string;
  unsupported(type: string): string;
  missing(key: string): string;
  wrongType(key: string, kind: Kind): string;
  success(type: string, members: JsonObject): JsonObject;
  failure(message: string, type: string | undefined): JsonObject;
  afterFailure(link: Link): void;
}

export const exactSum = (operands: number[]): number => operands.reduce((sum, operand) => sum + operand, 0);

const correct: Hooks = {
  ...strictJson,
  ...correctStream,
  ...correctBoard,
  decode: decodeModifiedUtf8,
  frame: writeUtf,
  inspect: () => {},
  offers: ['echo', 'add', 'addmany', 'charcount', 'storyboard'],
  coerce: (value) => value,
  echo: (data) => data,
  operand: (text) => (/^-?\d+$/.test(text) && Number(text) === (Number(text) | 0) ? Number(text) : undefined),
  sum: exactSum,
  length: (text) => text.length,
  isCharacter: (find) => [...find].length === 1,
  count: (text, find) => text.split(find).length - 1,
  malformed: 'req not JSON',
  unsupported: (type) => `Type ${type} is not supported.`,
  missing: (key) => `Field ${key} does not exist in request`,
  wrongType: (key, kind) => `Field ${key} needs to be of type: ${kind}`,
  success: (type, members) => ({ type, ok: true, ...members }),
  failure: (message) => ({ ok: false, message }),
  afterFailure: () => {},
};

class Refusal extends Error {}

function refuse(message: string): never {
  throw new Refusal(message);
}

function typed<K extends Kind>(hooks: Hooks, sent: unknown, kind: K, key: string): Kinds[K] {
  const value = hooks.coerce(sent, kind, key);
  if (value === undefined) refuse(hooks.missing(key));
  const fits = kind === 'Array' ? Array.isArray(value) : typeof value === kind.toLowerCase();
  return fits ? (value as Kinds[K]) : refuse(hooks.wrongType(key, kind));
}

/** The services of one connection. They throw a `Refusal`. */
function openServices(hooks: Hooks, board: Board): (request: unknown) => Promise<JsonObject> {
  let served = 0;
  const operand = (value: unknown, key: string): number =>
    hooks.operand(typed(hooks, value, 'String', key)) ?? refuse(hooks.wrongType(key, 'String'));
  const sum = (operands: number[]): JsonObject => ({
    result: hooks.sum(operands, served++) ?? refuse('These cannot be added.'),
  });

  async function serve(type: string, request: JsonObject): Promise<JsonObject> {
    const member = <K extends Kind>(key: string, kind: K): Kinds[K] => typed(hooks, request[key], kind, key);
    if (type === 'echo') return { echo: hooks.echo(member('data', 'String')) };
    if (type === 'add') return sum([operand(request.num1, 'num1'), operand(request.num2, 'num2')]);
    if (type === 'addmany') return sum(member('nums', 'Array').map((value) => operand(value, 'nums')));
    if (type === 'charcount') {
      const text = member('count', 'String');
      if (!member('findchar', 'boolean')) return { result: hooks.length(text) };
      const find = member('find', 'String');
      return hooks.isCharacter(find) ? { result: hooks.count(text, find) } : refuse('Field find is not one character');
    }
    if (member('view', 'boolean')) return board.view();
    const outcome = await board.add({ name: member('name', 'String'), story: member('story', 'String') });
    return typeof outcome === 'string' ? refuse(outcome) : outcome;
  }

  return async (request) => {
    if (request === undefined) refuse(hooks.malformed);
    if (!isObject(request)) refuse('The request is not an object.');
    const type = typed(hooks, request.type, 'String', 'type');
    if (!hooks.offers.includes(type)) refuse(hooks.unsupported(type));
    return hooks.success(type, await serve(type, request));
  };
}

export const services: Implementation<Hooks> = {
  protocol: 'services',
  correct,
  create(hooks, environment) {
    const board = new Board(hooks, environment);
    return (link) => {
      const answer = openServices(hooks, hooks.boardPerConnection ? new Board(hooks, environment) : board);

      function send(reply: JsonObject): void {
        const text = hooks.stringify(reply);
        if (fitsWriteUtf(text)) link.send(hooks.frame(text));
        else send(hooks.failure('The reply is too long.', undefined));
      }

      return objectStream(hooks, link, async (payload) => {
        const request = readJson(hooks, payload);
        hooks.inspect(payload, request, link);
        if (request === undefined) link.report('bad-input');
        try {
          send(await answer(request));
        } catch (error) {
          if (!(error instanceof Refusal)) throw error;
          const type = isObject(request) && typeof request.type === 'string' ? request.type : undefined;
          send(hooks.failure(error.message, type));
          hooks.afterFailure(link);
        }
      });
    };
  },
};
