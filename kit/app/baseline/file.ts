import { chmodSync, existsSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { BaselineFile } from '../../../generated/kit/baseline.js';
import { describeWriteError, isBlank, isJson, readText, UsageError } from '../../base/index.js';
import { readChecked } from '../../spec/read-checked.js';
import type { KnownFailure } from './entry.js';
import { type Revision, revisedEntries, VERSION } from './revision.js';

export interface Baseline {
  readonly version: number;
  readonly known: readonly KnownFailure[];
}

export const NO_BASELINE: Baseline = { version: VERSION, known: [] };

/**
 * A file with nothing in it, as `touch` makes it, excuses nothing. An entry of version 1 needs no change: it names no
 * defect, and so excuses its whole check in either version.
 */
export async function readBaseline(path: string): Promise<Baseline> {
  if (isBlank(readText(path))) return NO_BASELINE;
  const file = await readChecked<BaselineFile>(path, 'baseline');
  const known = file.value.known ?? [];
  const pinned = known.findIndex(({ defect }) => defect !== undefined);
  if (file.value.formatVersion === 1 && pinned >= 0) {
    file.fail(`/known/${pinned}/defect`, `"defect" needs "formatVersion: ${VERSION}" at the top of the file.`);
  }
  return { version: file.value.formatVersion, known };
}

/** Replaces the file in one step, and only with a text that reads back as what was meant. */
export async function writeBaseline(path: string, revision: Revision): Promise<void> {
  const exists = existsSync(path);
  const before = exists ? readText(path) : '';
  const revise = isJson(path, before)
    ? (await import('./json-text.js')).reviseJson
    : (await import('./yaml-text.js')).reviseYaml;
  const real = exists ? realpathSync(path) : path;
  const draft = join(dirname(real), `.${process.pid}.${basename(path)}`);
  try {
    writeFileSync(draft, revise(before, revision), { flush: true });
    if (!isDeepStrictEqual(await readBaseline(draft), { version: VERSION, known: revisedEntries(revision) })) {
      throw new Error('its anchors and aliases keep the entries from being changed one by one');
    }
    if (exists) chmodSync(draft, statSync(real).mode);
    renameSync(draft, real);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new UsageError(`Cannot update the baseline ${path}: ${describeWriteError(error)}. It is unchanged.`);
  }
}
