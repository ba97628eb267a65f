import { type Connection, type Fault, isObject, type Members, Operations } from 'tcp-conformance/reference';
import type { Failure } from '../../generated/services/types.js';
import { ServiceFailure, stringField } from './fields.js';
import { add, addmany, charcount, echo } from './services.js';
import { type Board, storyboard } from './storyboard.js';

/** Returns the whole reply, or a promise of it. To fail the request, it throws `ServiceFailure`. */
export type ServiceHandler = (request: Members, connection: Connection) => unknown;

function failure(message: string): Failure {
  return { ok: false, message };
}

function caught(error: unknown): Failure {
  if (error instanceof ServiceFailure) return failure(error.message);
  throw error;
}

export function answerWith(board: Board, handlers?: Readonly<Record<string, ServiceHandler>>) {
  const services = new Operations<ServiceHandler>(
    { echo, add, addmany, charcount, storyboard: (request) => storyboard(board, request) },
    handlers,
  );
  return (request: unknown, connection: Connection): unknown => {
    if (!isObject(request)) return failure('A request is a JSON object');
    try {
      const type = stringField(request, 'type');
      const service = services.find(type);
      if (!service) return failure(`Type ${type} is not supported.`);
      const reply = service(request, connection);
      return reply instanceof Promise ? reply.catch(caught) : reply;
    } catch (error) {
      return caught(error);
    }
  };
}

export function refuse({ kind, message }: Fault): Failure {
  return failure(kind === 'malformed' ? 'req not JSON' : message);
}
