import { dataFolder, prepareFolder, type Server, type ServerOptions, startServer } from 'tcp-conformance/reference';
import type { Job } from '../../generated/printer/types.js';
import { answerWith, type Printer, refuse } from './answer.js';
import { spoolInto } from './spool.js';
import { wire } from './wire.js';

export interface PrinterServerOptions extends ServerOptions {
  /** The spool folder. `.conformance-data/printer` by default. */
  readonly data?: string;
  /** Replaces the spooler. */
  readonly print?: Printer;
}

/** Documents are larger than the messages of other protocols. */
const MAX_JOB_BYTES = 16 * 1024 * 1024;

/** Rejects with `UsageError` if the spool folder cannot be written. */
export async function serve(options: PrinterServerOptions = {}): Promise<Server> {
  const folder = dataFolder('printer', options.data);
  if (!options.print) await prepareFolder(folder);
  const answer = answerWith(options.print ?? spoolInto(folder));
  return startServer(
    {
      wire,
      handle: (job, connection) => answer(job as Job, connection),
      refuse,
      limits: { maxMessageBytes: MAX_JOB_BYTES },
    },
    options,
  );
}
