import type { Members } from 'tcp-conformance/reference';
import type { Handlers, ReaperHandler } from './answer.js';
import { Status } from './wire.js';

/** An application's own kind of request, with the checks that both sides apply to it. */
export interface RequestType<Data = Members, Result = Members> {
  readonly name: string;
  readonly isRequest?: (data: unknown) => data is Data;
  /** Applied to the `data` of a response whose status is below 400. */
  readonly isResponse?: (data: unknown) => data is Result;
}

/** A handler for a type, to spread into `handlers`. A request that the type does not accept gets status 400. */
export function handlerFor<Data>(type: RequestType<Data, unknown>, handler: ReaperHandler<Data>): Handlers {
  return {
    [type.name]: (data, peer) =>
      type.isRequest && !type.isRequest(data)
        ? { status: Status.badRequest, reason: `The data of ${type.name} is not valid` }
        : handler(data as Data, peer),
  };
}
