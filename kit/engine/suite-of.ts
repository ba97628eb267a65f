import { systemClock } from '../base/index.js';
import { supervise } from '../checks/supervisor.js';
import type { Protocol, Suite } from '../checks/types.js';
import { DEFAULTS, type RunOptions } from './options.js';

/** Loads a protocol's suite, whose modules may wait for ever. */
export function suiteOf(protocol: Protocol, run: Pick<RunOptions, 'signal' | 'timeout'>): Promise<Suite> {
  const { signal, timeout: timeoutMs = DEFAULTS.timeoutMs } = run;
  const who = `Loading the suite of ${protocol.id}`;
  return supervise({ who, clock: systemClock, timeoutMs, signal, onLateCall() {} }, () => protocol.suite());
}
