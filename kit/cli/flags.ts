import { type Command, InvalidArgumentError } from 'commander';
import { DEFAULT_JOBS, LARGEST, RANGES, randomSeed, type Shard } from '../app/options.js';
import { DEFAULTS } from '../engine/options.js';

const START_SERVER =
  'start the server with this shell command, and restart it after a crash; {port} is its port, {dir} a new folder';
const START_CLIENT = "run the client with this shell command, once for each behaviour; {port} is the kit's port";

export function wholeNumber(least: number, most: number = LARGEST): (text: string) => number {
  return (text) => {
    const value = /^-?\d+$/.test(text.trim()) ? Number(text) : Number.NaN;
    if (value >= least && value <= most) return value;
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

export function repeatable(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

function seed(text: string): number {
  if (text === 'random') return randomSeed();
  if (/^-?\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new InvalidArgumentError('Give a whole number, or "random".');
}

function setting(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Write KEY=VALUE.');
  return { ...earlier, [text.slice(0, at)]: text.slice(at + 1) };
}

function shard(text: string): Shard {
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(text.trim())?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Write I/N with I from 1 to N, such as 2/4.');
}

export function optionFlag(command: Command): Command {
  return command
    .option('--option <key=value>', "a protocol's own setting; repeatable", setting)
    .option('--option-env <key=name>', 'a secret setting, from that environment variable; repeatable', setting);
}

export function timeoutFlag(command: Command, what = 'longest wait for one reply'): Command {
  const description = `${what} (default: ${DEFAULTS.timeoutMs})`;
  return command.option('--timeout <ms>', description, wholeNumber(...RANGES.timeout));
}

export function tlsFlags(command: Command): Command {
  return command
    .optionsGroup('TLS, for tls:// and for an upgrade in mid-connection:')
    .option('--tls-ca <file>', "who may have signed the peer's certificate (default: the system's authorities)")
    .option('--tls-cert <file>', "the kit's own certificate, in PEM")
    .option('--tls-key <file>', 'its private key')
    .option('--tls-name <name>', "the name to ask for and to verify (default: the target's host)")
    .option('--tls-insecure', 'take any certificate');
}

function startFlags(command: Command, what: string): Command {
  const wait = `longest wait for it to start (default: ${DEFAULTS.startTimeoutMs})`;
  return command.option('--start <command>', what).option('--start-timeout <ms>', wait, wholeNumber(1));
}

function serverFlags(command: Command): Command {
  return optionFlag(startFlags(command, START_SERVER).option('--cwd <dir>', 'the folder in which that command runs'));
}

function oracleFlags(command: Command): Command {
  return command
    .optionsGroup('An oracle, whose answers the target has to give:')
    .option('--oracle <host:port>', 'a server that is taken to be right')
    .option('--oracle-start <command>', 'start that server with this shell command, as --start does');
}

function selectionFlags(command: Command): Command {
  return command
    .optionsGroup('Checks:')
    .option('--only <glob>', 'run only these check ids or requirement ids; repeatable', repeatable)
    .option('--skip <glob>', 'leave these out; repeatable', repeatable)
    .option('--seed <n>', `seed of the generated cases, or "random" (default: ${DEFAULTS.seed})`, seed);
}

function gatingFlags(command: Command): Command {
  return command
    .optionsGroup('Gating:')
    .option('--strict', 'a broken SHOULD fails the run too')
    .option('--baseline <file>', 'known failures, which do not fail the run')
    .option('--update-baseline', 'write what fails now to that file, keeping its reasons');
}

/** Gating too, for the commands that read the configuration. */
function configFlags(command: Command): Command {
  return gatingFlags(command)
    .optionsGroup('Configuration:')
    .option('--config <file>', 'defaults for the flags (default: conformance.yaml, if there is one)')
    .option('--no-config', 'read no such file')
    .option('--no-strict', 'overrule its "strict"')
    .option('--no-baseline', 'overrule its "baseline"');
}

function manyFlags(command: Command): Command {
  return command
    .optionsGroup('Many servers:')
    .option('--targets <file>', 'named targets and start commands, in YAML')
    .option('--jobs <n>', `most targets at once (default: ${DEFAULT_JOBS})`, wholeNumber(...RANGES.jobs))
    .option('--shard <i/n>', 'only this part of the targets; "conformance report" merges the parts', shard);
}

/** The flags of a run of a server's suite. */
export function runFlags(program: Command): Command {
  program
    .optionsGroup('What to test:')
    .option(
      '--target <host:port>',
      'the server, also as tls://HOST:PORT or unix:PATH; repeat it to compare servers',
      repeatable,
    )
    .option('--reference', 'start the reference server and test that; without --protocol, all of them')
    .option('--protocol <id|dir>', 'a protocol or a project folder (default: detect it)');
  selectionFlags(oracleFlags(serverFlags(program)))
    .option('--runs <n>', `random cases a property (default: ${DEFAULTS.runs})`, wholeNumber(0))
    .option('--concurrency <n>', 'most connections at once (default: find out)', wholeNumber(1));
  return reportFlags(configFlags(manyFlags(tlsFlags(timeoutFlag(program)))));
}

export function replayFlags(command: Command): Command {
  command
    .option('--target <host:port>', 'the server', repeatable)
    .option('--reference', "play it against the protocol's reference server")
    .option('--protocol <id|dir>', 'the protocol, if the transcript does not tell')
    .option('--concurrency <n>', 'most connections at once', wholeNumber(1));
  return reportFlags(configFlags(tlsFlags(timeoutFlag(serverFlags(command)))));
}

export function clientFlags(command: Command): Command {
  command.option(
    '--listen <host:port>',
    "where the kit listens (default: a free port for {port}, else the protocol's)",
  );
  timeoutFlag(optionFlag(startFlags(command, START_CLIENT)), 'longest silence of a client that is still at work');
  return reportFlags(gatingFlags(selectionFlags(tlsFlags(command))));
}

export function reportFlags(command: Command): Command {
  return command
    .optionsGroup('Reports ("-" is standard output):')
    .option('--json <file>', 'the whole result, for programs')
    .option('--junit <file>', 'JUnit XML, for CI systems')
    .option('--html <file>', 'one self-contained page')
    .option('--markdown <file>', 'for a pull request')
    .option('--csv <file>', 'requirements by target, for a spreadsheet')
    .option('--save-failures <dir>', 'a transcript of each failure, for "conformance replay"')
    .option('-v, --verbose', 'show every check, and the bytes of each failure');
}
