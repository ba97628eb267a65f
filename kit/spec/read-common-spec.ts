import { join } from 'node:path';
import { readText } from '../base/files/read-text.js';
import { packageRoot } from '../base/package-root.js';
import { parseSpec, type Spec } from './parse-spec.js';
import type { Manifest } from './types.js';

const NEED_SEVERAL_REQUESTS = ['COM-JOINED', 'COM-KEEP-OPEN', 'COM-CLIENT-JOINED'];

/** The rules that bind every protocol, a user's too. */
export function readCommonSpec(root = packageRoot()): Spec {
  const path = join(root, 'spec', 'common', 'spec.md');
  return parseSpec(readText(path), path);
}

/** Why a common rule does not bind a protocol. Undefined when it does. */
export function exemption(id: string, manifest: Manifest, speaksJson: boolean): string | undefined {
  if (manifest.waive?.[id] !== undefined) return 'the manifest waives it';
  if (id.includes('-JSON-') && !speaksJson) return 'the codec is not json';
  if (id.includes('-ID-') && !manifest.ids) return 'the manifest has no "ids"';
  if (id === 'COM-CLIENT-PUSH' && !manifest.pushes?.length) return 'the manifest has no "pushes"';
  if (NEED_SEVERAL_REQUESTS.includes(id) && manifest.oneRequestPerConnection) return 'a connection takes one request';
  return undefined;
}
