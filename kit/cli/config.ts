import { existsSync } from 'node:fs';
import type { ConfigFile } from '../../generated/kit/config.js';
import { type ManyOptions, randomSeed } from '../app/options.js';
import { isBlank, readText, UsageError } from '../base/index.js';
import { hasOracle } from '../engine/options.js';
import { projectOf } from '../project/find.js';
import { failuresOf } from '../result/failures.js';
import type { RunResult } from '../result/result.js';
import { layered } from '../spec/options.js';
import { readChecked } from '../spec/read-checked.js';
import type { JudgeFlags } from './judge.js';
import { sourcesOf } from './option-flags.js';
import { addressBeside, besideFile, folderBeside, protocolBeside, tlsBeside } from './paths.js';
import { at } from './targets-file.js';

/** The flags as they were typed. `--no-config` and `--no-baseline` give false. */
export interface GivenFlags extends Omit<RunFlags, 'baseline'> {
  readonly config?: string | false;
  readonly baseline?: string | false;
}

const USUAL_NAMES = ['conformance.yaml', 'conformance.yml'];

/** The configuration file, if there is one. */
export function configPath({ config }: GivenFlags): string | undefined {
  if (config === false) return undefined;
  if (config === '') throw new UsageError('--config needs the path of a file.');
  const [path, rival] = config === undefined ? USUAL_NAMES.filter((name) => existsSync(name)) : [config];
  if (rival) throw new UsageError(`There is both a ${path} and a ${rival}. Keep one, or name it with --config.`);
  return path;
}

/** What the configuration file says, as flags. Nothing when there is none. */
export async function configured(flags: GivenFlags): Promise<RunFlags> {
  const path = configPath(flags);
  return path === undefined ? {} : readConfig(path);
}

/** The flags, and the configuration for what they leave open. */
export function flagsOver(config: RunFlags, flags: GivenFlags): RunFlags {
  const { target, targets, reference, start, cwd, option, optionEnv, oracle, oracleStart, ...rest } = config;
  const namesServer = flags.target !== undefined || flags.targets !== undefined || flags.reference;
  // The server is named as a whole, except that a command without {port} needs the file's address.
  const needsAddress = flags.start !== undefined && !flags.start.includes('{port}') && !namesServer;
  const server = namesServer || flags.start !== undefined ? {} : { target, targets, reference, start, cwd };
  if (
    flags.cwd !== undefined &&
    [flags.start, flags.targets, flags.oracleStart, server.start, server.targets].every((each) => !each)
  ) {
    throw new UsageError('--cwd is the folder of the --start command, and there is none.');
  }
  const isOtherProtocol = flags.protocol && config.protocol && flags.protocol !== config.protocol;
  const settings = layered(isOtherProtocol ? {} : { options: option, optionEnv }, sourcesOf(flags));
  return {
    ...rest,
    ...server,
    ...(needsAddress && { target }),
    ...(!hasOracle(flags) && { oracle, oracleStart }),
    ...flags,
    baseline: flags.baseline === false ? undefined : (flags.baseline ?? config.baseline),
    option: settings.options,
    optionEnv: settings.optionEnv,
  };
}

/** A command that repeats a failure says everything itself: a baseline must not excuse it, nor a report be replaced. */
export function withOwnCommands(runs: RunResult[]): RunResult[] {
  if (!USUAL_NAMES.some((name) => existsSync(name))) return runs;
  const checks = runs.flatMap((run) => run.checks);
  for (const each of new Set([...checks, ...checks.flatMap(failuresOf)])) {
    if (each.reproduce) each.reproduce += ' --no-config';
  }
  return runs;
}

type Renamed = 'target' | 'targets' | 'protocol' | 'options' | 'signal' | 'onProgress';

export interface RunFlags extends JudgeFlags, Omit<ManyOptions, Renamed> {
  readonly target?: readonly string[];
  /** The path of a targets file. */
  readonly targets?: string;
  readonly protocol?: string;
  readonly option?: Record<string, string>;
}

const PATHS = ['targets', 'baseline', 'json', 'junit', 'html', 'markdown', 'csv', 'saveFailures'] as const;

const listOf = (value: string | string[] | undefined): string[] | undefined =>
  typeof value === 'string' ? [value] : value;

/** Reads a configuration file as the flags that would say the same from the current folder. */
async function readConfig(path: string): Promise<RunFlags> {
  if (isBlank(readText(path))) return {};
  const file = await readChecked<ConfigFile>(path, 'config');
  const { $schema, formatVersion, target, oracle, cwd, protocol, options, only, skip, seed, ...plain } = file.value;
  const addresses: string[] = [];
  for (const [index, address] of (listOf(target) ?? []).entries()) {
    addresses.push(await at(file, `/target/${index}`, () => addressBeside(path, address)));
  }
  const locator = protocol === undefined ? undefined : protocolBeside(path, protocol);
  if (locator !== undefined) await at(file, '/protocol', () => projectOf(locator));
  for (const key of PATHS) {
    const value = plain[key];
    if (value !== undefined && value !== '-') plain[key] = besideFile(path, value);
  }
  return {
    ...plain,
    ...tlsBeside(path, plain),
    target: target === undefined ? undefined : addresses,
    oracle: oracle === undefined ? undefined : await at(file, '/oracle', () => addressBeside(path, oracle)),
    cwd: folderBeside(path, cwd),
    protocol: locator,
    option: options,
    only: listOf(only),
    skip: listOf(skip),
    seed: seed === 'random' ? randomSeed() : seed,
  };
}
