import { type Clock, within } from '../../../base/index.js';
import { Connection, type Leaving } from '../../../session/connection.js';
import { Session } from '../../../session/session.js';
import type { Trace } from '../../../session/trace.js';
import type { ConfiguredProtocol } from '../../../spec/configured-protocol.js';
import { Shortage } from '../../../transport/shortage.js';
import type { Stream } from '../../../transport/stream.js';
import type { Target } from '../../../transport/target.js';
import { PooledConnection } from './pooled-connection.js';
import type { Timing } from './timing.js';

/** After this many closes that the server did not return, the kit stops waiting for them. */
const UNRETURNED_CLOSES = 2;

/** The connections of a run: those in use, those kept for the next case, and those that are closing. */
export class ConnectionPool {
  readonly #all = new Set<PooledConnection>();
  readonly #closing = new Set<Connection>();
  #idle: PooledConnection[] = [];
  #opened = 0;
  #unreturned = 0;
  #lastChangeAt = 0;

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

  /** Those in use and those that are kept. */
  get openCount(): number {
    return this.#all.size;
  }

  /** It opens no sooner than `pauseMs` after another has opened or left. */
  async connect(trace: Trace, pauseMs: number): Promise<PooledConnection> {
    await this.#letServerNotice(pauseMs);
    const { protocol, clock } = this;
    const stream = await this.#dial();
    const connection = new Connection(stream, { wire: protocol.wire, side: 'client', clock, trace });
    const pooled = new PooledConnection(new Session(protocol, connection));
    this.#opened++;
    this.#lastChangeAt = clock.now();
    this.#all.add(pooled);
    return pooled;
  }

  /** Those that are in another state are left, since on some servers they would keep a new one waiting. */
  takeIdle(state?: string): PooledConnection | undefined {
    for (let pooled = this.#idle.pop(); pooled; pooled = this.#idle.pop()) {
      // A server may close a connection that has been idle.
      if (pooled.reusable && pooled.session.state === state) return pooled;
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
    this.#lastChangeAt = this.clock.now();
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

  /** Short of descriptors, the kit first gives up those that it can do without. */
  async #dial(): Promise<Stream> {
    try {
      return await this.target.connect();
    } catch (error) {
      if (!(error instanceof Shortage)) throw error;
      this.leaveIdle();
      for (const connection of this.#closing) connection.destroy();
      await this.#allClosed(100);
      return this.target.connect();
    }
  }

  /** A server that takes one client at a time may refuse the next until it has seen the last one go. */
  async #letServerNotice(pauseMs: number): Promise<void> {
    if (this.#closing.size > 0 && (pauseMs > 0 || this.#unreturned < UNRETURNED_CLOSES)) {
      const returned = await this.#allClosed(20 + pauseMs + 2 * this.timing.latencyMs);
      this.#unreturned = returned ? 0 : this.#unreturned + 1;
    }
    const leftMs = this.#lastChangeAt + pauseMs - this.clock.now();
    if (leftMs > 0) await this.clock.sleep(leftMs, this.signal);
  }

  async #allClosed(limitMs: number): Promise<boolean> {
    return (await within(this.clock, limitMs, Promise.all([...this.#closing].map(({ ended }) => ended)))) !== undefined;
  }
}
