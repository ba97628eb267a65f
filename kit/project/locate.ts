import { basename, dirname, join, resolve } from 'node:path';
import { didYouMean, isFile, isFolder, namesIn, packageRoot, UsageError } from '../base/index.js';
import { idsIn, pathsOf } from './paths.js';

/** Some protocols of one project. */
export interface Selection {
  readonly root: string;
  readonly ids: readonly string[];
  /** What to give `--protocol` to get just one of them again. */
  locator(id: string): string;
  /** It is a standard protocol that was named by its id, and not by its folder. */
  readonly isStandard?: true;
}

export const byId = (root: string, ids: readonly string[]): Selection => ({ root, ids, locator: (id) => id });

/** The project of a standard protocol that ships in the package. */
export const standardRoot = (id: string): string => join(packageRoot(), 'examples', id);

export const standardIds = (): string[] =>
  namesIn(standardRoot('')).filter((id) => idsIn(standardRoot(id)).includes(id));

/** What `--protocol` names: an id of the project in `cwd`, else a bundled id, else a folder, else a standard protocol. */
export function locate(idOrDir: string, cwd: string, bundledIds: readonly string[]): Selection {
  const ownIds = idsIn(cwd);
  if (ownIds.includes(idOrDir)) return byId(resolve(cwd), [idOrDir]);
  if (bundledIds.includes(idOrDir)) return byId(packageRoot(), [idOrDir]);

  const path = resolve(cwd, idOrDir);
  const ids = idOrDir === '' ? [] : idsIn(path);
  if (ids.length > 0) {
    return { root: path, ids, locator: (id) => (ids.length === 1 ? idOrDir : join(idOrDir, 'spec', id)) };
  }
  const folder = isFile(path) ? dirname(path) : path;
  const [root, id] = [dirname(dirname(folder)), basename(folder)];
  if (basename(dirname(folder)) === 'spec' && idsIn(root).includes(id) && idOrDir !== '') {
    return { root, ids: [id], locator: () => idOrDir };
  }

  if (standardIds().includes(idOrDir)) return { ...byId(standardRoot(idOrDir), [idOrDir]), isStandard: true };

  const name = JSON.stringify(idOrDir);
  if (idOrDir !== '' && (isFolder(path) || isFile(path))) throw new UsageError(`${name} ${NO_PROJECT}`);
  if (/[\\/]/.test(idOrDir)) throw new UsageError(`There is no folder ${name}.`);
  if (/^[\w-]+$/.test(idOrDir) && isFile(join(cwd, pathsOf(idOrDir).spec))) {
    throw new UsageError(`${name} is no protocol: ${pathsOf(idOrDir).manifest} is missing.`);
  }
  const known = [...new Set([...ownIds, ...bundledIds, ...standardIds()])];
  const mend = didYouMean(idOrDir, known) || ` Give a project folder, or one of: ${known.join(', ')}.`;
  throw new UsageError(`Unknown protocol ${name}.${mend}`);
}

export const NO_PROJECT = `is no protocol project: it has no ${pathsOf('<id>').manifest} or .yaml. "conformance init DIR" makes one.`;
