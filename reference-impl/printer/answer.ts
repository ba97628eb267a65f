import { type Connection, type Fault, RefusedError } from 'tcp-conformance/reference';
import type { Job, PrintFailure, PrintReply } from '../../generated/printer/types.js';

/** A job with its document as bytes. */
export type PrintJob = Pick<Job, 'documentType' | 'twoSided' | 'quality'> & { readonly document: Buffer };

/** Prints a job. Success is reported when it returns. To fail a job, it throws `PrinterError`. */
export type Printer = (job: PrintJob) => void | Promise<void>;

/** A job that was not printed, or not to its end. */
export class PrinterError extends RefusedError<PrintFailure> {
  override name = 'PrinterError';
  readonly description: string;
  readonly pagesPrinted: number;

  constructor(description: string, pagesPrinted = 0) {
    super(description, { success: false, description, pagesPrinted });
    this.description = description;
    this.pagesPrinted = pagesPrinted;
  }
}

const DEFINED: readonly number[] = [0, 1];

function failure(description: string): PrintFailure {
  return { success: false, description, pagesPrinted: 0 };
}

export function answerWith(print: Printer) {
  return async (job: Job, connection: Connection): Promise<PrintReply> => {
    connection.close();
    const { documentType, twoSided, quality } = job;
    if (!DEFINED.includes(documentType)) return failure(`Document type ${documentType} is not defined`);
    if (!DEFINED.includes(quality)) return failure(`Quality ${quality} is not defined`);
    try {
      await print({ documentType, twoSided, quality, document: Buffer.from(job.document, 'latin1') });
      return { success: true };
    } catch (error) {
      if (error instanceof PrinterError) return error.reply;
      throw error;
    }
  };
}

export function refuse({ message }: Fault, connection: Connection): PrintFailure {
  connection.close();
  return failure(message);
}
