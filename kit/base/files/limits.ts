/** What the reader refuses past. docs/files.md states the same figures. */
export const FILE_LIMITS = {
  bytes: 8 * 1024 * 1024,
  depth: 100,
  /** Values that YAML aliases may add to a file, all together. */
  aliasedValues: 100_000,
} as const;

export interface ReadOptions {
  /** Replaces the size limit of 8 MiB. */
  readonly maxBytes?: number;
  /** Replaces the nesting limit of 100 levels. */
  readonly maxDepth?: number;
}
