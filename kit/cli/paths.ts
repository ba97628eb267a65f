import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { idsIn } from '../project/paths.js';
import { parseAddress } from '../transport/address.js';
import { TLS_FILES, type TlsOptions, tlsOptionsOf } from '../transport/credentials.js';

/** A path that a file names, as seen from the current folder. It stays relative, so that reports travel. */
export function besideFile(file: string, path: string): string {
  if (isAbsolute(path)) return path;
  return isAbsolute(file) ? resolve(dirname(file), path) : join(dirname(file), path);
}

/** The folder in which a file's start command runs. Undefined when that is the current one. */
export function folderBeside(file: string, cwd = '.'): string | undefined {
  const folder = besideFile(file, cwd);
  return relative('.', folder) === '' ? undefined : folder;
}

/** What `--protocol` would have to be, from here, to name what it names from the file's folder. */
export function protocolBeside(file: string, idOrDir: string): string {
  if (folderBeside(file) === undefined) return idOrDir;
  if (idsIn(dirname(file)).includes(idOrDir)) return besideFile(file, join('spec', idOrDir));
  const folder = besideFile(file, idOrDir);
  if (!/[\\/.]/.test(idOrDir) && idsIn(folder).length === 0) return idOrDir;
  return /[\\/.]/.test(folder) ? folder : `.${sep}${folder}`;
}

/** An address that a file names. Throws `UsageError` if it is none. */
export function addressBeside(file: string, text: string): string {
  const address = parseAddress(text);
  if (address.transport !== 'unix' || address.path.startsWith('{dir}')) return text;
  return `unix:${besideFile(file, address.path)}`;
}

/** The TLS settings that a file gives. */
export function tlsBeside(file: string, given: TlsOptions): TlsOptions {
  const paths = TLS_FILES.flatMap((key) => (given[key] === undefined ? [] : [[key, besideFile(file, given[key])]]));
  return { ...tlsOptionsOf(given), ...Object.fromEntries(paths) };
}
