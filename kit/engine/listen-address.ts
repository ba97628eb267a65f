import type { Manifest } from '../spec/types.js';
import { type Endpoint, parseAddress } from '../transport/address.js';
import type { TlsOptions } from '../transport/credentials.js';

export const upgrades = ({ operations }: Manifest): boolean =>
  Object.values(operations).some(({ startsTls }) => startsTls);

/** Where the kit listens as a server. A certificate means TLS, unless `tcp://` says no or an upgrade has a use for it. */
export function listenAddress(text: string, manifest: Manifest, { tlsCert }: TlsOptions): Endpoint {
  const address = parseAddress(text, { listening: true });
  const meansTls = tlsCert !== undefined && !/^\s*tcp:\/\//i.test(text) && !upgrades(manifest);
  return address.transport === 'tcp' && meansTls ? { ...address, transport: 'tls' } : address;
}
