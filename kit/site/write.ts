import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { writeInFolder, writing } from '../base/index.js';
import { GENERATOR } from '../report/page/page.js';

function isOurs(path: string): boolean {
  const stats = statSync(path);
  // An empty file is what a full disk leaves of one of ours.
  return stats.isFile() && (stats.size === 0 || readFileSync(path, 'latin1').slice(0, 500).includes(GENERATOR));
}

/** Replaces the files of an earlier site and touches nothing else. If another file is in the way, it writes none. */
export function writeSite(folder: string, files: ReadonlyMap<string, string>): void {
  writing(`the site to ${folder}`, () => {
    const paths = [...files.keys()].map((name) => join(folder, name));
    const foreign = paths.find((path) => existsSync(path) && !isOurs(path));
    if (foreign !== undefined) {
      throw new Error(`${foreign} is in the way, and this command did not write it. Move it, or give another --out`);
    }
    for (const [name, text] of files) writeInFolder(join(folder, name), text);
  });
}
