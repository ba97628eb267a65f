import { readFileSync } from 'node:fs';
import { buildWire, type Wire } from 'tcp-conformance';
import { parse } from 'yaml';
import { DEMO_SPEC, type Files, scratchFolder } from './scratch-project.js';

const FILES = {
  modbus: 'examples/modbus/spec/modbus/layout.yaml',
  memcached: 'examples/memcached/spec/memcached/layout.yaml',
  mqtt: 'examples/mqtt/spec/mqtt/layout.yaml',
  resp: 'examples/redis/spec/redis/layout.yaml',
  smtp: 'examples/smtp/spec/smtp/layout.yaml',
};

export const shippedLayout = (name: keyof typeof FILES) =>
  parse(readFileSync(new URL(`../${FILES[name]}`, import.meta.url), 'utf8'));

/** A layout is given as a value, or as YAML. */
export const layoutWire = (layout: unknown, others = {}): Wire =>
  buildWire({ layout: typeof layout === 'string' ? parse(layout) : layout, ...others });

/** The smallest project with this layout. Its one operation takes all that a client can send. */
export function layoutProject(layout: unknown, manifest = {}, files: Files = {}): string {
  return scratchFolder({
    'spec/demo/spec.md': DEMO_SPEC,
    'spec/demo/layout.yaml': layout,
    'spec/demo/protocol.yaml': {
      formatVersion: 1,
      id: 'demo',
      title: 'Demo',
      wire: { layout: 'layout.yaml' },
      messages: { request: { client: {} }, reply: { server: {} } },
      operations: { ping: { request: 'request', reply: 'reply', requirement: 'DEM-PONG' } },
      ...manifest,
    },
    ...files,
  });
}
