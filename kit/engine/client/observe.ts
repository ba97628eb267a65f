import { setTimeout as sleep } from 'node:timers/promises';
import { formatAddress } from '../../transport/address.js';
import type { Bench } from './context.js';
import { Manner } from './delay-budget.js';
import { Host } from './mock-server.js';

/** A script may stop the kit the moment that its client has written its last bytes. */
const LAST_BYTES_MS = 150;
/** A client that has been quiet for this long is not in the middle of a write. */
const QUIET_MS = 500;
const LOOK_MS = 100;

/** Serves whoever connects until the signal aborts. Resolves to why there is no verdict, if there is none. */
export async function attend({ material, checks, listener, scores, options }: Bench): Promise<string | undefined> {
  const { signal, onListening, onEvent } = options;
  const began = performance.now();
  const host = new Host(material, checks, new Manner(undefined, 'prompt'), onEvent);
  listener.accept = (socket) => host.accept(socket);
  onListening?.(listener.address);
  while (!signal?.aborted && !host.fault) await sleep(LOOK_MS, undefined, { signal }).catch(() => undefined);
  await sleep(LAST_BYTES_MS);
  listener.accept = undefined;
  host.end(performance.now() - host.tally.lastActiveAt > QUIET_MS ? 'silent' : 'cut');
  if (host.fault) throw host.fault.error;
  if (host.tally.connections === 0) return `No client connected to ${formatAddress(listener.address)}.`;
  if (host.tally.firstByteAt === undefined) return 'A client connected, but sent nothing.';
  scores.charge(host, performance.now() - began);
  scores.takeWatched(host);
  scores.skipTheRest('It needs --start, with which the kit can run the client again and see how it ends.');
  return undefined;
}
