import { UsageError } from '../base/index.js';

/** The kit's own machine has run out of something. That is never the target's failure. */
export class Shortage extends UsageError {}

const DESCRIPTORS = 'file descriptors. Raise "ulimit -n", or lower --concurrency or --jobs';

const LACKING: Readonly<Record<string, string>> = {
  EMFILE: DESCRIPTORS,
  ENFILE: DESCRIPTORS,
  EADDRNOTAVAIL: 'local ports, or has no address from which to reach the target',
  EAGAIN: 'processes or local ports',
  ENOBUFS: 'network buffers',
  ENOMEM: 'memory',
};

/** Undefined if the error has some other cause. */
export function shortageOf(error: unknown): Shortage | undefined {
  // A name with several addresses gives one error for each.
  const first: unknown = error instanceof AggregateError ? error.errors[0] : error;
  const code = (first as NodeJS.ErrnoException | undefined)?.code ?? '';
  const lacking = LACKING[code];
  return lacking === undefined ? undefined : new Shortage(`No verdict (${code}): the kit has run out of ${lacking}.`);
}
