import type { Side } from '../wire/types.js';
import { checksOf } from './all.js';
import { clientChecksOf } from './client/all.js';
import { prepareProtocol } from './prepare.js';
import type { Protocol } from './types.js';

export interface CheckDescription {
  readonly id: string;
  readonly requirements: readonly string[];
  /** Whom it judges. */
  readonly role: Side;
}

/** A protocol's checks, without running any. */
export async function describeChecks(protocol: Protocol): Promise<CheckDescription[]> {
  const prepared = await prepareProtocol(protocol);
  const ofClients = clientChecksOf(prepared).map(({ id, requirement }) => ({ id, requirements: [requirement] }));
  return [
    ...checksOf(prepared).map(({ id, requirements }) => ({ id, requirements, role: 'server' as const })),
    ...ofClients.map((check) => ({ ...check, role: 'client' as const })),
  ];
}
