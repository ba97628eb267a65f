import type { Limits } from './limits.js';
import type { ServerConnection } from './server-connection.js';
import { after } from './timer.js';

/** Idleness is found by looking at every connection this many times in `idleMs`, not by a timer for each message. */
const LOOKS_PER_IDLE = 4;

const overloaded = (limit: number): string => `The server is overloaded: it buffers at most ${limit} bytes`;

/** The connections of one server, kept within the limits that concern them together. */
export class ConnectionSet {
  readonly #limits: Limits;
  readonly #watched = new Map<ServerConnection, { progress: number; quietLooks: number }>();
  #bufferedBytes = 0;
  #shedding = false;
  #nextLook: NodeJS.Timeout | undefined;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  get all(): ServerConnection[] {
    return [...this.#watched.keys()];
  }

  /** False if the connection was one too many, and has been told so. */
  admit(connection: ServerConnection): boolean {
    const { maxConnections, maxBufferedBytes } = this.#limits;
    const full = this.#watched.size >= maxConnections;
    if (full || this.#bufferedBytes > maxBufferedBytes) {
      connection.expel(full ? `Too many connections: the limit is ${maxConnections}` : overloaded(maxBufferedBytes));
      return false;
    }
    this.#watched.set(connection, { progress: -1, quietLooks: 0 });
    if (this.#watched.size === 1) this.#lookLater();
    return true;
  }

  remove(connection: ServerConnection): void {
    this.#watched.delete(connection);
    if (this.#watched.size === 0) clearTimeout(this.#nextLook);
  }

  account(change: number): void {
    this.#bufferedBytes += change;
    if (this.#bufferedBytes <= this.#limits.maxBufferedBytes || this.#shedding) return;
    this.#shedding = true;
    this.#shed();
    this.#shedding = false;
  }

  #shed(): void {
    const { maxBufferedBytes } = this.#limits;
    const connections = this.all;
    for (const connection of connections) connection.account();
    for (const connection of connections.sort((a, b) => b.bufferedBytes - a.bufferedBytes)) {
      if (this.#bufferedBytes <= maxBufferedBytes || connection.bufferedBytes === 0) return;
      connection.relieve(overloaded(maxBufferedBytes));
    }
  }

  #lookLater(): void {
    this.#nextLook = after(this.#limits.idleMs / LOOKS_PER_IDLE, () => {
      this.#expelIdle();
      this.#lookLater();
    });
  }

  #expelIdle(): void {
    for (const [connection, seen] of this.#watched) {
      const { progress } = connection;
      seen.quietLooks = progress === seen.progress ? seen.quietLooks + 1 : 0;
      seen.progress = progress;
      if (seen.quietLooks >= LOOKS_PER_IDLE) connection.expel(`Idle for more than ${this.#limits.idleMs} ms`);
    }
  }
}
