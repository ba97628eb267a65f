import { type Command, InvalidArgumentError } from 'commander';
import { DEFAULT_JOBS, LARGEST, RANGES, randomSeed, type Shard } from '../app/options.js';
import { DEFAULTS } from '../engine/options.js';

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
  return command.option('--option <key=value>', "a protocol's own setting; repeatable", setting);
}

export function timeoutFlag(command: Command, what = 'longest wait for one reply'): Command {
  const description = `${what} (default: ${DEFAULTS.timeoutMs})`;
  return command.option('--timeout <ms>', description, wholeNumber(...RANGES.timeout));
}

export function startFlags(command: Command, what: string): Command {
  const wait = `longest wait for it to start (default: ${DEFAULTS.startTimeoutMs})`;
  return command.option('--start <command>', what).option('--start-timeout <ms>', wait, wholeNumber(1));
}

export function selectionFlags(command: Command): Command {
  return command
    .optionsGroup('Checks:')
    .option('--only <glob>', 'run only these check ids or requirement ids; repeatable', repeatable)
    .option('--skip <glob>', 'leave these out; repeatable', repeatable)
    .option('--seed <n>', `seed of the generated cases, or "random" (default: ${DEFAULTS.seed})`, seed);
}

export function gatingFlags(command: Command): Command {
  return command
    .optionsGroup('Gating:')
    .option('--strict', 'a broken SHOULD fails the run too')
    .option('--baseline <file>', 'known failures, which do not fail the run')
    .option('--update-baseline', 'write what fails now to that file, keeping its reasons');
}

/** Gating too, for the commands that read the configuration. */
export function configFlags(command: Command): Command {
  return gatingFlags(command)
    .optionsGroup('Configuration:')
    .option('--config <file>', 'defaults for the flags (default: conformance.yaml, if there is one)')
    .option('--no-config', 'read no such file')
    .option('--no-strict', 'overrule its "strict"')
    .option('--no-baseline', 'overrule its "baseline"');
}

export function manyFlags(command: Command): Command {
  return command
    .optionsGroup('Many servers:')
    .option('--targets <file>', 'named targets and start commands, in YAML')
    .option('--jobs <n>', `most targets at once (default: ${DEFAULT_JOBS})`, wholeNumber(...RANGES.jobs))
    .option('--shard <i/n>', 'only this part of the targets; "conformance report" merges the parts', shard);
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
