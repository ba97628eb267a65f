import { hostname, totalmem } from 'node:os';

/** Both facts can change while a server runs, but asking the system costs as much as the rest of a request. */
const FRESH_MS = 1000;

function recent(read: () => string): () => string {
  let value = '';
  let readAt = Number.NEGATIVE_INFINITY;
  return () => {
    const now = Date.now();
    if (Math.abs(now - readAt) > FRESH_MS) [value, readAt] = [read(), now];
    return value;
  };
}

export const machineName = recent(hostname);

/** In bytes. */
export const machineMemory = recent(() => String(totalmem()));
