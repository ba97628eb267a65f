import type { Implementation } from '../harness/table.js';
import type { Link } from '../harness/types.js';
import { decodeUtf8, prefixed } from './bytes.js';
import { isObject, type JsonHooks, type JsonObject, readJson, strictJson } from './json.js';

const CODES = {
  empty: 0,
  malformed: 0,
  notObject: 2,
  noOperation: 3,
  unknownOperation: 1,
  hugeOperation: 1,
  fractionalOperation: 2,
  missing: 3,
  null: 2,
  wrongType: 2,
  outOfRange: 2,
};

export type Fault = keyof typeof CODES;

export interface Hooks extends JsonHooks {
  readLength(header: Buffer): number;
  frame(text: string): Buffer;
  /** A member as the server sees it. Undefined: missing. */
  member(request: JsonObject, key: string): unknown;
  /** `served` counts the earlier results on this connection. */
  hypot(a: number, b: number, served: number): number;
  /** Whether it gives a result for these sides, and not an error. */
  accepts(a: number, b: number, result: number): boolean;
  success(a: number, b: number, result: number): JsonObject;
  /** The codes that differ from the usual ones. */
  codes: Partial<Record<Fault, number>>;
  error(code: number, fault: Fault): JsonObject;
  afterError(link: Link, fault: Fault): void;
  /** `others` are the other open connections. */
  shutdown(link: Link, others: Link[]): void;
}

export const frame = (text: string): Buffer => prefixed(4, Buffer.from(text));

const correct: Hooks = {
  ...strictJson,
  decode: decodeUtf8,
  readLength: (header) => header.readInt32BE(),
  frame,
  member: (request, key) => request[key],
  hypot: (a, b) => Math.hypot(a, b),
  accepts: (_a, _b, result) => Number.isFinite(result),
  success: (a, b, result) => ({ operation: 1, a, b, result }),
  codes: {},
  error: (error, fault) => ({ error, message: `Bad request: ${fault}` }),
  afterError: () => {},
  shutdown: (link) => link.close(),
};

function asNumber(value: unknown): number | Fault {
  if (typeof value === 'number') return value;
  if (value === undefined) return 'missing';
  return value === null ? 'null' : 'wrongType';
}

function understand(hooks: Hooks, payload: Buffer): Fault | 'shutdown' | [a: number, b: number] {
  const request = readJson(hooks, payload);
  if (request === undefined) return payload.length === 0 ? 'empty' : 'malformed';
  if (!isObject(request)) return 'notObject';
  const operation = asNumber(hooks.member(request, 'operation'));
  if (typeof operation === 'string') return operation === 'missing' ? 'noOperation' : operation;
  if (!Number.isInteger(operation)) return 'fractionalOperation';
  if (operation === 0) return 'shutdown';
  if (operation !== 1) return operation === (operation | 0) ? 'unknownOperation' : 'hugeOperation';
  const a = asNumber(hooks.member(request, 'a'));
  const b = asNumber(hooks.member(request, 'b'));
  if (typeof a === 'string') return a;
  return typeof b === 'string' ? b : [a, b];
}

export const hypotenuse: Implementation<Hooks> = {
  protocol: 'hypotenuse',
  correct,
  create(hooks, { tally }) {
    const links = new Set<Link>();
    return (link) => {
      links.add(link);
      let served = 0;
      const send = (reply: JsonObject): void => link.send(hooks.frame(hooks.stringify(reply)));

      function refuse(fault: Fault): void {
        if (fault === 'malformed') link.report('bad-input');
        send(hooks.error(hooks.codes[fault] ?? CODES[fault], fault));
        hooks.afterError(link, fault);
      }

      function answer(a: number, b: number): void {
        const result = hooks.hypot(a, b, served++);
        if (hooks.accepts(a, b, result)) send(hooks.success(a, b, result));
        else refuse('outOfRange');
      }

      function handle(message: Buffer): void {
        const request = understand(hooks, message.subarray(4));
        if (request === 'shutdown')
          hooks.shutdown(
            link,
            [...links].filter((other) => other !== link),
          );
        else if (typeof request === 'string') refuse(request);
        else answer(...request);
      }

      return {
        measure(input) {
          if (input.length < 4) return undefined;
          const length = hooks.readLength(input);
          tally.largestLength = Math.max(tally.largestLength, length);
          return length < 0 ? 'bad-frame' : 4 + length;
        },
        handle,
        fragment: handle,
        end: () => void links.delete(link),
      };
    };
  },
};
