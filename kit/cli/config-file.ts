import type { ConfigFile } from '../../generated/kit/config.js';
import { type ManyOptions, randomSeed } from '../app/options.js';
import { isBlank, readText } from '../base/index.js';
import { checkProtocolName } from '../project/find.js';
import { readChecked } from '../spec/read-checked.js';
import { parseAddress } from '../transport/address.js';
import type { JudgeFlags } from './judge.js';
import { besideFile, folderBeside, protocolBeside } from './paths.js';
import { at } from './targets-file.js';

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
export async function readConfig(path: string): Promise<RunFlags> {
  if (isBlank(readText(path))) return {};
  const file = await readChecked<ConfigFile>(path, 'config');
  const { $schema, formatVersion, target, cwd, protocol, options, only, skip, seed, ...plain } = file.value;
  for (const [index, address] of (listOf(target) ?? []).entries()) {
    await at(file, `/target/${index}`, () => parseAddress(address));
  }
  const locator = protocol === undefined ? undefined : protocolBeside(path, protocol);
  if (locator !== undefined) await at(file, '/protocol', () => checkProtocolName(locator));
  for (const key of PATHS) {
    const value = plain[key];
    if (value !== undefined && value !== '-') plain[key] = besideFile(path, value);
  }
  return {
    ...plain,
    target: listOf(target),
    cwd: folderBeside(path, cwd),
    protocol: locator,
    option: options,
    only: listOf(only),
    skip: listOf(skip),
    seed: seed === 'random' ? randomSeed() : seed,
  };
}
