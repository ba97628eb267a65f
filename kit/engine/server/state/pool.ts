import { type Clock, within } from '../../../base/index.js';
import { Connection, type Leaving } from '../../../session/connection.js';
import { Session } from '../../../session/session.js';
import type { Trace } from '../../../session/trace.js';
import type { ConfiguredProtocol } from '../../../spec/configured-protocol.js';
import { RECONNECT_PAUSES_MS, type Target } from '../../../transport/target.js';
import { PooledConnection } from './pooled-connection.js';
import type { Timing } from './timing.js';

/** After this many closes that the server did not return, the kit stops waiting for them. */
const UNRETURNED_CLOSES = 2;
const PAUSES_MS = [0, ...RECONNECT_PAUSES_MS];
const LONGEST_PAUSE = PAUSES_MS.length - 1;

/** The connections of a run: those in use, those kept for the next case, and those that are closing. */
export class ConnectionPool {
  readonly #all = new Set<PooledConnection>();
  readonly #closing = new Set<Connection>();
  #idle: PooledConnection[] = [];
  #opened = 0;
  #unreturned = 0;
  /** An index into `PAUSES_MS`. */
  #backoff = 0;
  #lastLeftAt = 0;

  constructor(
    readonly protocol: ConfiguredProtocol,
    readonly target: Target,
    readonly timing: Timing,
    readonly clock: Clock,
    readonly signal: AbortSignal | undefined,
  ) {}

  get opened(): number {
    return this.#opened;
  }

  get idleCount(): number {
    return this.#idle.length;
  }

  async connect(trace: Trace): Promise<PooledConnection> {
    await this.#letServerNotice();
    const { protocol, clock } = this;
    const stream = await this.target.connect();
    const connection = new Connection(stream, { wire: protocol.wire, side: 'client', clock, trace });
    const pooled = new PooledConnection(new Session(protocol, connection));
    this.#opened++;
    this.#all.add(pooled);
    return pooled;
  }

  /** The server turns extra connections away, so it may do so with one that follows another closely. */
  startBackoff(): void {
    this.#backoff ||= 1;
  }

  /** It has done so, and gets longer from now on. False if it had the longest already. */
  increaseBackoff(): boolean {
    if (this.#backoff === LONGEST_PAUSE) return false;
    this.#backoff++;
    return true;
  }

  async withLongestBackoff<T>(act: () => Promise<T>): Promise<T> {
    const usual = this.#backoff;
    this.#backoff = LONGEST_PAUSE;
    try {
      return await act();
    } finally {
      this.#backoff = usual;
    }
  }

  takeIdle(): PooledConnection | undefined {
    for (let pooled = this.#idle.pop(); pooled; pooled = this.#idle.pop()) {
      // A server may close a connection that has been idle.
      if (pooled.reusable) return pooled;
      this.leave(pooled, 'fin');
    }
    return undefined;
  }

  /** Takes back the connections of a case. With `keepOne`, the first that is in good order waits for the next case. */
  release(connections: readonly PooledConnection[], keepOne: boolean): void {
    const kept = keepOne ? connections.find(({ reusable }) => reusable) : undefined;
    if (kept) this.#idle.push(kept);
    for (const each of connections) if (each !== kept) this.leave(each, each.isBacklogged ? 'reset' : 'fin');
  }

  leaveIdle(keep = 0): void {
    for (const pooled of this.#idle.splice(keep)) this.leave(pooled, 'fin');
  }

  leave(pooled: PooledConnection, how: Exclude<Leaving, 'half'>): void {
    if (!this.#all.delete(pooled)) return;
    const { connection } = pooled.session;
    connection.leave(how);
    this.#lastLeftAt = this.clock.now();
    this.#closing.add(connection);
    void connection.ended.then(() => this.#closing.delete(connection));
  }

  /** For a server that has been killed. A plain close would leave its port in TIME_WAIT. */
  resetAll(): void {
    for (const pooled of this.#all) this.leave(pooled, 'reset');
    this.destroyAll();
  }

  destroyAll(): void {
    for (const { session } of this.#all) session.connection.destroy();
    for (const connection of this.#closing) connection.destroy();
    this.#all.clear();
    this.#idle = [];
  }

  /** Lets the last writes out before the sockets go. */
  async end(): Promise<void> {
    for (const pooled of this.#all) this.leave(pooled, 'fin');
    await this.#allClosed(20);
    this.destroyAll();
  }

  /** A server that takes one client at a time may refuse the next until it has seen the last one go. */
  async #letServerNotice(): Promise<void> {
    const pauseMs = PAUSES_MS[this.#backoff] ?? 0;
    if (this.#closing.size > 0 && (pauseMs > 0 || this.#unreturned < UNRETURNED_CLOSES)) {
      const returned = await this.#allClosed(20 + 3 * pauseMs + 2 * this.timing.latencyMs);
      this.#unreturned = returned ? 0 : this.#unreturned + 1;
    }
    const leftMs = this.#lastLeftAt + pauseMs - this.clock.now();
    if (leftMs > 0) await this.clock.sleep(leftMs, this.signal);
  }

  async #allClosed(limitMs: number): Promise<boolean> {
    return (await within(this.clock, limitMs, Promise.all([...this.#closing].map(({ ended }) => ended)))) !== undefined;
  }
}
