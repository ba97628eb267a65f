import type { Link, Peer } from '../../../checks/peer.js';
import { supervise, type Watch } from '../../../checks/supervisor.js';
import type { Check } from '../../../checks/types.js';
import { Trace } from '../../../session/trace.js';
import type { Scope } from '../../../spec/pattern/index.js';
import { COMMON } from '../../../spec/requirements.js';
import { UNIQUE } from '../../../spec/steps.js';
import type { AttemptOptions } from '../cases/attempt.js';
import { CaseLog } from '../cases/case-log.js';
import type { RunContext } from '../state/context.js';
import type { PooledConnection } from '../state/pooled-connection.js';

const isLink = (value: unknown): boolean => typeof (value as Link | undefined)?.verify === 'function';

/** One case while it is played: what its connections share. */
export class CaseState {
  readonly log: CaseLog;
  readonly options: AttemptOptions;
  readonly variables: Map<string, unknown>;
  /** What has to be done when the case has ended, however it did. */
  readonly cleanUps: ((peer: Peer) => Promise<unknown>)[] = [];
  readonly #read: Set<PooledConnection>;
  readonly #connections: PooledConnection[];
  #links = 0;

  constructor(
    readonly run: RunContext,
    readonly check: Check,
    options: Partial<AttemptOptions> = {},
    /** The case that this is a part of. */
    whole?: CaseState,
  ) {
    this.log = whole?.log ?? new CaseLog(new Trace(run.prepared.wire, run.clock));
    this.#read = whole ? whole.#read : new Set();
    this.#connections = whole ? whole.#connections : [];
    this.variables = new Map([[UNIQUE, run.names.next()]]);
    this.options = { timeoutMs: run.timing.timeoutMs, ...options };
  }

  get timeoutMs(): number {
    return this.options.timeoutMs;
  }

  /** What `peer.expect` blames. */
  get requirement(): string {
    return this.check.requirements[0] ?? COMMON.answer;
  }

  get connections(): readonly PooledConnection[] {
    return this.#connections;
  }

  /** The same case, for steps whose captures and unique text are their own. They begin with the `known` variables. */
  withOwnVariables(known: ReadonlyMap<string, unknown>): CaseState {
    const part = new CaseState(this.run, this.check, this.options, this);
    part.learn(known);
    return part;
  }

  /** Takes over the variables that it has no value for. */
  learn(variables: ReadonlyMap<string, unknown>): void {
    for (const [name, value] of variables) if (!this.variables.has(name)) this.variables.set(name, value);
  }

  /** What a pattern's matchers refer to. */
  scope(request?: unknown): Scope {
    return this.run.prepared.scope(request, this.variables);
  }

  /** Runs code that may be a suite's own. `who` names it in a message. */
  supervise<T>(who: string, code: (watch: Watch) => Promise<T>): Promise<T> {
    const { clock, settings, abort: onLateCall } = this.run;
    const { timeoutMs, signal } = settings;
    return supervise({ who, clock, timeoutMs, signal, isHandle: isLink, onLateCall }, code);
  }

  /** It has read from a connection on which no request has been served, so the server may have turned that away. */
  get isUnadmitted(): boolean {
    return [...this.#read].some(({ hasServed }) => !hasServed);
  }

  noteRead(pooled: PooledConnection): void {
    this.#read.add(pooled);
  }

  nextLinkNumber(): number {
    return ++this.#links;
  }

  hold(pooled: PooledConnection): void {
    this.#connections.push(pooled);
    pooled.session.connection.trace = this.log.trace;
  }

  /** Leaves its connections from this one on, and forgets what was read on them. */
  dropFrom(first: number): void {
    for (const pooled of this.#connections.splice(first)) {
      this.#read.delete(pooled);
      this.run.pool.leave(pooled, 'fin');
    }
  }

  /** Gives its connections back. With `keepOne`, the next case may use one of them. */
  finish(keepOne: boolean): void {
    this.run.pool.release(this.#connections.splice(0), keepOne && this.run.capabilities.keepsConnections);
  }
}
