import type { Material } from '../prepare.js';
import type { ClientCheck } from './check.js';
import { jsonChecks } from './json.js';
import { sentChecks } from './sent.js';
import { streamChecks } from './stream.js';

/** Every check of a client, in the order of a run. */
export function clientChecksOf(material: Material): ClientCheck[] {
  const common = [sentChecks, streamChecks, jsonChecks].flatMap((family) => family(material));
  return [
    ...common.filter(({ requirement }) => material.protocol.requirements.has(requirement)),
    ...(material.suite.client?.checks ?? []),
  ];
}
