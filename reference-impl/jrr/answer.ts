import { type Connection, type Fault, Operations } from 'tcp-conformance/reference';
import type { JrrRequest, JrrResponse, JustSend } from '../../generated/jrr/types.js';

/** A request with or without a number. */
export type Call = Pick<JustSend, 'client' | 'method' | 'parameters'> & Partial<Pick<JrrRequest, 'number'>>;

/** A value, which means success, or a value with its error code. */
export type Outcome = string | { readonly code: number; readonly value: string };

/** Does the work of a call. The outcome of a call without a number is dropped. */
export type Worker = (call: Call, connection: Connection) => Outcome | Promise<Outcome>;

/** The code for a worker that threw, or whose value cannot be sent. */
export const FAILURE_CODE = -1;

export const unimplemented: Worker = () => 'UnImplementedValue';

function respond({ number, client, method }: Call, outcome: Outcome): JrrResponse | undefined {
  if (number === undefined) return undefined;
  const { code, value } = typeof outcome === 'string' ? { code: 0, value: outcome } : outcome;
  return { number, client, code, method, value };
}

export function answerWith(methods: Readonly<Record<string, Worker>> | undefined, worker: Worker) {
  const operations = new Operations(methods);
  return (call: Call, connection: Connection): unknown => {
    const outcome = (operations.find(call.method) ?? worker)(call, connection);
    return outcome instanceof Promise ? outcome.then((later) => respond(call, later)) : respond(call, outcome);
  };
}

/** No request has this number. A response that carries it says why the server is about to close. */
export const NO_CALL = -1;

/** What is not a request is ignored: it has no number to answer. */
export function refuse({ kind, message, request }: Fault): JrrResponse | undefined {
  if (kind === 'limit' || kind === 'broken-frame') {
    const value = message.replaceAll(/[|#$\r\n]/g, '?');
    return { number: NO_CALL, client: '', code: FAILURE_CODE, method: '', value };
  }
  if (request === undefined) return undefined;
  return respond(request as Call, { code: FAILURE_CODE, value: 'Internal server error' });
}
