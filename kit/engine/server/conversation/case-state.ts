import type { Check } from '../../../checks/types.js';
import { Trace } from '../../../session/trace.js';
import type { Scope } from '../../../spec/pattern/index.js';
import { COMMON } from '../../../spec/requirements.js';
import type { AttemptOptions } from '../cases/attempt.js';
import { CaseLog } from '../cases/case-log.js';
import type { RunContext } from '../state/context.js';
import type { PooledConnection } from '../state/pooled-connection.js';

/** One case while it is played: what its connections share. */
export class CaseState implements AttemptOptions {
  readonly log: CaseLog;
  readonly timeoutMs: number;
  readonly muted: ReadonlySet<string>;
  readonly variables = new Map<string, unknown>();
  readonly #connections: PooledConnection[] = [];
  #links = 0;

  constructor(
    readonly run: RunContext,
    readonly check: Check,
    { timeoutMs = run.timing.timeoutMs, muted = new Set() }: Partial<AttemptOptions> = {},
  ) {
    this.log = new CaseLog(new Trace(run.clock));
    this.timeoutMs = timeoutMs;
    this.muted = muted;
  }

  /** What `peer.expect` blames. */
  get requirement(): string {
    return this.check.requirements[0] ?? COMMON.answer;
  }

  get connections(): readonly PooledConnection[] {
    return this.#connections;
  }

  /** What a pattern's matchers refer to. */
  scope(request?: unknown): Scope {
    return { schemas: this.run.prepared.protocol.schemas, variables: this.variables, request };
  }

  nextLinkNumber(): number {
    return ++this.#links;
  }

  hold(pooled: PooledConnection): void {
    this.#connections.push(pooled);
    pooled.session.connection.trace = this.log.trace;
  }

  leaveAll(): void {
    for (const pooled of this.#connections.splice(0)) this.run.pool.leave(pooled, 'fin');
  }

  /** Gives its connections back. With `keepOne`, the next case may use one of them. */
  finish(keepOne: boolean): void {
    this.run.pool.release(this.#connections.splice(0), keepOne && this.run.capabilities.keepsConnections);
  }
}
