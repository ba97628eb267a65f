import type { Caller, CallOptions } from 'tcp-conformance';
import { type ClientOptions, callerOptions, openClient, outcomeOf } from 'tcp-conformance/reference';
import type { Job, PrintSuccess } from '../../generated/printer/types.js';
import { isPrintReply } from '../../generated/printer/validators.js';
import { PrinterError, type PrintJob } from './answer.js';
import { port, wire } from './wire.js';

/** A document, with type 0, quality 0 and one side unless it says otherwise. A string is sent as UTF-8. */
export type JobToPrint = Partial<Omit<PrintJob, 'document'>> & { readonly document: Uint8Array | string };

async function submit(job: unknown, options: ClientOptions): Promise<PrintSuccess> {
  // A job that cannot be written should fail before a printer sees an empty connection.
  wire.client.codec.encode(job);
  const client = await openClient({ wire, port }, options);
  try {
    const reply = await client.request(job, {}, isPrintReply);
    if (!reply.success) throw new PrinterError(reply.description, reply.pagesPrinted);
    return reply;
  } finally {
    await client.close();
  }
}

/** Prints a document, on a connection of its own. Rejects with `PrinterError` if the printer reports a failure. */
export async function print(job: JobToPrint, options: ClientOptions = {}): Promise<void> {
  const { documentType = 0, twoSided = false, quality = 0 } = job;
  const document = Buffer.from(job.document).toString('latin1');
  await submit({ documentType, twoSided, quality, document } satisfies Job, options);
}

export async function openCaller(options: CallOptions): Promise<Caller> {
  // Each job's connection ends, and that is not the end of the caller.
  const perJob = { ...callerOptions(options), onClose: undefined };
  return { call: (job) => outcomeOf(submit(job, perJob)), close: async () => undefined };
}
