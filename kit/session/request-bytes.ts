import type { ConfiguredProtocol } from '../spec/configured-protocol.js';
import { Payload, type WireSession } from '../wire/index.js';
import type { SendOptions } from './outcome.js';

/** Whether a check writes some of the request itself, in place of the wire. */
export const isHandMade = (request: unknown, { spell, frame, write }: SendOptions): boolean =>
  request instanceof Payload || Boolean(spell ?? frame ?? write);

/** The bytes of the next request on a connection, for a run and for the site alike. */
export function requestBytes(
  view: ConfiguredProtocol,
  wire: WireSession,
  request: unknown,
  options: SendOptions,
): Buffer {
  const { spell, frame, write, isFixed } = options;
  if (write) return write(request);
  if (!isHandMade(request, options)) return wire.encode('client', request, isFixed);
  const payload = view.payloadOf(spell ? new Payload(spell(request)) : request);
  return frame ? frame(view.wire.client.transform?.apply(payload) ?? payload) : wire.frame('client', payload);
}
