import { UsageError } from '../base/index.js';
import { DialError } from '../transport/dial.js';
import { shortageOf } from '../transport/shortage.js';
import type { RunOptions } from './options.js';

/** Why a run has ended early, from what it threw. */
export function explain(error: unknown, { signal }: Pick<RunOptions, 'signal'>, target: string): string {
  if (signal?.aborted) return signal.reason instanceof UsageError ? signal.reason.message : 'The run was interrupted.';
  const known = shortageOf(error) ?? error;
  if (known instanceof UsageError) return known.message;
  if (error instanceof DialError) {
    const question = ` Is the server running, and on that ${target.startsWith('unix:') ? 'socket' : 'port'}?`;
    return `Cannot connect to ${target}: ${error.message}.${error.refused ? question : ''}`;
  }
  const place = error instanceof Error ? (error.stack?.match(/^\s+at (.*)$/m)?.[1] ?? '') : '';
  return `A fault in the kit or in the protocol's suite: ${String(error)}${place && ` (at ${place})`}`;
}
