export type * from '../../generated/hypotenuse/types.js';
export { ErrorCode, type HypotenuseHandler } from './answer.js';
export { connect, type HypotenuseClient } from './client.js';
export { type HypotenuseServerOptions, serve } from './server.js';
