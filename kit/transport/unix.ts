import { rmSync, statSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { UsageError } from '../base/index.js';

const LONGEST_PATH = process.platform === 'linux' ? 107 : 103;

/** Node would cut a long path short without a word, and so reach for another file. */
export function checkSocketPath(path: string): void {
  if (process.platform === 'win32' || Buffer.byteLength(path) <= LONGEST_PATH) return;
  throw new UsageError(`The path of a Unix socket takes at most ${LONGEST_PATH} bytes, and ${path} is longer.`);
}

/** Undefined if there is nothing of that name, or nothing that this user may look at. */
export function isSocketFile(path: string): boolean | undefined {
  try {
    return statSync(path).isSocket();
  } catch {
    return undefined;
  }
}

/** Removes the socket file that a dead server has left. Resolves to whether the path is free then. */
export async function freeSocketPath(path: string): Promise<boolean> {
  const isSocket = isSocketFile(path);
  if (!isSocket) return isSocket === undefined;
  const isStale = await new Promise<boolean>((resolve) => {
    const socket = connect({ path }, () => resolve(!socket.destroy()));
    socket.on('error', ({ code }: NodeJS.ErrnoException) => resolve(code === 'ECONNREFUSED'));
  });
  if (isStale) rmSync(path, { force: true });
  return isStale;
}

/**
 * On a Unix socket the first write after the peer's close fails, and Node then throws away what the peer had sent
 * before. TCP lets that write pass, so it passes here too, and the close is met by reading.
 */
export function readPastFailedWrites(socket: Socket): void {
  type Done = (error?: NodeJS.ErrnoException | null) => void;
  const lenient =
    (done: Done): Done =>
    (error) =>
      done(error?.code === 'EPIPE' ? undefined : error);
  const [write, writev] = [socket._write.bind(socket), socket._writev?.bind(socket)];
  socket._write = (chunk, encoding, done) => write(chunk, encoding, lenient(done));
  if (writev) socket._writev = (chunks, done) => writev(chunks, lenient(done));
}
