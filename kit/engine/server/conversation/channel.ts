import { UsageError, within } from '../../../base/index.js';
import type { Leaving } from '../../../session/connection.js';
import type { Outcome, SendOptions, Sent } from '../../../session/outcome.js';
import type { Session, Wanted } from '../../../session/session.js';
import { matches, type Pattern } from '../../../spec/pattern/index.js';
import { cutInto } from '../../../wire/payload.js';
import { KnownKiller } from '../cases/attempt.js';
import type { Action } from '../cases/journal.js';
import type { PooledConnection } from '../state/pooled-connection.js';
import type { CaseState } from './case-state.js';
import { keepCaptures } from './fill-in.js';
import { prepareRequests } from './prepare-requests.js';
import { upgrade, upgradeDueAfter } from './upgrade.js';

/** A message of this many bytes gets twice the timeout. */
const BYTES_A_TIMEOUT = 512 * 1024;
/** Longer requests say little about the server's usual latency. */
const ORDINARY_BYTES = 1000;
const FIRST_RETRY_MS = 5;

export type OptionsOfEach = SendOptions | ((index: number) => SendOptions);

const optionsAt = (options: OptionsOfEach, index: number): SendOptions =>
  typeof options === 'function' ? options(index) : options;

/** A case's use of one session: it counts, paces and logs what is sent and received. It judges nothing. */
export class Channel {
  /** Extra time for the reply to the last write. */
  #allowanceMs = 0;
  #graceMs = 0;
  #lastSent: Sent | undefined;

  /** Without a number the channel is the engine's own, and stays out of the journal. */
  constructor(
    readonly state: CaseState,
    readonly pooled: PooledConnection,
    readonly number?: number,
  ) {}

  get session(): Session {
    return this.pooled.session;
  }

  get lastSent(): Sent | undefined {
    return this.#lastSent;
  }

  /** The extra time that the manifest gives what was last sent. */
  get graceMs(): number {
    return this.#graceMs;
  }

  /** How long the next reply may take. A server may work through all that waits before it writes. */
  get waitMs(): number {
    const queued = Math.max(0, this.session.pending.all.length - 1);
    return this.state.timeoutMs + Math.floor(this.#allowanceMs + 2 * queued * this.state.run.timing.latencyMs);
  }

  record(action: Action): void {
    if (this.number !== undefined) this.state.log.add({ on: this.number, ...action });
  }

  /** Sends as many of the requests, in one write, as there are ids free for. That is one at least. */
  async send(requests: readonly unknown[], options: OptionsOfEach = {}): Promise<Sent[]> {
    const { run, check } = this.state;
    const drafts = requests.map((request, index) => ({ request, options: optionsAt(options, index) }));
    const stamped = prepareRequests(this.state, this.pooled, drafts, this.number === undefined);
    if (stamped.some((each) => each.options.fault)) this.pooled.noteBadInput();
    const sents = stamped.map((each) => this.session.encode(each.request, each.options));
    this.#refuseKiller(sents);
    if (!stamped[0]?.options.continues) run.budget.spend(check, stamped.length);
    this.#lastSent = sents.at(-1);
    this.pooled.noteRequests(sents.length);
    const bytes = (sents.length === 1 && sents[0]?.bytes) || Buffer.concat(sents.map((sent) => sent.bytes));
    const { cuts, meanwhile, pauseMs: usualMs = run.timing.gapMs } = sents[0]?.options ?? {};
    const parts = cuts ? cutInto(bytes, cuts(bytes)) : [bytes];
    const pauseMs = Math.max(usualMs, (this.state.options.spreadMs ?? 0) / Math.max(1, parts.length - 1));
    for (const sent of sents) if (!sent.options.continues) this.session.pending.add(sent);
    this.#noteInput(bytes);
    this.#graceMs = this.#graceFor(sents);
    this.#allowanceMs += this.#graceMs;
    if (!meanwhile) this.record({ did: 'send', sents, parts, pauseMs });
    for (const [at, part] of parts.entries()) {
      if (at > 0) await (meanwhile ? meanwhile() : run.sleep(pauseMs));
      if (meanwhile) this.record({ did: 'write', bytes: part });
      this.session.connection.write(part);
    }
    return sents;
  }

  write(bytes: Buffer, requests: number): void {
    this.state.run.budget.spend(this.state.check, requests);
    // The engine cannot tell what these bytes have done to the stream.
    this.pooled.retire();
    this.#noteInput(bytes);
    if (bytes.length === 0) return;
    this.record({ did: 'write', bytes });
    this.session.noteRaw(bytes);
    this.session.connection.write(bytes);
  }

  /** Waits as the session does. What comes stays out of the journal. */
  async wait(waitMs: number, wanted?: Wanted): Promise<[Outcome, ...Outcome[]]> {
    const { clock, settings, timing } = this.state.run;
    const receiving = this.session.receive(waitMs, wanted);
    const { onLull, timeoutMs } = this.state.options;
    if (onLull && waitMs > timeoutMs / 2 && !(await within(clock, timing.lullMs + this.#allowanceMs, receiving)))
      onLull(this.state.log.lastSent);
    const outcomes = await receiving;
    settings.signal?.throwIfAborted();
    if (!this.pooled.hasServed) this.state.noteRead(this.pooled);
    if (outcomes.at(-1)?.kind === 'timeout') timing.ranOut(waitMs);
    else if (outcomes[0].kind === 'reply') timing.answered(clock.now());
    return outcomes;
  }

  /** With `waitMs`, silence is no more than a pause. */
  async receive({ wanted, waitMs }: { wanted?: Pattern; waitMs?: number } = {}): Promise<Outcome> {
    const isReply = (value: unknown): boolean => wanted !== undefined && matches(wanted, value, this.state.scope());
    const [outcome] = await this.wait(waitMs ?? this.waitMs, { isReply });
    this.#noteOutcome(outcome, waitMs);
    return outcome;
  }

  /** A request that the server puts off is sent again. It is free to stay busy, so the timeout gives no verdict. */
  async ask(request: unknown, options: SendOptions = {}): Promise<Outcome> {
    const { clock, sleep } = this.state.run;
    const until = clock.now() + this.state.timeoutMs;
    for (let pauseMs = FIRST_RETRY_MS; ; pauseMs *= 2) {
      const outcome = await this.#askOnce(request, options);
      if (!this.#isPutOff(outcome)) return outcome;
      if (clock.now() > until)
        throw new UsageError(
          `The server said that it is busy for over ${this.state.timeoutMs} ms. Try again, or raise --timeout.`,
        );
      await sleep(pauseMs);
    }
  }

  #isPutOff(outcome: Outcome): boolean {
    const { prepared } = this.state.run;
    return outcome.kind === 'reply' && prepared.fits(prepared.manifest.busy, outcome.value);
  }

  async #askOnce(request: unknown, options: SendOptions): Promise<Outcome> {
    const { clock, timing } = this.state.run;
    const requests = await this.send([request], options);
    const isOrdinary = !this.session.isWaiting && !options.cuts && (requests[0]?.bytes.length ?? 0) < ORDINARY_BYTES;
    const began = clock.now();
    const [outcome] = await this.wait(this.waitMs, { requests });
    this.#noteOutcome(outcome);
    if (isOrdinary && outcome.kind === 'reply') timing.measured(clock.now() - began);
    const upgradeBreaks = upgradeDueAfter(this.state.run.prepared, outcome);
    if (upgradeBreaks !== undefined) await this.startTls(upgradeBreaks);
    return outcome;
  }

  /** A handshake that fails breaks the requirement. With `orClose` it counts as a close, which is returned. */
  startTls(requirement: string, orClose = false): Promise<Outcome | undefined> {
    this.record({ did: 'step', step: { startTls: true, ...(orClose && { or: ['close'] }) } });
    this.state.log.noteInput();
    return upgrade(this.pooled, this.waitMs, orClose ? undefined : requirement);
  }

  /** The answers in the order of the requests. What ended the wait stands for those that never came. */
  async askAll(all: readonly unknown[], options: OptionsOfEach = {}): Promise<Outcome[]> {
    const requests = await this.send(all, options);
    const outcomes = await this.wait(this.waitMs, { requests });
    for (const outcome of outcomes) this.#noteOutcome(outcome);
    const answers = new Map(outcomes.map((outcome) => [outcome.sent, outcome]));
    const last = outcomes.at(-1) as Outcome;
    const ordered = requests.map((sent) => answers.get(sent) ?? { ...last, sent });
    for (const [at, outcome] of last.kind === 'reply' ? ordered.entries() : []) {
      if (this.#isPutOff(outcome))
        ordered[at] = await this.ask(all[at], { ...optionsAt(options, at), cuts: undefined });
    }
    const rest = all.slice(requests.length);
    if (rest.length === 0 || last.kind !== 'reply') return [...ordered, ...rest.map(() => last)];
    return [...ordered, ...(await this.askAll(rest, (at) => optionsAt(options, requests.length + at)))];
  }

  leave(how: Leaving): void {
    this.record({ did: 'leave', how });
    this.pooled.retire();
    this.state.log.noteInput();
    if (how === 'half') this.session.connection.leave(how);
    else this.state.run.pool.leave(this.pooled, how);
  }

  #refuseKiller([first]: readonly Sent[]): void {
    const { options, log, run } = this.state;
    if (!options.killers?.size || !first || log.hasActed || first.state !== run.prepared.state) return;
    const crash = first.options.cuts ? undefined : options.killers.get(first.bytes.toString('hex'));
    if (crash) throw new KnownKiller(crash);
  }

  #graceFor(sents: readonly Sent[]): number {
    const { prepared } = this.state.run;
    const { operations } = prepared.manifest;
    if (!prepared.hasOperationWith('waitMs')) return 0;
    const names = sents.map(
      ({ request, options, state }) => options.fault?.operation ?? prepared.in(state).operationOf(request),
    );
    return Math.max(0, ...[...new Set(names)].map((name) => operations[name ?? '']?.waitMs ?? 0));
  }

  #noteInput(bytes: Buffer): void {
    this.state.log.noteInput();
    this.#allowanceMs = (this.state.timeoutMs * bytes.length) / BYTES_A_TIMEOUT;
  }

  /** After a wait of the caller's own length, silence is no more than a pause. */
  #noteOutcome(outcome: Outcome, ownWaitMs?: number): void {
    const waitMs = Math.ceil((ownWaitMs ?? 0) - this.state.timeoutMs);
    if (outcome.kind === 'reply') {
      this.pooled.noteReply(outcome);
      keepCaptures(this.pooled, outcome);
      this.state.log.noteAnswer();
    } else if (outcome.kind !== 'timeout' || ownWaitMs === undefined) this.pooled.retire();
    this.record({ did: 'get', outcome, ...(waitMs > 0 && { waitMs }) });
  }
}
