import { readFileSync } from 'node:fs';
import { buildWire, type Manifest, type ProtocolOptions, type Wire, type WireModule } from 'tcp-conformance';
import ideal from '../spec/ideal/wire.js';
import jrr from '../spec/jrr/wire.js';
import reaper from '../spec/reaper/wire.js';

const MODULES: Readonly<Record<string, WireModule>> = { ideal, jrr, reaper };

/** A bundled protocol's wire, straight from its manifest and its wire.ts. */
export function bundledWire(id: string, options: ProtocolOptions = {}): Wire {
  const manifest: Manifest = JSON.parse(readFileSync(new URL(`../spec/${id}/protocol.json`, import.meta.url), 'utf8'));
  return buildWire(manifest.wire, MODULES[id]?.(options));
}
