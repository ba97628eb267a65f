import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { safeYaml } from '../base/files/write-yaml.js';
import { makeFolder } from '../base/index.js';
import { splitByFailure } from '../result/failures.js';
import type { Report } from '../result/result.js';
import { runLabel } from './labels.js';

function fileStem(parts: readonly string[]): string {
  const slugs = parts.map((part) => (part.toLowerCase().match(/[a-z0-9]+/g) ?? ['x']).join('-').slice(0, 70));
  return slugs.join('.');
}

/** Never overwrites: a file of that name with other content gets a numbered neighbour. */
async function writeBeside(folder: string, stem: string, text: string, taken: Set<string>): Promise<void> {
  for (let copy = 1; ; copy++) {
    const path = join(folder, `${stem}${copy > 1 ? `.${copy}` : ''}.yaml`);
    if (taken.has(path)) continue;
    taken.add(path);
    try {
      return await writeFile(path, text, { flag: 'wx' });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      if ((await readFile(path, 'utf8').catch(() => undefined)) === text) return;
    }
  }
}

/** Writes each failure's transcript for `conformance replay`. Returns the ids of the checks that have none. */
export async function saveFailures({ runs }: Report, folder: string): Promise<string[]> {
  makeFolder(folder);
  const taken = new Set<string>();
  const unsaved: string[] = [];
  for (const run of runs) {
    for (const { id, failure } of run.checks.flatMap((check) => splitByFailure(check, run))) {
      if (failure?.transcript) {
        const { formatVersion, protocol = run.protocol, title, ...rest } = failure.transcript;
        const text = safeYaml({ formatVersion, protocol, title, ...rest });
        const stem = fileStem([run.protocol, ...(runs.length > 1 ? [runLabel(run)] : []), id]);
        await writeBeside(folder, stem, text, taken);
      } else if (failure) unsaved.push(id);
    }
  }
  return [...new Set(unsaved)];
}
