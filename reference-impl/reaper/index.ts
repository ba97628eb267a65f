export type * from '../../generated/reaper/types.js';
export type { Handlers, Outcome, ReaperHandler } from './answer.js';
export { connect, type ReaperClient, type ReaperClientOptions } from './client.js';
export { handlerFor } from './handler-for.js';
export { type Peer, RequestTimeoutError, type ResponseData, StatusError } from './peer.js';
export type { RequestType } from './request-type.js';
export { type ReaperServer, type ReaperServerOptions, serve } from './server.js';
export { Status } from './wire.js';
