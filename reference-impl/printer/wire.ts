import { buildWire, type Manifest, type Wire } from 'tcp-conformance';
import manifest from '../../spec/printer/protocol.json' with { type: 'json' };

export const { port } = manifest;
export const wire: Wire = buildWire(manifest.wire as Manifest['wire']);
