export type * from '../../generated/jrr/types.js';
export { type Call, FAILURE_CODE, type Outcome, type Worker } from './answer.js';
export { connect, type JrrClient, type JrrClientOptions } from './client.js';
export { type JrrServerOptions, serve } from './server.js';
export type { TextForms } from './wire.js';
