import { type Case, smallerCases } from '../cases/case-queue.js';
import type { Attempt } from '../conversation/play-case.js';

/**
 * The smallest case that still fails. `fails` returns the attempt when a case fails in the same way,
 * and `mayGoOn` is asked before each try.
 */
export async function shrink(
  failed: Attempt,
  fails: (smaller: Case) => Promise<Attempt | undefined>,
  mayGoOn: () => boolean,
): Promise<Attempt> {
  let smallest = failed;
  for (let improved = true; improved; ) {
    improved = false;
    for (const candidate of smallerCases(smallest.subject)) {
      if (!mayGoOn()) return smallest;
      const found = await fails(candidate);
      if (!found) continue;
      smallest = found;
      improved = true;
      break;
    }
  }
  return smallest;
}
