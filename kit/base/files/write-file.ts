import { accessSync, constants, existsSync, mkdirSync, realpathSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { UsageError } from '../errors.js';

const CAUSES: Readonly<Record<string, string>> = {
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'it is a folder',
  ENOENT: 'no file can be made there',
  ENOTDIR: 'a part of the path is a file',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
  ENAMETOOLONG: 'the name is too long',
};

/** Why a write failed, to follow a colon. */
export function describeWriteError(error: unknown): string {
  const { code = '', message = String(error) } = error as NodeJS.ErrnoException;
  return CAUSES[code] ?? message;
}

/** Throws `UsageError`, "Cannot write WHAT: cause.", if `write` throws. */
export function writing<T>(what: string, write: () => T): T {
  try {
    return write();
  } catch (error) {
    throw new UsageError(`Cannot write ${what}: ${describeWriteError(error)}.`);
  }
}

/** Makes a folder and its parents. Node's own `recursive` never returns where making one gives ENOENT, as in /proc. */
export function makeFolder(folder: string): void {
  if (!existsSync(folder)) {
    if (dirname(folder) !== folder) makeFolder(dirname(folder));
    try {
      mkdirSync(folder);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }
  if (!statSync(folder).isDirectory()) throw new Error(`${folder} is a file, not a folder`);
}

/** Writes a file, after making its folder. */
export function writeInFolder(path: string, text: string | Buffer, flag: 'w' | 'wx' = 'w'): void {
  makeFolder(dirname(path));
  writeFileSync(path, text, { flag });
}

/** Proves that a file can be written and leaves it as it was. Returns its real path. */
export function probeFile(path: string): string {
  if (/[\\/]$/.test(path) || (existsSync(path) && statSync(path).isDirectory())) throw new Error('it is a folder');
  makeFolder(dirname(path));
  if (existsSync(path)) {
    accessSync(path, constants.W_OK);
    return statSync(path).isFile() ? realpathSync(path) : path;
  }
  writeFileSync(path, '', { flag: 'a' });
  const real = realpathSync(path);
  rmSync(real);
  return real;
}
