import { buildWire, type Manifest, type Wire } from 'tcp-conformance';
import manifest from '../../spec/reaper/protocol.json' with { type: 'json' };
import cipher from '../../spec/reaper/wire.js';

export const { port } = manifest;

export function wireWith(key: string | undefined): Wire {
  return buildWire(manifest.wire as Manifest['wire'], cipher(key === undefined ? {} : { key }));
}

export const Status = { ok: 200, badRequest: 400, forbidden: 403, notFound: 404, timeout: 408, internal: 500 } as const;
