import { lstatSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { isFile, isFolder, quote, shownPath, UsageError, writeInFolder, writing } from '../base/index.js';
import { type Names, namesFor } from '../project/draft/names.js';
import { generate, type Outcome } from '../project/generate/generate.js';
import { byId } from '../project/locate.js';
import { idsIn, isRunningPackage } from '../project/paths.js';

/** The place of a protocol that `init` or `learn` is about to write. It never replaces a file of the user's. */
export class NewProject {
  readonly root: string;
  readonly names: Names;
  readonly #written = new Set<string>();

  /** Throws `UsageError` if the folder has such a protocol already. */
  constructor(
    readonly folder: string,
    id: string | undefined,
  ) {
    if (folder === '') throw new UsageError('Name a folder, or "." for this one.');
    this.root = resolve(folder);
    this.names = namesFor(basename(this.root), id);
    if (isRunningPackage(this.root))
      throw new UsageError('This is the folder of tcp-conformance itself. Name a new one.');
    for (const part of ['spec', 'schemas', 'suites', 'reference-impl', 'generated']) {
      const path = isFile(join(this.root, part)) ? join(this.root, part) : join(this.root, part, this.names.id);
      if (!exists(path)) continue;
      throw new UsageError(`${shownPath(path)} exists, so nothing was written. Name another folder, or another --id.`);
    }
  }

  /** The paths of what it has written, as the user knows them. */
  get written(): string[] {
    return [...this.#written].map(shownPath);
  }

  /** What to give `--protocol`, quoted for a shell. */
  get locator(): string {
    const { folder, root, names } = this;
    // A bare name could also be the id of a protocol.
    const path = isAbsolute(folder) || /^\.\.?([\\/]|$)/.test(folder) ? folder : `./${folder}`;
    return quote(idsIn(root).length === 1 ? path : `${path}/spec/${names.id}`);
  }

  /** A README that is there already stays. */
  write(files: Readonly<Record<string, string | Buffer>>): void {
    for (const [name, content] of Object.entries(files)) {
      const path = join(this.root, name);
      const isOwn = this.#written.has(path);
      if (name === 'README.md' && !isOwn && exists(path)) continue;
      writing(shownPath(path), () => writeInFolder(path, content, isOwn ? 'w' : 'wx'));
      this.#written.add(path);
    }
  }

  generate(): Promise<Outcome> {
    return generate(byId(this.root, [this.names.id]), false);
  }
}

/** The lines of a list under its heading, or none. */
export const listed = (heading: string, items: readonly string[]): string[] =>
  items.length === 0 ? [] : ['', heading, ...items.map((item) => `- ${item}`)];

/** A link to nothing counts too. */
function exists(path: string): boolean {
  return isFolder(dirname(path)) && lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}
