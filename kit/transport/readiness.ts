import { once } from 'node:events';
import type { Socket } from 'node:net';

const LEAST_HOLD_MS = 100;
const MOST_HOLD_MS = 2000;

/**
 * Whether a server that has been started is really there. A container's proxy takes connections at once, and closes
 * them until the server behind it listens.
 */
export class Readiness {
  readonly #began = performance.now();
  #last: Socket | undefined;
  #isShown = false;
  /** Set once the other side has closed a connection without a byte. */
  #holdMs: number | undefined;

  constructor(readonly startTimeoutMs: number) {}

  get isOverdue(): boolean {
    return performance.now() - this.#began >= this.startTimeoutMs;
  }

  /** A TLS handshake has been dropped. The next connection shows whether that happens with nothing sent too. */
  noteDropped(): void {
    this.#holdMs ??= LEAST_HOLD_MS;
  }

  /** After such a close, each new connection is held for a moment, to see whether it is closed with nothing sent. */
  async isDropped(socket: Socket, signal: AbortSignal | undefined): Promise<boolean> {
    this.#isShown ||= (this.#last?.bytesRead ?? 0) > 0;
    if (this.#isShown) return false;
    this.#last = socket;
    const openedAt = performance.now();
    const noteEnd = (): void => {
      if (!socket.writableEnded)
        this.#holdMs = Math.min(MOST_HOLD_MS, LEAST_HOLD_MS + 2 * (performance.now() - openedAt));
    };
    socket.once('end', noteEnd).on('error', noteEnd);
    if (this.#holdMs === undefined) return false;
    const isReadable = await once(socket, 'readable', { signal: AbortSignal.timeout(Math.ceil(this.#holdMs)) }).then(
      () => true,
      () => socket.destroyed,
    );
    const isDropped = isReadable && socket.bytesRead === 0;
    if (isDropped || signal?.aborted) socket.destroy();
    signal?.throwIfAborted();
    return isDropped;
  }
}
