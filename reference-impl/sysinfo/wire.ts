import { buildWire, type Manifest, type Wire } from 'tcp-conformance';
import manifest from '../../spec/sysinfo/protocol.json' with { type: 'json' };

export const { port } = manifest;

const { client, server } = buildWire(manifest.wire as Manifest['wire']);

/** How nearly every client writes a request. Starting the XML parser for it would halve the server's speed. */
const PLAIN_REQUEST = /^<Request><Name>(\w*)<\/Name><\/Request>$/;

function decode(payload: Buffer): unknown {
  const name = PLAIN_REQUEST.exec(payload.toString('latin1'))?.[1];
  return name === undefined ? client.codec.decode(payload) : { Request: { Name: name } };
}

export const wire: Wire = { client: { ...client, codec: { ...client.codec, decode } }, server };
