import { UsageError } from '../../base/usage-error.js';
import { clientChecksOf } from '../../checks/client/all.js';
import type { ClientCheck } from '../../checks/client/check.js';
import { Material } from '../../checks/prepare.js';
import { checkOptions } from '../../project/find.js';
import type { RunResult } from '../../result/result.js';
import { isFailing, verdictOf } from '../../result/verdict.js';
import { type Address, formatAddress, parseAddress } from '../../transport/address.js';
import { Listener } from '../../transport/listener.js';
import { ProcessGroup } from '../../transport/process-group.js';
import { explain } from '../explain.js';
import { DEFAULTS } from '../options.js';
import { reproduceClientCommand } from '../reproduce.js';
import { selectChecks } from '../select.js';
import { drive } from './drive.js';
import type { RunningClient } from './launch.js';
import { attend } from './observe.js';
import type { ClientOptions } from './options.js';
import { Scores } from './scoreboard.js';

/** Judges one client. However the run ends, it resolves to a result: trouble is the verdict `error`. */
export async function runClient(options: ClientOptions): Promise<RunResult> {
  const began = performance.now();
  const { protocol, start, seed = DEFAULTS.seed, strict = false } = options;
  const result: RunResult = {
    protocol: protocol.id,
    target: options.listen ?? '',
    ...(typeof start === 'string' && { name: start }),
    role: 'client',
    seed,
    strict,
    verdict: 'error',
    durationMs: 0,
    checks: [],
    requirements: [],
    notes: [],
  };
  const trouble = await examine(options, result).catch((error: unknown) => explain(error, options, result.target));
  const isBroken = result.checks.some((check) => isFailing(check, strict));
  result.verdict = trouble === undefined ? verdictOf(result) : isBroken ? 'fail' : 'error';
  const isWhole = result.checks.every(({ status }) => status !== 'not-run');
  // A failure says more than the trouble that it has caused.
  if (trouble !== undefined && !(isBroken && isWhole)) result.message = trouble;
  else if (result.verdict === 'error') result.message = 'The client put none of the selected checks to the test.';
  result.durationMs = Math.round(performance.now() - began);
  return result;
}

/** Fills in the checks. Resolves to why they are not enough for a verdict, if they are not. */
async function examine(options: ClientOptions, result: RunResult): Promise<string | undefined> {
  const { protocol, start } = options;
  if (typeof start === 'string' && start.trim() === '') throw new UsageError('--start needs a command.');
  checkOptions(protocol, options.options ?? {});
  const material = await Material.of(protocol, options.options);
  const checks = clientChecksOf(material);
  const scores = new Scores(protocol, await select(checks, options));
  const listener = await Listener.open(addressOf(options));
  const bench = { material, checks, listener, scores, options };
  result.target = formatAddress(listener.address);
  try {
    if (start === undefined) return await attend(bench);
    const { port } = listener.address;
    return await drive(bench, () => (typeof start === 'string' ? startProcess(start, port) : start(port)));
  } finally {
    listener.close();
    if (scores.checks.some((check) => scores.statusOf(check))) {
      result.checks = scores.results((failed) =>
        reproduceClientCommand(
          options,
          failed.map(({ id }) => id),
        ),
      );
      const cited = new Set(scores.checks.map(({ requirement }) => requirement));
      result.requirements = [...protocol.requirements.values()].filter(({ id }) => cited.has(id));
    }
    result.notes.push(...scores.notes);
  }
}

async function select(checks: readonly ClientCheck[], options: ClientOptions): Promise<ClientCheck[]> {
  const named = checks.map((check) => ({ id: check.id, requirements: [check.requirement], check }));
  const selected = (await selectChecks(named, options)).map(({ check }) => check);
  if (options.start !== undefined || selected.some(({ watch }) => watch)) return selected;
  throw new UsageError('The selected checks need --start, with which the kit runs the client itself.');
}

function addressOf({ listen, start, protocol }: ClientOptions): Address {
  const isToldThePort = typeof start === 'string' ? start.includes('{port}') : start !== undefined;
  const given = listen ?? (isToldThePort ? 0 : protocol.manifest.port);
  if (given === undefined) throw new UsageError(`${protocol.id} has no usual port. Name one with --listen.`);
  const address = parseAddress(String(given), { listening: true });
  if (address.port !== 0 || start === undefined || isToldThePort) return address;
  throw new UsageError('The client cannot know which port is free. Write {port} in the --start command.');
}

function startProcess(command: string, port: number): RunningClient {
  // Python holds back what it prints to a pipe, and a client that hangs would lose it.
  const env = { PYTHONUNBUFFERED: '1', ...process.env };
  const client = new ProcessGroup(command.replaceAll('{port}', String(port)), undefined, env);
  client.endInput();
  return client;
}
