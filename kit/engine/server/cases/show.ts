import { runCode, shorten } from '../../../base/index.js';
import type { PreparedProtocol } from '../../../checks/types.js';

/** The message in the suite's own notation, if it has one. */
export function inOwnWords({ suite }: PreparedProtocol, message: unknown): string | undefined {
  const shown = suite.show && runCode('The suite\'s "show"', () => suite.show?.(message));
  return typeof shown === 'string' ? shorten(shown) : undefined;
}
