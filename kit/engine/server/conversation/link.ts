import { Lock } from '../../../base/index.js';
import type { Link, PushOptions, VerifyOptions } from '../../../checks/peer.js';
import { CLOSED, IGNORED, type Rule, rule } from '../../../checks/rule.js';
import type { Leaving } from '../../../session/connection.js';
import type { Outcome, SendOptions, Sent } from '../../../session/outcome.js';
import type { Pattern } from '../../../spec/pattern/index.js';
import { describeOutcome } from '../cases/outcome.js';
import { Violation } from '../cases/violation.js';
import type { CaseState } from './case-state.js';
import type { Channel, OptionsOfEach } from './channel.js';
import { expectAnswer, expectSilence } from './follow-up.js';
import { type Draft, withFreeIds } from './free-ids.js';
import { judge } from './judge.js';
import { expectNoPush, expectPush, nextPush } from './pushes.js';
import { readLate } from './read-late.js';

/** One connection as a check sees it. It opens when it is first used. */
export class CaseLink implements Link {
  readonly #lock = new Lock();
  readonly #verifying = new Set<Draft>();
  #channel: Promise<Channel> | undefined;
  /** Once it has opened. */
  #open: Channel | undefined;

  constructor(
    protected readonly state: CaseState,
    /** The connection, or the way to open it. */
    private readonly source: Channel | (() => Promise<Channel>),
  ) {
    if (typeof source !== 'function') this.#open = source;
  }

  /** What the journal calls it, once it has opened. */
  get number(): number | undefined {
    return this.#open?.number;
  }

  async send(request: unknown, options?: SendOptions): Promise<void> {
    await this.#sending(options, (channel) => channel.send([request], options));
  }

  async sendAll(requests: readonly unknown[], options?: OptionsOfEach): Promise<void> {
    await this.#sending(undefined, (channel) => channel.send(requests, options));
  }

  write(bytes: Buffer, requests = 0): Promise<void> {
    return this.#sending(undefined, async (channel) => channel.write(bytes, requests));
  }

  ask(request: unknown, options?: SendOptions): Promise<Outcome> {
    return this.#sending(options, (channel) => channel.ask(request, options));
  }

  askAll(requests: readonly unknown[], options?: OptionsOfEach): Promise<Outcome[]> {
    const first = typeof options === 'function' ? options(0) : options;
    return this.#sending(first, (channel) => channel.askAll(requests, options));
  }

  async receive(options?: { wanted?: Pattern; waitMs?: number }): Promise<Outcome> {
    return (await this.#opened()).receive(options);
  }

  leave(how: Leaving): Promise<void> {
    return this.#sending(undefined, async (channel) => channel.leave(how));
  }

  async verify(request: unknown, options: VerifyOptions = {}): Promise<Outcome> {
    // The rules depend on the id, so it is chosen before the request has its turn.
    const [draft = { request, options }] = withFreeIds(this.state.run, [{ request, options }], [...this.#verifying]);
    this.#verifying.add(draft);
    try {
      return await this.#verify(draft.request, draft.request === request ? options : { ...options, keepId: true });
    } finally {
      this.#verifying.delete(draft);
    }
  }

  async #verify(request: unknown, options: VerifyOptions): Promise<Outcome> {
    const { prepared } = this.state.run;
    const view = prepared.in(this.#open?.session.state);
    const rules = options.rules ?? view.rules(request, options.fault);
    // The channel may have filled something in, and an earlier call may have changed the state.
    const rulesFor = (sent: Sent | undefined): readonly Rule[] =>
      options.rules || !sent || (sent.request === request && sent.state === view.state)
        ? rules
        : prepared.in(sent.state).rules(sent.request, options.fault);
    if (options.fault || rules.some(({ allow }) => allow.includes(IGNORED))) {
      const sendAndFollowUp = async (channel: Channel): Promise<Outcome> => {
        const [sent] = await channel.send([request], options);
        return expectAnswer(channel, rulesFor(sent), options);
      };
      return options.meanwhile ? this.#sending(options, sendAndFollowUp) : this.#alone(sendAndFollowUp);
    }
    const outcome = await this.ask(request, options);
    judge(this.state, outcome, rulesFor(outcome.sent));
    return outcome;
  }

  async verifyAll(requests: readonly unknown[], options?: SendOptions): Promise<void> {
    const outcomes = await this.askAll(requests, options);
    // A wrong reply may be a known defect, and must not hide that another never came.
    for (const outcome of [outcomes.find(({ kind }) => kind !== 'reply') ?? [], outcomes].flat()) {
      judge(this.state, outcome, this.state.run.prepared.in(outcome.sent?.state).rules(outcome.sent?.request));
    }
  }

  verifyLate(request: unknown, count: number, requirement: string, meanwhile: () => Promise<void>): Promise<void> {
    return this.#alone((channel) => readLate(channel, Array(count).fill(request), requirement, meanwhile));
  }

  expectAnswer(rules: readonly Rule[], options: VerifyOptions = {}): Promise<Outcome> {
    return this.#alone((channel) => expectAnswer(channel, rules, options));
  }

  expectSilence({ requirement = this.state.requirement, orClose = false } = {}): Promise<void> {
    const demands = { extra: requirement, deaf: requirement, closed: orClose ? undefined : requirement };
    return this.#alone((channel) => expectSilence(channel, demands));
  }

  async expectClose(requirement = this.state.requirement, waitMs?: number): Promise<void> {
    judge(this.state, await this.receive({ waitMs }), [rule(requirement, CLOSED)]);
  }

  async awaitClose(waitMs: number): Promise<Outcome> {
    const { session, pooled } = await this.#opened();
    pooled.retire();
    return session.connection.waitFor<never>(() => undefined, waitMs);
  }

  async expectPush(pattern: Pattern, requirement = this.state.requirement, waitMs?: number): Promise<void> {
    await expectPush(await this.#opened(), pattern, requirement, waitMs);
  }

  expectNoPush(pattern: Pattern, { requirement = this.state.requirement, waitMs }: PushOptions = {}): Promise<void> {
    return this.#alone((channel) => expectNoPush(channel, pattern, requirement, waitMs));
  }

  async expectOnePush(
    pattern: Pattern,
    { requirement = this.state.requirement, waitMs }: PushOptions = {},
  ): Promise<void> {
    await this.expectPush(pattern, requirement);
    await this.#alone((channel) => expectNoPush(channel, pattern, requirement, waitMs, 'no second'));
  }

  async nextPush(pattern: Pattern, waitMs?: number): Promise<Outcome> {
    return nextPush(await this.#opened(), pattern, waitMs);
  }

  async expectBytes(bytes: Buffer, requirement = this.state.requirement): Promise<void> {
    const channel = await this.#opened();
    const { session, waitMs } = channel;
    session.pending.clear();
    channel.record({ did: 'step', step: { expectHex: bytes.toString('hex') } });
    const got = await session.connection.receiveBytes(bytes.length, waitMs);
    if (Buffer.isBuffer(got) && got.equals(bytes)) return;
    const { prepared } = this.state.run;
    throw new Violation({
      requirement,
      expected: `the bytes ${prepared.show('server', bytes)}`,
      actual: Buffer.isBuffer(got) ? `the bytes ${prepared.show('server', got)}` : describeOutcome(got, prepared),
      signature: `${requirement} bytes`,
      outcome: Buffer.isBuffer(got) ? { kind: 'reply', value: null, bytes: got } : got,
    });
  }

  startTls({ requirement = this.state.requirement, orClose = false } = {}): Promise<Outcome | undefined> {
    return this.#alone((channel) => channel.startTls(requirement, orClose));
  }

  async currentState(): Promise<string | undefined> {
    const { session } = await this.#opened();
    // After a wrong answer, replies may be out of step with their requests.
    return session.isSureOfState && !this.state.log.sawWrongAnswer ? session.state : undefined;
  }

  async captures(): Promise<Map<string, unknown>> {
    return (await this.#opened()).pooled.variables;
  }

  protected get isUsed(): boolean {
    return this.#channel !== undefined;
  }

  /** The next use opens a new connection. */
  protected forgetConnection(): void {
    this.#channel = this.#open = undefined;
  }

  #opened(): Promise<Channel> {
    this.#channel ??= (typeof this.source === 'function' ? this.source() : Promise.resolve(this.source)).then(
      (channel) => {
        this.#open = channel;
        return channel;
      },
      (error: unknown) => {
        this.forgetConnection();
        throw error;
      },
    );
    return this.#channel;
  }

  /** No other call may write into the pauses of a split message, unless the check's own `meanwhile` fills them. */
  #sending<T>(options: SendOptions | undefined, act: (channel: Channel) => Promise<T>): Promise<T> {
    if (options?.meanwhile) return this.#opened().then(act);
    return options?.cuts ? this.#alone(act) : this.#lock.shared(() => this.#opened().then(act));
  }

  #alone<T>(act: (channel: Channel) => Promise<T>): Promise<T> {
    return this.#lock.exclusive(() => this.#opened().then(act));
  }
}
