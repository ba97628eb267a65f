import type { OperationSpec } from '../../../generated/kit/manifest.js';
import type { SendOptions } from '../../session/outcome.js';
import { hasReply } from '../../spec/messages.js';
import type { Peer } from '../peer.js';

/** Judges the answer to a valid request, and the close that its operation may call for. */
export async function verifyValid(
  peer: Peer,
  operation: OperationSpec,
  request: unknown,
  options?: SendOptions,
): Promise<void> {
  await peer.verify(request, options);
  if (operation.closes && hasReply(operation)) await peer.expectClose();
}
