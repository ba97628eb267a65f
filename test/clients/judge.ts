import { vi } from 'vitest';
import type { ClientOptions } from '../../kit/engine/client/options.js';
import { runClient } from '../../kit/engine/client/run.js';
import { findProtocol } from '../../kit/project/find.js';
import { renderTerminal } from '../../kit/report/terminal.js';
import type { RunResult, Status } from '../../kit/result/result.js';
import { inProcess, type Program } from './harness/program.js';

// A run is nearly all pauses.
vi.setConfig({ maxConcurrency: 16 });

export interface Judged extends RunResult {
  /** The report, to show when a test did not expect it. */
  readonly summary: string;
  idsWith(status: Status): string[];
}

export async function judge(
  name: string,
  program: Program | undefined,
  options: Partial<ClientOptions> = {},
): Promise<Judged> {
  const run = await runClient({
    protocol: options.protocol ?? (await findProtocol(name)),
    start: program && inProcess(program),
    timeout: 1000,
    ...options,
  });
  return {
    ...run,
    summary: renderTerminal({ formatVersion: 1, runs: [run] }),
    idsWith: (status) => run.checks.filter((check) => check.status === status).map(({ id }) => id),
  };
}
