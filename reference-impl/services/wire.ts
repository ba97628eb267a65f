import { buildWire, type Manifest, type Wire } from 'tcp-conformance';
import manifest from '../../spec/services/protocol.json' with { type: 'json' };

export const { port } = manifest;
export const wire: Wire = buildWire(manifest.wire as Manifest['wire']);

export function fitsReply(reply: unknown): boolean {
  return wire.server.codec.encode(reply).length <= wire.server.framing.maxPayload;
}
