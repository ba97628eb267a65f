import type { ClientOptions } from '../engine/client/options.js';
import { runClient } from '../engine/client/run.js';
import { findProtocol } from '../project/find.js';
import { takesStandardOutput } from '../report/write.js';
import type { RunResult } from '../result/result.js';
import type { TlsOptions } from '../transport/credentials.js';
import { liveView } from './client/live.js';
import { type JudgeControls, type JudgeFlags, judgeAndReport } from './judge.js';
import { type OptionFlags, settingsOf } from './option-flags.js';

type Plain = 'listen' | 'only' | 'skip' | 'seed' | 'timeout' | 'startTimeout' | 'strict';

export interface ClientFlags extends JudgeFlags, OptionFlags, TlsOptions, Pick<ClientOptions, Plain> {
  readonly start?: string;
}

/** `conformance client PROTOCOL`. The configuration file is about a server, so it is not read. Returns the exit code. */
export async function clientCommand(name: string, flags: ClientFlags): Promise<number> {
  const protocol = await findProtocol(name);
  const live = liveView(
    takesStandardOutput(flags) ? process.stderr : process.stdout,
    protocol,
    settingsOf(protocol, flags).secrets,
  );
  const judge = async ({ signal, onProgress }: JudgeControls): Promise<RunResult[]> => {
    const result = await runClient({
      ...flags,
      ...live.listeners,
      protocol,
      options: flags.option,
      signal,
      onProgress,
    });
    live.end();
    return [result];
  };
  return judgeAndReport(flags, judge, { protocolOf: () => protocol, projects: [protocol.root] });
}
