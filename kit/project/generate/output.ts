import { readdirSync, readFileSync, rmdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileError, filesBelow, isFile, shownPath, writeInFolder } from '../../base/index.js';
import { BANNER } from './source-text.js';

/** A project's generated/ folder. With `checkOnly` it notes what differs and touches nothing. */
export class Output {
  /** Files that were written or removed. */
  readonly changes: string[] = [];
  readonly problems: string[] = [];
  readonly #wanted = new Set<string>();
  readonly #folder: string;

  constructor(
    root: string,
    private readonly checkOnly: boolean,
  ) {
    this.#folder = join(root, 'generated');
  }

  /** @param name The path below generated/. */
  put(name: string, source: string): void {
    const path = join(this.#folder, name);
    this.#wanted.add(path);
    const present = isFile(path) ? textOf(path) : undefined;
    if (present === BANNER + source) return;
    if (this.checkOnly) {
      this.#drifted(path, present === undefined ? 'is missing' : 'is out of date');
    } else if (present && !present.includes(BANNER)) {
      this.problems.push(`${shownPath(path)}: this file was not generated, so it is left as it is. Move it away.`);
    } else this.#change(path, 'wrote', () => writeInFolder(path, BANNER + source));
  }

  /** Removes generated files that were not `put`, except those whose first name below generated/ is spared. */
  removeStale(isSpared: (name: string) => boolean): void {
    for (const path of filesBelow(this.#folder, /\.ts$/)) {
      const [first = '', ...rest] = path.slice(this.#folder.length + 1).split(/[\\/]/);
      // A copy that someone has put elsewhere, or made their own, is not ours to remove.
      if (this.#wanted.has(path) || rest.length > 1 || isSpared(first) || !textOf(path).startsWith(BANNER)) continue;
      if (this.checkOnly) this.#drifted(path, 'has no source any more');
      else {
        this.#change(path, 'removed', () => {
          rmSync(path);
          if (readdirSync(dirname(path)).length === 0) rmdirSync(dirname(path));
        });
      }
    }
  }

  #drifted(path: string, how: string): void {
    this.problems.push(`${shownPath(path)}: this file ${how}. Run "conformance generate".`);
  }

  #change(path: string, verb: string, act: () => void): void {
    try {
      act();
    } catch (error) {
      throw fileError(path, undefined, `this file cannot be changed (${(error as Error).message}).`);
    }
    this.changes.push(`${verb} ${shownPath(path)}`);
  }
}

/** Git may check a file out with CRLF, and an editor may add a mark: neither is drift. */
const textOf = (path: string): string => readFileSync(path, 'utf8').replace(/^\uFEFF|\r(?=\n)/g, '');
