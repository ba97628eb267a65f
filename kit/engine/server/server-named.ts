import { UsageError } from '../../base/usage-error.js';
import type { RunOptions } from '../options.js';

/** Refuses a run that has no address to go to. */
export function checkServerNamed({
  target,
  reference,
  start,
}: Pick<RunOptions, 'target' | 'reference' | 'start'>): void {
  if (target !== undefined || reference || start?.includes('{port}')) return;
  throw new UsageError(
    start === undefined
      ? 'Name a server to test: --target HOST:PORT, --start COMMAND or --reference.'
      : 'Where will the server listen? Write {port} in the --start command, or give --target as well.',
  );
}
