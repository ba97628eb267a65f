import { statSync } from 'node:fs';

/**
 * What two paths share exactly when they lead to one file, through links of either kind or in another spelling.
 * Undefined where there is no ordinary file.
 */
export function identityOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return undefined;
  }
}
