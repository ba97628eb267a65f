import { type Connection, type Fault, isObject, type Members, Operations } from 'tcp-conformance/reference';
import type { ErrorReply, HypotenuseReply } from '../../generated/hypotenuse/types.js';

export const ErrorCode = { internal: -1, malformed: 0, unknownOperation: 1, wrongType: 2, missing: 3 } as const;

/** Answers a request whose `operation` is the number that it is registered under. */
export type HypotenuseHandler = (request: Members, connection: Connection) => unknown;

function badNumber(name: string, value: unknown): ErrorReply {
  return value === undefined
    ? { error: ErrorCode.missing, message: `Missing required argument: ${name}` }
    : { error: ErrorCode.wrongType, message: `Illegal argument type: ${name}` };
}

function hypotenuse({ a, b }: Members): HypotenuseReply | ErrorReply {
  if (typeof a !== 'number') return badNumber('a', a);
  if (typeof b !== 'number') return badNumber('b', b);
  const result = Math.hypot(a, b);
  // JSON has no Infinity.
  if (!Number.isFinite(result)) return { error: ErrorCode.wrongType, message: 'The result is too large for a double' };
  return { operation: 1, a, b, result };
}

function shutdown(_request: Members, connection: Connection): void {
  connection.close();
}

export function answerWith(handlers?: Readonly<Record<number, HypotenuseHandler>>) {
  const operations = new Operations<HypotenuseHandler>({ 0: shutdown, 1: hypotenuse }, handlers);
  return (request: unknown, connection: Connection): unknown => {
    if (!isObject(request)) return { error: ErrorCode.malformed, message: 'A request is a JSON object' };
    const { operation } = request;
    if (!Number.isInteger(operation)) return badNumber('operation', operation);
    const handler = operations.find(operation);
    if (!handler) return { error: ErrorCode.unknownOperation, message: `Unsupported operation: ${operation}` };
    return handler(request, connection);
  };
}

export function refuse({ kind, message }: Fault): ErrorReply {
  return { error: kind === 'malformed' ? ErrorCode.malformed : ErrorCode.internal, message };
}
