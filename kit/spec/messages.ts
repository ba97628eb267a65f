import type { OperationSpec } from '../../generated/kit/manifest.js';

/** A schema or a pattern promises a reply. With neither, the server stays silent. */
export function hasReply({ reply, expect }: OperationSpec): boolean {
  return reply !== undefined || expect !== undefined;
}
