import { packageRoot, UsageError } from '../../base/index.js';
import { clientChecksOf } from '../../checks/client/all.js';
import type { ClientCheck } from '../../checks/client/check.js';
import { prepareProtocol } from '../../checks/prepare.js';
import { idleLimitMs } from '../../checks/supervisor.js';
import type { Suite } from '../../checks/types.js';
import { ResultBuilder } from '../../result/builder.js';
import type { RunResult } from '../../result/result.js';
import { Secrets } from '../../result/secrets/secrets.js';
import { checkOptions, readOptions } from '../../spec/options.js';
import { type Endpoint, formatAddress } from '../../transport/address.js';
import { descriptorShortage } from '../../transport/descriptors.js';
import { Listener } from '../../transport/listener.js';
import { ProcessGroup } from '../../transport/process-group.js';
import { RunFolder } from '../../transport/run-folder.js';
import { Tls } from '../../transport/tls.js';
import { explain } from '../explain.js';
import { listenAddress } from '../listen-address.js';
import { DEFAULTS } from '../options.js';
import { selectChecks } from '../select.js';
import { suiteOf } from '../suite-of.js';
import { drive } from './drive.js';
import { guardedSuite } from './guarded-suite.js';
import type { RunningClient } from './launch.js';
import { observe } from './observe.js';
import type { ClientOptions } from './options.js';
import { Scoreboard } from './scoreboard.js';

/** The pipes to the client and to its watchdog, both ends of each, and some to spare for connections. */
const DESCRIPTORS_TO_START = 12;

/** Judges one client. However the run ends, it resolves to a result: trouble is the verdict `error`. */
export async function runClient(options: ClientOptions): Promise<RunResult> {
  const { protocol, start, listen = '', seed = DEFAULTS.seed, strict = false } = options;
  const name = typeof start === 'string' ? { name: start } : {};
  const result = new ResultBuilder({ protocol: protocol.id, target: listen, ...name, role: 'client', seed, strict });
  const folder = new RunFolder();
  const trouble = await judgeClient(options, result, folder).catch((error: unknown) =>
    explain(error, options, result.target),
  );
  folder.remove();
  if (trouble === undefined) return result.conclude('The client put none of the selected checks to the test.');
  // A failure says more than the trouble that it has caused.
  if (result.hasFailed) return result.finish('fail', result.isComplete ? undefined : trouble);
  return result.finish('error', trouble);
}

/** Fills in the checks. Resolves to why they are not enough for a verdict, if they are not. */
async function judgeClient(
  given: ClientOptions,
  result: ResultBuilder,
  folder: RunFolder,
): Promise<string | undefined> {
  const { protocol, start } = given;
  const options = { ...given, options: readOptions(given, protocol.manifest) };
  result.secrets = Secrets.of(protocol, options);
  if (typeof start === 'string' && start.trim() === '') throw new UsageError('--start needs a command.');
  checkOptions(protocol, options.options);
  result.note(...(protocol.notes ?? []));
  const prepared = await prepareProtocol(protocol, options.options, await guardedSuiteOf(options));
  const checks = clientChecksOf(prepared);
  const scores = new Scoreboard(await select(checks, options));
  result.selected(scores.checks.length, checks.length);
  const listener = await Listener.open(folder.inAddress(addressOf(options)), new Tls(options));
  const failedHandshakes = new Set<string>();
  listener.onFailedHandshake = (cause) => failedHandshakes.add(cause);
  const context = { prepared, checks, listener, scores, options };
  result.identify({ target: formatAddress(listener.address) });
  try {
    const trouble = await (start === undefined ? observe(context) : drive(context, starter(start, listener, folder)));
    const [cause] = failedHandshakes;
    if (trouble === undefined || cause === undefined) return trouble;
    return `The TLS handshake with the client failed: ${cause}. It has to speak TLS, and to trust ${options.tlsCert}.\n${trouble}`;
  } finally {
    listener.close();
    if (scores.checks.some((check) => scores.statusOf(check))) result.score(prepared, scores.toScores(options));
    result.note(...scores.notes);
  }
}

async function guardedSuiteOf(options: ClientOptions): Promise<Suite> {
  const { protocol, timeout = DEFAULTS.timeoutMs } = options;
  // A deadline for each call takes a thread, which the package's own suites can do without.
  return guardedSuite(
    await suiteOf(protocol, options),
    protocol.root === packageRoot() ? Infinity : idleLimitMs(timeout),
  );
}

async function select(checks: readonly ClientCheck[], options: ClientOptions): Promise<ClientCheck[]> {
  const named = checks.map((check) => ({ id: check.id, requirements: [check.requirement], check }));
  const selected = (await selectChecks(named, options)).map(({ check }) => check);
  if (options.start !== undefined || selected.some(({ watch }) => watch)) return selected;
  throw new UsageError('The selected checks need --start, with which the kit runs the client itself.');
}

function addressOf(options: ClientOptions): Endpoint {
  const { listen, start, protocol } = options;
  const isToldThePort = typeof start === 'string' ? start.includes('{port}') : start !== undefined;
  const given = listen ?? (isToldThePort ? 0 : protocol.manifest.port);
  if (given === undefined) throw new UsageError(`${protocol.id} has no usual port. Name one with --listen.`);
  const address = listenAddress(String(given), protocol.manifest, options);
  if (address.transport === 'unix') {
    if (isToldThePort) throw new UsageError('A Unix socket has no {port} for the --start command.');
  } else if (address.port === 0 && start !== undefined && !isToldThePort) {
    throw new UsageError('The client cannot know which port is free. Write {port} in the --start command.');
  }
  return address;
}

function starter(
  start: NonNullable<ClientOptions['start']>,
  { address, port }: Listener,
  folder: RunFolder,
): () => RunningClient {
  if (typeof start === 'string') return () => startProcess(folder.inCommand(start, address));
  return () => start(port);
}

function startProcess(command: string): RunningClient {
  const shortage = descriptorShortage(DESCRIPTORS_TO_START);
  if (shortage) throw shortage;
  // Python holds back what it prints to a pipe, and a client that hangs would lose it.
  const env = { PYTHONUNBUFFERED: '1', ...process.env };
  const client = new ProcessGroup(command, undefined, env);
  client.endInput();
  return client;
}
