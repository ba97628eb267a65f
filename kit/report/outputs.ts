import { accessSync, constants, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { identityOf, makeFolder, probeFile, shownPath, UsageError, writing } from '../base/index.js';
import { isStandardOutput, type ReportFiles, requested } from './write.js';

/** A file that a command reads. `what` stands before its path in a message. */
export interface Input {
  readonly what: string;
  readonly path: string;
}

export interface OutputFlags extends ReportFiles {
  readonly baseline?: string | undefined;
  readonly updateBaseline?: boolean | undefined;
}

interface Output {
  readonly flag: string;
  readonly path: string;
  /** Proves that it can be written, and returns its real path. */
  probe(path: string): string;
}

/**
 * Call before a run, so that a mistake in a path costs neither its result nor a file. Makes the folders. Throws
 * `UsageError` for an output that cannot be written, or that would replace an input or another output.
 */
export function prepareOutputs(flags: OutputFlags, inputs: Iterable<Input> = []): void {
  const outputs = outputsOf(flags);
  const files = outputs.filter(({ probe }) => probe === probeFile);
  for (const { flag, path } of outputs) if (path === '') throw new UsageError(`${flag} needs a path.`);
  const { baseline, updateBaseline } = flags;
  if (baseline && !updateBaseline) refuseToReplace([{ what: 'the baseline', path: baseline }], files);
  refuseToReplace(inputs, files);
  // All folders first: one of them may stand where another output is to be a file.
  for (const { flag, path } of files) writing(`${flag} to ${path}`, () => makeFolder(dirname(path)));
  const claimed = new Map<string, string>();
  for (const { flag, path, probe } of outputs) {
    const place = writing(`${flag} to ${path}`, () => probe(path));
    const key = identityOf(place) ?? place;
    const other = claimed.get(key);
    if (other) throw new UsageError(`${other} and ${flag} both write to ${place}. Give each its own file.`);
    claimed.set(key, flag);
  }
}

function outputsOf(flags: OutputFlags): Output[] {
  const { baseline, updateBaseline, saveFailures } = flags;
  return [
    ...(baseline && updateBaseline ? [{ flag: '--update-baseline', path: baseline, probe: probeFile }] : []),
    ...(saveFailures === undefined ? [] : [{ flag: '--save-failures', path: saveFailures, probe: probeFolder }]),
    ...requested(flags).map(({ format, path }) => ({
      flag: `--${format}`,
      path,
      probe: isStandardOutput(path) ? () => 'standard output' : probeFile,
    })),
  ];
}

function refuseToReplace(inputs: Iterable<Input>, outputs: readonly Output[]): void {
  const existing = new Map(outputs.map((output) => [identityOf(output.path), output]));
  existing.delete(undefined);
  if (existing.size === 0) return;
  for (const { what, path } of inputs) {
    const output = existing.get(identityOf(path));
    if (!output) continue;
    throw new UsageError(
      `${output.flag} to ${output.path} would replace ${what} ${shownPath(path)}. Name another file.`,
    );
  }
}

function probeFolder(path: string): string {
  if (path === '-') throw new Error('it needs a folder');
  makeFolder(path);
  accessSync(path, constants.W_OK);
  return realpathSync(path);
}
