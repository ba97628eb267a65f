import type { CheckOptions, Peer, Suite } from 'tcp-conformance';
import type { FeaturesRequest } from '../../generated/ideal/types.js';

const NAMES = ['echo', 'authenticate', 'upload', 'download', 'announce', 'delay'] as const;

const ASK: FeaturesRequest = { hash: 1, command: 'kit.features' };

const memory = (): { declared?: readonly unknown[] } => ({});

async function declaredBy(peer: Peer): Promise<readonly unknown[]> {
  const known = peer.shared(memory);
  if (!known.declared) {
    known.declared = [];
    const outcome = await peer.ask(ASK);
    const { status, data } = (outcome.kind === 'reply' ? Object(outcome.value) : {}) as {
      status?: unknown;
      data?: unknown;
    };
    if (status === 200 && Array.isArray(data)) known.declared = data;
  }
  return known.declared;
}

export const features: Suite['features'] = Object.fromEntries(
  NAMES.map((name) => [
    name,
    async (peer: Peer) =>
      (await declaredBy(peer)).includes(name)
        ? undefined
        : `The server's answer to kit.features does not declare ${name}.`,
  ]),
);

/** For a check that holds a conversation of several requests with these parts of the test profile. */
export function using(...needs: (typeof NAMES)[number][]): CheckOptions {
  return { needs, exclusive: true, overlaps: true, assumes: ['IDL-RESPONSE', 'COM-KEEP-OPEN', 'COM-NO-EXTRA'] };
}
