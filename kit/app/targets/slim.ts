import type { RunResult } from '../../result/result.js';

/** What the transcripts of all targets may take together. One failure's can take megabytes. */
const TRANSCRIPT_BYTES = 64 * 2 ** 20;

/** The run as it is kept among so many: without its longest transcripts, if they are more than its share. */
export function slim(run: RunResult, targets: number): RunResult {
  // A short excerpt of a long string keeps all of it alive, and a copy does not.
  const copy = structuredClone(run);
  const sizes = copy.checks.flatMap(({ failure }) =>
    failure?.transcript ? [{ failure, size: JSON.stringify(failure.transcript).length }] : [],
  );
  let left = TRANSCRIPT_BYTES / targets;
  for (const { failure, size } of sizes.sort((a, b) => a.size - b.size)) {
    left -= size;
    if (left < 0) delete failure.transcript;
  }
  return copy;
}
