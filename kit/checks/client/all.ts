import type { PreparedProtocol } from '../types.js';
import type { ClientCheck } from './check.js';
import { jsonChecks } from './json.js';
import { sentChecks } from './sent.js';
import { stateChecks } from './states.js';
import { streamChecks } from './stream.js';

/** Every check of a client, in the order of a run. */
export function clientChecksOf(prepared: PreparedProtocol): ClientCheck[] {
  const common = [sentChecks, stateChecks, streamChecks, jsonChecks].flatMap((family) => family(prepared));
  return [...common.filter(({ requirement }) => prepared.binds(requirement)), ...(prepared.suite.client?.checks ?? [])];
}
