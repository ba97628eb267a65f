import { dirname, resolve } from 'node:path';
import { checkReferenceAlone } from '../app/plan-runs.js';
import { type DataFile, UsageError } from '../base/index.js';
import type { Protocol } from '../checks/types.js';
import { runServer } from '../engine/server/run.js';
import { findProtocol } from '../project/find.js';
import { readOptions } from '../spec/options.js';
import { checkTranscript } from '../spec/transcripts/check-transcript.js';
import { readTranscript } from '../spec/transcripts/read-transcript.js';
import type { Transcript } from '../spec/types.js';
import { tlsOptionsOf } from '../transport/credentials.js';
import { configPath, configured, flagsOver, type GivenFlags, type RunFlags, withOwnCommands } from './config.js';
import { judgeAndReport } from './judge.js';
import { sourcesOf } from './option-flags.js';

/** `conformance replay FILE`: plays one transcript. Returns the exit code. */
export async function replayCommand(path: string, given: GivenFlags): Promise<number> {
  const file = await readTranscript(path);
  const transcript = file.value;
  const config = await configured(given);
  const protocol = await protocolFor(file, given.protocol, config.protocol);
  const flags = flagsOver(aboutTheServer(config, protocol), given);
  const [target, another] = flags.target ?? [];
  if (another !== undefined) throw new UsageError('replay plays against one server. Give one --target.');
  checkReferenceAlone({ reference: flags.reference, target, start: flags.start });
  const options = { ...transcript.options, ...readOptions(sourcesOf(flags)) };
  const adapt = (known: Protocol): undefined =>
    void checkTranscript(file, known, readOptions({ options }, known.manifest));
  const run = { ...flags, target, protocol, options, adapt, replay: { path, transcript } };
  // One transcript cannot tell which of a baseline's entries name no check, so the baseline gets no protocol.
  return judgeAndReport(flags, async (controls) => withOwnCommands([await runServer({ ...run, ...controls })]), {
    files: [
      ['the transcript', path],
      ['the configuration', configPath(given)],
    ],
    projects: [protocol?.root],
  });
}

/** The configuration's reports and baseline belong to runs of the whole suite. */
function aboutTheServer(config: RunFlags, protocol: Protocol | undefined): RunFlags {
  const { target, reference, start, cwd, startTimeout, timeout, concurrency, strict, option, optionEnv } = config;
  const own = (values: Readonly<Record<string, string>> = {}) =>
    Object.fromEntries(Object.entries(values).filter(([key]) => !protocol || protocol.manifest.options?.[key]));
  const server = { target, reference, start, cwd, startTimeout, ...tlsOptionsOf(config) };
  return { ...server, timeout, concurrency, strict, option: own(option), optionEnv: own(optionEnv) };
}

/** Undefined: it is to be detected. */
async function protocolFor(
  { path, value: { protocol: id }, fail }: DataFile<Transcript>,
  flag: string | undefined,
  config: string | undefined,
): Promise<Protocol | undefined> {
  const named = flag ?? homeOf(path);
  const preferred = named ?? config;
  const protocol = preferred === undefined ? undefined : await findProtocol(preferred);
  if (id === undefined || id === protocol?.id || named !== undefined) return protocol;
  return findProtocol(id).catch((error: unknown) => {
    if (error instanceof UsageError) fail('/protocol', `${error.message} --protocol DIR names its project.`);
    throw error;
  });
}

/** The protocol in whose `suites/<id>/transcripts/` the file lies. */
function homeOf(path: string): string | undefined {
  const [, root, id] = /^(.*)[\\/]suites[\\/]([^\\/]+)[\\/]transcripts$/.exec(dirname(resolve(path))) ?? [];
  return root === undefined || id === undefined ? undefined : resolve(root, 'spec', id);
}
