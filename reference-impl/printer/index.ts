export type * from '../../generated/printer/types.js';
export { type Printer, PrinterError, type PrintJob } from './answer.js';
export { type JobToPrint, print } from './client.js';
export { type PrinterServerOptions, serve } from './server.js';
export { spoolInto } from './spool.js';
