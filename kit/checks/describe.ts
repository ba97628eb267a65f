import type { Protocol } from '../spec/types.js';
import type { Side } from '../wire/types.js';
import { checksOf } from './all.js';
import { clientChecksOf } from './client/all.js';
import { Material } from './prepare.js';

export interface CheckDescription {
  readonly id: string;
  readonly requirements: readonly string[];
  /** Whom it judges. */
  readonly role: Side;
}

/** A protocol's checks, without running any. */
export async function describeChecks(protocol: Protocol): Promise<CheckDescription[]> {
  const material = await Material.of(protocol);
  return [
    ...checksOf(material).map(({ id, requirements }) => ({ id, requirements, role: 'server' as const })),
    ...clientChecksOf(material).map(({ id, requirement }) => ({
      id,
      requirements: [requirement],
      role: 'client' as const,
    })),
  ];
}
