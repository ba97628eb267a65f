import { buildWire, type Manifest, type Wire } from 'tcp-conformance';
import manifest from '../../spec/ideal/protocol.json' with { type: 'json' };

export const { port } = manifest;
export const DEFAULT_TOKEN: string = manifest.options.token.default;

/** Frames only. The spec's own wire reads a file as one message; here files are streamed, by a `FileHandler`. */
export const wire: Wire = buildWire(manifest.wire as Manifest['wire']);

export const PUSH_HASH = 0;

export const Status = {
  sendFiles: 1,
  ok: 200,
  badRequest: 400,
  unauthorized: 401,
  notFound: 404,
  tooLarge: 413,
  internal: 500,
  unavailable: 503,
} as const;
