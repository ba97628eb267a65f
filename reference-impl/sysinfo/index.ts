export type * from '../../generated/sysinfo/types.js';
export type { SysinfoHandler } from './answer.js';
export { connect, type SysinfoClient } from './client.js';
export { type SysinfoServerOptions, serve } from './server.js';
