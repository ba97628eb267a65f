export type * from '../../generated/ideal/types.js';
export type { CommandContext, CommandHandler, Outcome } from './answer.js';
export { connect } from './client.js';
export {
  blockHandler,
  type FileHandler,
  type FileSink,
  fileFromBytes,
  fileFromDisk,
  isPlainName,
  type OutgoingFile,
  saveInto,
} from './files.js';
export type { CommandOptions, IdealClient, IdealClientOptions } from './ideal-client.js';
export { type IdealServer, type IdealServerOptions, serve } from './server.js';
export { Status } from './wire.js';
