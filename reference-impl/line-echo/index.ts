export type * from '../../generated/line-echo/types.js';
export { answer, type LineHandler } from './answer.js';
export { connect, type LineEchoClient } from './client.js';
export { connectLines, type LineClient } from './line-client.js';
export { type LineServerOptions, serve } from './server.js';
