import { chmodSync, existsSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { BaselineFile } from '../../../generated/kit/baseline.js';
import { describeWriteError, isBlank, isJson, readText, UsageError } from '../../base/index.js';
import { readChecked } from '../../spec/read-checked.js';
import type { KnownFailure } from './baseline.js';
import { type Revision, revisedEntries } from './update.js';

/** A file with nothing in it, as `touch` makes it, excuses nothing. */
export async function readBaseline(path: string): Promise<KnownFailure[]> {
  if (isBlank(readText(path))) return [];
  return (await readChecked<BaselineFile>(path, 'baseline')).value.known ?? [];
}

/** Replaces the file in one step, and only with a text that reads back as what was meant. */
export async function writeBaseline(path: string, revision: Revision): Promise<void> {
  const exists = existsSync(path);
  const before = exists ? readText(path) : '';
  const { reviseJson, reviseYaml } = await import('./text.js');
  const real = exists ? realpathSync(path) : path;
  const draft = join(dirname(real), `.${process.pid}.${basename(path)}`);
  try {
    writeFileSync(draft, (isJson(path, before) ? reviseJson : reviseYaml)(before, revision), { flush: true });
    if (!isDeepStrictEqual(await readBaseline(draft), revisedEntries(revision))) {
      throw new Error('its anchors and aliases keep the entries from being changed one by one');
    }
    if (exists) chmodSync(draft, statSync(real).mode);
    renameSync(draft, real);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new UsageError(`Cannot update the baseline ${path}: ${describeWriteError(error)}. It is unchanged.`);
  }
}
