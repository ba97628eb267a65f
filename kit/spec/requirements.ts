import type { Side } from '../wire/types.js';
import { allPushes, hasIds } from './messages.js';
import type { Manifest } from './types.js';

/** Whom a requirement binds, by its id. */
export const roleOf = (requirement: string): Side => (requirement.split('-').includes('CLIENT') ? 'client' : 'server');

/** The common rules that the engine itself blames, or schedules by. Their sentences are in spec/common/spec.md. */
export const COMMON = {
  answer: 'COM-ANSWER',
  concurrent: 'COM-CONCURRENT',
  frame: 'COM-FRAME',
  idMatch: 'COM-ID-MATCH',
  isolated: 'COM-ISOLATED',
  joined: 'COM-JOINED',
  jsonValid: 'COM-JSON-VALID',
  keepOpen: 'COM-KEEP-OPEN',
  noExtra: 'COM-NO-EXTRA',
  notDeaf: 'COM-NOT-DEAF',
  oracle: 'COM-ORACLE',
  split: 'COM-SPLIT',
  stateAllowed: 'COM-STATE-ALLOWED',
  stateApart: 'COM-STATE-APART',
  stateKept: 'COM-STATE-KEPT',
  survive: 'COM-SURVIVE',
} as const;

const NEED_SEVERAL_REQUESTS = [COMMON.joined, COMMON.keepOpen, 'COM-CLIENT-JOINED'];

/** Whether a client may send thousands of requests before it reads. */
export function allowsFlood({ oneRequestPerConnection, perConnection, budget, waive = {} }: Manifest): boolean {
  const isWaived = [COMMON.joined, COMMON.keepOpen, COMMON.split].some((id) => waive[id] !== undefined);
  return !oneRequestPerConnection && budget?.requests === undefined && !perConnection?.requests && !isWaived;
}

function canFillBuffers(manifest: Manifest): boolean {
  const { operations, waive = {} } = manifest;
  const hasLongReply = Object.values(operations).some(({ padEchoed }) => padEchoed);
  return (
    allowsFlood(manifest) || (hasLongReply && waive['COM-SIZE'] === undefined && waive['COM-SIZE-LARGE'] === undefined)
  );
}

/** Why a common rule does not bind a protocol. Undefined when it does. */
export function exemption(id: string, manifest: Manifest, speaksJson: boolean): string | undefined {
  if (manifest.waive?.[id] !== undefined) return 'the manifest waives it';
  if (id.includes('-JSON-') && !speaksJson) return 'the codec is not json';
  if (id.includes('-ID-') && !hasIds(manifest)) return 'the manifest has no "ids"';
  if (id === 'COM-CLIENT-PUSH' && allPushes(manifest).length === 0) return 'the manifest has no "pushes"';
  if (id.includes('-STATE') && !manifest.states) return 'the manifest has no "states"';
  if (id === COMMON.stateKept && manifest.keepsState) return `${manifest.keepsState} takes its place`;
  if (id === 'COM-LATE-READER' && !canFillBuffers(manifest)) return 'no client can let replies pile up';
  if (NEED_SEVERAL_REQUESTS.includes(id) && manifest.oneRequestPerConnection) return 'a connection takes one request';
  return undefined;
}

/** What a server breaks that changes a connection's state without cause. */
export const keepsState = ({ manifest }: { readonly manifest: Manifest }): string =>
  manifest.keepsState ?? COMMON.stateKept;
