import { setTimeout as sleep } from 'node:timers/promises';
import { formatAddress } from '../../transport/address.js';
import { DEFAULTS } from '../options.js';
import type { ClientContext } from './context.js';
import { MockServer } from './mock-server.js';

/** A script may stop the kit the moment that its client has written its last bytes. */
const LAST_BYTES_MS = 150;
const LOOK_MS = 100;

/** Serves whoever connects until the signal aborts. Resolves to why there is no verdict, if there is none. */
export async function observe(context: ClientContext): Promise<string | undefined> {
  const { listener, scores, options } = context;
  const { signal, onListening, onEvent, timeout = DEFAULTS.timeoutMs } = options;
  const began = performance.now();
  const server = new MockServer(context, { mode: 'prompt' }, onEvent);
  listener.accept = (stream) => server.accept(stream);
  onListening?.(listener.address);
  while (!signal?.aborted && !server.fault && !listener.shortage)
    await sleep(LOOK_MS, undefined, { signal }).catch(() => undefined);
  await sleep(LAST_BYTES_MS);
  listener.accept = undefined;
  // Only the whole timeout shows that the rest of a message will not come.
  const isSilent = (): boolean => performance.now() - server.activity.lastActiveAt > timeout;
  for (const until = performance.now() + timeout; server.midMessage && !isSilent() && performance.now() < until; ) {
    await sleep(LOOK_MS);
  }
  server.end(isSilent() ? 'silent' : 'cut');
  if (server.fault) throw server.fault.error;
  if (server.activity.connections === 0) return `No client connected to ${formatAddress(listener.address)}.`;
  if (server.activity.firstByteAt === undefined) return 'A client connected, but sent nothing.';
  scores.charge(server, performance.now() - began);
  if (listener.shortage) server.sightings.missed(listener.shortage.message);
  scores.takeWatched(server);
  scores.skipTheRest('It needs --start, with which the kit can run the client again and see how it ends.');
  return listener.shortage?.message;
}
