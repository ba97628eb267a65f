import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

function statOf(path: string): ReturnType<typeof statSync> {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    // A file in the place of a folder, or a loop of links: nothing usable is there.
    return undefined;
  }
}

export const isFolder = (path: string): boolean => statOf(path)?.isDirectory() ?? false;

export const isFile = (path: string): boolean => statOf(path)?.isFile() ?? false;

/** The sorted names in a folder, without the hidden and lock files that editors and macOS leave. None if it is missing. */
export function namesIn(folder: string): string[] {
  const names = isFolder(folder) ? readdirSync(folder) : [];
  return names.filter((name) => !/^(\.|~\$)/.test(name)).sort();
}

/** The paths of the files in and below a folder whose names match. */
export function filesBelow(folder: string, pattern: RegExp): string[] {
  return namesIn(folder).flatMap((name) => {
    const path = join(folder, name);
    return isFolder(path) ? filesBelow(path, pattern) : pattern.test(name) ? [path] : [];
  });
}
