import { mapMembers, showValue, UsageError } from '../../../base/index.js';
import type { Link, Peer, StatedFailure } from '../../../checks/peer.js';
import { type Rule, rule } from '../../../checks/rule.js';
import type { Outcome } from '../../../session/outcome.js';
import { exactly, fillMessage, type Pattern } from '../../../spec/pattern/index.js';
import { COMMON } from '../../../spec/requirements.js';
import { UNIQUE } from '../../../spec/steps.js';
import type { Transport } from '../../../transport/stream.js';
import type { ProtocolOptions } from '../../../wire/index.js';
import type { Action } from '../cases/journal.js';
import { Excused, Skipped, Violation } from '../cases/violation.js';
import type { PooledConnection } from '../state/pooled-connection.js';
import { openAdmitted } from './admit.js';
import type { CaseState } from './case-state.js';
import { Channel } from './channel.js';
import { judge } from './judge.js';
import { CaseLink } from './link.js';
import { openBare, openReady, reuseIdle } from './open.js';
import { expectServing, TIMEOUTS_AFTER_START } from './serving.js';

/** What a check's body gets: one case's conversation with the server. */
export class CasePeer extends CaseLink implements Peer {
  readonly options: ProtocolOptions = this.state.run.prepared.options;
  readonly variables: Map<string, unknown> = this.state.variables;
  readonly timeoutMs: number = this.state.timeoutMs;
  readonly concurrency: number | undefined = this.state.run.settings.concurrency;
  readonly canCrash: boolean = this.state.run.target.restartable;
  readonly transport: Transport = this.state.run.target.transport;
  readonly #number: number = this.state.nextLinkNumber();
  /** Where the first connection is to be, if not at home. */
  #goal: string | undefined;

  constructor(state: CaseState) {
    super(state, async () => new Channel(state, await this.#first(), this.#number));
  }

  get sample(): unknown {
    return this.state.run.probe.request;
  }

  get unique(): string {
    return String(this.variables.get(UNIQUE));
  }

  get latencyMs(): number {
    return this.state.run.timing.latencyMs;
  }

  get warned(): boolean {
    return this.state.log.warnings.length > 0;
  }

  async reach(goal: string): Promise<void> {
    const { check, run } = this.state;
    if (this.isUsed) throw new UsageError(`The check ${check.id} called reach() after it had used its connection.`);
    this.#goal = run.prepared.in(goal).state;
    this.#record({ did: 'step', step: { reach: goal } });
    await this.currentState();
  }

  like(operation: string, members: Readonly<Record<string, unknown>> = {}): unknown {
    const own = mapMembers(members, (member) => (member === undefined ? { $absent: true } : exactly(member)));
    return fillMessage({ ...own, $like: operation }, this.state.scope());
  }

  afterwards(cleanUp: (peer: Peer) => Promise<unknown>): void {
    this.state.cleanUps.push(cleanUp);
  }

  async open({ bare = false, state: goal }: Parameters<Peer['open']>[0] = {}): Promise<Link> {
    const { state } = this;
    const number = state.nextLinkNumber();
    // On a server that takes one connection at a time, an idle one would keep this one waiting.
    state.run.pool.leaveIdle();
    state.log.add({ on: number, did: 'open', bare });
    if (goal !== undefined) state.log.add({ on: number, did: 'step', step: { reach: goal } });
    const opening = bare ? openBare(state) : openReady(state, this, undefined, state.run.prepared.in(goal).state);
    const channel = new Channel(state, await opening, number);
    channel.pooled.retire();
    return new CaseLink(state, channel);
  }

  async connections(wanted: number): Promise<number> {
    const { run, check } = this.state;
    if (wanted > 1 && run.findings.isBroken(COMMON.isolated) && !check.requirements.includes(COMMON.isolated)) {
      throw new Excused(COMMON.isolated);
    }
    return run.connectionsUpTo(wanted, check);
  }

  async openSeveral(most: number): Promise<[Link, Link, ...Link[]]> {
    const count = await this.connections(most);
    if (count < 2) this.skip('The server takes one connection at a time.');
    const links: [Link, Link, ...Link[]] = [await this.open(), await this.open()];
    while (links.length < count) links.push(await this.open());
    return links;
  }

  expect(outcome: Outcome, ...allow: Pattern[]): void {
    if (allow.length === 0)
      throw new UsageError(`The check ${this.state.check.id} called expect() with nothing to expect.`);
    this.judge(outcome, [rule(this.state.requirement, ...allow)]);
  }

  judge(outcome: Outcome, rules?: readonly Rule[], as?: string): void {
    if (typeof outcome?.kind !== 'string') {
      const given =
        (outcome as unknown) instanceof Promise ? 'a promise. Is an "await" missing?' : `${showValue(outcome)}.`;
      throw new UsageError(
        `The check ${this.state.check.id} has to judge an outcome, as ask() gives, but gave ${given}`,
      );
    }
    const { sent } = outcome;
    judge(
      this.state,
      outcome,
      rules ?? this.state.run.prepared.in(sent?.state).rules(sent?.request, sent?.options.fault),
      as,
    );
  }

  async expectServing(requirement: string = COMMON.survive, timeouts?: number): Promise<void> {
    this.state.run.pool.leaveIdle();
    this.forgetConnection();
    this.#record({ did: 'step', step: { expectServing: true } });
    await expectServing(this.state, this, requirement, timeouts);
    this.state.finish(true);
  }

  hasFailedOn(request: unknown): boolean {
    return this.state.run.findings.hasFailedOn(request);
  }

  fail({ requirement = this.state.requirement, lastStep, on, ...facts }: StatedFailure): never {
    const { number = this.#number } = (on ?? {}) as Partial<CaseLink>;
    if (lastStep) this.state.log.add({ on: number, did: 'step', step: lastStep });
    const proof = facts.history && { isProven: true, note: 'A race need not repeat: this history is the proof.' };
    throw new Violation({ ...facts, ...proof, requirement, signature: `${requirement} ${facts.defect ?? 'stated'}` });
  }

  skip(reason: string): never {
    throw new Skipped(reason);
  }

  pause(ms: number): Promise<void> {
    this.#record({ did: 'step', step: { pause: Math.ceil(ms) } });
    return this.state.run.sleep(ms);
  }

  async crash(): Promise<void> {
    const { target, pool } = this.state.run;
    if (!this.canCrash) this.skip('It has to kill the server. Let the kit start it: --start COMMAND.');
    this.#record({ did: 'crash' });
    await target.restart(() => pool.resetAll());
    this.forgetConnection();
    await expectServing(this.state, this, COMMON.survive, TIMEOUTS_AFTER_START);
    this.state.finish(true);
  }

  shared<T>(make: () => T): T {
    return this.state.run.shared(make);
  }

  async #first(): Promise<PooledConnection> {
    const { state } = this;
    const goal = this.#goal;
    const isHome = goal === undefined || goal === state.run.prepared.state;
    return reuseIdle(state, goal) ?? (isHome ? openAdmitted(state, this) : openReady(state, this, undefined, goal));
  }

  #record(action: Action): void {
    this.state.log.add({ on: this.#number, ...action });
  }
}
