import { once } from 'node:events';
import { closeSync, constants, openSync, statSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { UsageError } from 'tcp-conformance';

/** A process that was sent SIGKILL a moment ago may not have been ended yet. */
const PATIENCE_MS = 1000;
const RETRY_MS = 10;

/** From the `fcntl.h` of macOS and the BSDs. Node does not name it. */
const O_EXLOCK = 0x20;

/** A name that only one process can listen on: an abstract socket on Linux, a pipe on Windows. */
async function holdName(folder: string): Promise<() => void> {
  const { dev, ino } = statSync(folder, { bigint: true });
  const prefix = process.platform === 'win32' ? '\\\\.\\pipe\\' : '\0';
  const holder = createServer((socket) => socket.destroy()).unref();
  // Node versions differ in whether they pad an abstract name, so this one fills the whole address.
  holder.listen({ path: `${prefix}tcp-conformance-${dev}-${ino}`.padEnd(108, '-'), exclusive: true });
  await once(holder, 'listening');
  return () => holder.close();
}

function holdFile(folder: string): () => void {
  const file = openSync(join(folder, 'lock'), constants.O_CREAT | constants.O_RDWR | constants.O_NONBLOCK | O_EXLOCK);
  return () => closeSync(file);
}

/**
 * Takes a folder for this process, and returns the way to give it back. The system holds the lock and drops it
 * when the process ends, however it ends: no stale file, zombie or reused process id can keep the next server out.
 */
export async function lockFolder(folder: string): Promise<() => void> {
  const hold = ['linux', 'android', 'win32'].includes(process.platform) ? holdName : holdFile;
  const deadline = performance.now() + PATIENCE_MS;
  do {
    try {
      return await hold(folder);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code !== 'EADDRINUSE' && code !== 'EAGAIN') throw error;
    }
    await sleep(RETRY_MS);
  } while (performance.now() < deadline);
  throw new UsageError(`Another server is using the data folder ${folder}. Stop it, or use another folder.`);
}
