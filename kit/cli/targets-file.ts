import type { TargetsFile } from '../../generated/kit/targets.js';
import type { TargetOptions } from '../app/options.js';
import { type DataFile, UsageError } from '../base/index.js';
import type { Protocol } from '../checks/types.js';
import { findProtocol } from '../project/find.js';
import { readChecked } from '../spec/read-checked.js';
import { addressBeside, folderBeside, protocolBeside, tlsBeside } from './paths.js';

/** Gives a mistake the line of the value that caused it. */
export async function at<T>(file: DataFile, pointer: string, read: () => T | Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof UsageError) file.fail(pointer, error.message);
    throw error;
  }
}

/** Reads the file of `--targets`. `sharedStart` is the command for the targets that have none of their own. */
export async function readTargets(path: string, sharedStart: string | undefined): Promise<TargetOptions[]> {
  const file = /\.[ct]sv$/i.test(path)
    ? (await import('./targets-csv.js')).readTargetsCsv(path)
    : await readChecked<TargetsFile>(path, 'targets');
  const lines = new Map<string, number>();
  const protocols = new Map<string, Protocol>();
  const targets: TargetOptions[] = [];
  for (const [index, entry] of file.value.targets.entries()) {
    const { name, target: given, start, cwd, protocol, options, optionEnv } = entry;
    const here = `/targets/${index}`;
    const what = `the target ${JSON.stringify(name)}`;
    if (lines.has(name)) file.fail(`${here}/name`, `${what} is already on line ${lines.get(name)}. Rename one.`);
    lines.set(name, file.line(here));
    const target = given === undefined ? given : await at(file, `${here}/target`, () => addressBeside(path, given));
    if (target === undefined && !(start ?? sharedStart)?.includes('{port}')) {
      file.fail(here, `${what} needs "target: HOST:PORT", or a "start" command with {port} in it.`);
    }
    if (protocol !== undefined && !protocols.has(protocol)) {
      protocols.set(protocol, await at(file, `${here}/protocol`, () => findProtocol(protocolBeside(path, protocol))));
    }
    const folder = start === undefined && cwd === undefined ? undefined : (folderBeside(path, cwd) ?? '.');
    const loaded = protocol === undefined ? undefined : protocols.get(protocol);
    targets.push({ name, target, start, cwd: folder, protocol: loaded, options, optionEnv, ...tlsBeside(path, entry) });
  }
  return targets;
}
