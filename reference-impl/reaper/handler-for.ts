import type { Handlers, ReaperHandler } from './answer.js';
import type { RequestType } from './request-type.js';
import { Status } from './wire.js';

/** A handler for a type, to spread into `handlers`. A request that the type does not accept gets status 400. */
export function handlerFor<Data>(type: RequestType<Data, unknown>, handler: ReaperHandler<Data>): Handlers {
  return {
    [type.name]: (data, peer) =>
      type.isRequest && !type.isRequest(data)
        ? { status: Status.badRequest, reason: `The data of ${type.name} is not valid` }
        : handler(data as Data, peer),
  };
}
