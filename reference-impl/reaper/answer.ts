import { isObject, type Members, Operations, type OperationTable } from 'tcp-conformance/reference';
import type { Peer } from './peer.js';
import { Status } from './wire.js';

/** The members of a response besides `id`. Without a `status` it is 200. */
// biome-ignore lint/suspicious/noConfusingVoidType: a handler of voiding requests has no return statement
export type Outcome = (Members & { readonly status?: number }) | undefined | void;

/** Handles a promising or a voiding request. The outcome of a voiding one is dropped. */
export type ReaperHandler<Data = Members> = (data: Data, peer: Peer) => Outcome | Promise<Outcome>;

export type Handlers = OperationTable<ReaperHandler>;

/** What both sides answer. These types are always promising. */
export const builtIn: Handlers = {
  ping: () => ({ pong: true }),
  stop: (_data, peer) => {
    peer.close();
    return { bye: true };
  },
};

/** The id of a promising request. Undefined for anything else. */
export function idOf(message: unknown): number | undefined {
  const id = isObject(message) && message.type !== 'response' ? message.id : undefined;
  return typeof id === 'number' && Number.isSafeInteger(id) ? id : undefined;
}

export function respond(id: number | undefined, outcome: Outcome): unknown {
  if (id === undefined) return undefined;
  // Copying into an object of a fixed shape is several times quicker than spreading and then adding to it.
  const data = { id, status: 0, ...outcome };
  data.id = id;
  data.status = outcome?.status ?? Status.ok;
  return { type: 'response', data };
}

export const unknownType: ReaperHandler = () => ({ status: Status.notFound, reason: 'Unknown request type' });

/** Takes one message from a peer, and gives the response to send, if any, or a promise of it. */
export function answerWith(promising: Handlers, find: (type: string, peer: Peer) => ReaperHandler) {
  const own = new Operations(promising);
  return (message: unknown, peer: Peer): unknown => {
    if (!isObject(message)) return undefined;
    const { type } = message;
    const data = isObject(message.data) ? message.data : {};
    if (type === 'response') return peer.takeResponse(data);
    const id = idOf(message);
    if (typeof type !== 'string') return respond(id, { status: Status.badRequest, reason: 'A request needs a type' });
    const handler = (id === undefined ? undefined : own.find(type)) ?? find(type, peer);
    const outcome = handler(data, peer);
    return outcome instanceof Promise ? outcome.then((later) => respond(id, later)) : respond(id, outcome);
  };
}
