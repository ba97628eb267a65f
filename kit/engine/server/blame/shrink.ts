import type { Attempt } from '../cases/attempt.js';
import type { TestCase } from '../cases/case-queue.js';

/**
 * The smallest case that still fails. `fails` returns the attempt when a case fails in the same way,
 * and `mayGoOn` is asked before each try.
 */
export async function shrink(
  failed: Attempt,
  fails: (smaller: TestCase) => Promise<Attempt | undefined>,
  mayGoOn: () => boolean,
): Promise<Attempt> {
  for (const candidate of smallerCases(failed.testCase)) {
    if (!mayGoOn()) break;
    const found = await fails(candidate);
    if (found) return shrink(found, fails, mayGoOn);
  }
  return failed;
}

/** Smaller cases of the same class, the boldest first. */
export function* smallerCases(testCase: TestCase): Generator<TestCase> {
  const { value, origin } = testCase;
  if (!origin) return;
  const { arbitrary, context, isEdge } = origin;
  if (isEdge && !arbitrary.canShrinkWithoutContext(value)) return;
  for (const smaller of arbitrary.shrink(value, context)) {
    yield { ...testCase, value: smaller.value, origin: { arbitrary, context: smaller.context, isEdge: false } };
  }
}
