import { setTimeout as sleep } from 'node:timers/promises';
import { showBytes, showValue, writeJson } from '../../base/index.js';
import type { Turn } from '../../checks/client/check.js';
import type { Outgoing } from './connection-state.js';
import { type DelayBudget, LATEST_MS, operationOf, type Scenario } from './delay-budget.js';
import { partsOf, type ReplyEncoder, type Written } from './reply-encoder.js';

const PART_PAUSE_MS = 25;
/** Once in a run, for a client that polls. */
const LONG_PART_PAUSE_MS = 120;
/** A row of requests has ended when no more come for this long. */
const ROW_END_MS = 8;

/** Messages that go out together. Without a `turn` they are nobody's answer, and no behaviour touches them. */
export interface Delivery {
  readonly messages: readonly Outgoing[];
  readonly turn?: Turn;
  /** It is not held or split, because the client acts on it in a way that changes how its bytes are read. */
  readonly urgent?: boolean;
  /** Its request has an id, so it may overtake the answers to earlier ones. */
  readonly hasId?: boolean;
  readonly close?: boolean;
  /** A TLS handshake follows it, so nothing else may. */
  readonly startsTls?: boolean;
  readonly at: number;
}

/** The connection, as the outbox needs it. */
export interface Outlet {
  readonly writable: boolean;
  write(bytes: Buffer): void;
  /** A message has gone out whole. */
  sent(message: Outgoing): void;
  /** The behaviour has been applied. `how` shows it. */
  applied(how: string): void;
  /** All of a delivery is about to be out, but for a last byte, which may be no more than a line end. */
  completing(delivery: Delivery): void;
  delivered(delivery: Delivery): void;
}

const inState = (state: string | undefined, values: readonly unknown[] = []): Outgoing[] =>
  values.map((value) => ({ value, state }));

/** Writes the answers of one connection as the run's scenario says. */
export class Outbox {
  readonly queue: Delivery[] = [];
  /** Set once the client has been seen to wait for several messages. */
  #spaced = false;
  #lastWrite = Number.NEGATIVE_INFINITY;

  constructor(
    readonly outlet: Outlet,
    readonly encoder: ReplyEncoder,
    readonly scenario: Scenario,
    readonly delays: DelayBudget,
  ) {}

  /** Resolves when the queue is empty. One call runs at a time. */
  async drain(): Promise<void> {
    const { behaviour, mode } = this.scenario;
    const gathers = behaviour?.delivery === 'reversed' || (behaviour?.delivery === 'joined' && !behaviour.before);
    while (this.queue.length > 0 && this.outlet.writable) {
      const gatherMs = this.#spaced ? 0 : this.delays.gatherMs();
      if (gatherMs > 0) await this.#pause(gatherMs);
      this.#spaced ||= this.queue.length > 1;
      const batch = gathers ? await this.#gather() : this.queue.splice(0, behaviour ? 1 : this.queue.length);
      if (mode === 'awkward' && behaviour?.delivery === 'joined') this.#join(batch);
      else {
        if (mode === 'awkward' && gathers && batch.length > 1) this.#reverse(batch);
        for (const delivery of batch) await this.#deliver(delivery);
      }
    }
  }

  /** Holds the next answer for a moment, and takes those that have come by then. */
  async #gather(): Promise<Delivery[]> {
    const joins = this.scenario.behaviour?.delivery === 'joined';
    // No answer passes one that changes the state, since the client reads it by that state.
    const mayBePassed = ({ request, state, nextState }: Turn): boolean => request !== undefined && state === nextState;
    const mayWait = ({ turn, urgent, close, startsTls }: Delivery): boolean =>
      turn !== undefined && !urgent && !startsTls && (joins || (!close && mayBePassed(turn)));
    const [first] = this.queue;
    const holdMs = first && mayWait(first) && !first.close ? this.delays.holdMs() : 0;
    for (let seen = 1; first && performance.now() < first.at + holdMs; seen = this.queue.length) {
      await this.#pause(ROW_END_MS);
      if (seen > 1 && seen === this.queue.length) break;
    }
    const end = this.queue.findIndex((delivery) => !mayWait(delivery));
    const batch = this.queue.splice(0, end < 0 ? this.queue.length : Math.max(end, 1));
    if (holdMs > 0) this.delays.held(batch.length);
    this.#spaced ||= batch.length > 1;
    return batch;
  }

  #reverse(batch: Delivery[]): void {
    const reordered = [...batch.filter(({ hasId }) => hasId).reverse(), ...batch.filter(({ hasId }) => !hasId)];
    if (reordered.every((delivery, at) => delivery === batch[at])) return;
    batch.splice(0, batch.length, ...reordered);
    this.outlet.applied(batch.map(({ turn }) => showValue(turn?.reply)).join(', then '));
  }

  #join(batch: readonly Delivery[]): void {
    const before = (turn?: Turn): Outgoing[] => inState(turn?.state, turn && this.scenario.behaviour?.before?.(turn));
    const all = batch.flatMap(({ turn, messages }) => [...before(turn), ...messages]);
    const bytes = Buffer.concat(all.map((each) => this.encoder.plain(each).bytes));
    if (all.length > 1) this.outlet.applied(this.encoder.show(bytes));
    this.#write(bytes);
    for (const message of all) if (!Buffer.isBuffer(message.value)) this.outlet.sent(message);
    for (const delivery of batch) this.outlet.delivered(delivery);
  }

  async #deliver(delivery: Delivery): Promise<void> {
    const { turn, messages, urgent, close, startsTls } = delivery;
    const { operation } = this.scenario;
    const behaviour =
      turn && (operation ?? operationOf(turn)) === operationOf(turn) ? this.scenario.behaviour : undefined;
    const isLate = (): boolean => performance.now() - delivery.at > LATEST_MS;
    const treated = turn && behaviour && !isLate() && this.delays.treats(turn) ? behaviour : undefined;
    const before = inState(turn?.state, turn && treated?.before?.(turn));
    for (const extra of before) await this.#unasked(extra);
    if (before.length > 0 && treated?.pauseMs && this.delays.takeLongPause()) await this.#pause(treated.pauseMs);
    for (const [at, message] of messages.entries()) {
      if ((this.#spaced || at > 0 || before.length > 0) && !isLate()) await this.#keepApart();
      const written = (at === 0 && turn && behaviour && this.#respelled(turn, message)) || this.encoder.plain(message);
      const completing = (): void => void (at === 0 && this.outlet.completing(delivery));
      if (treated?.delivery === 'split' && !urgent && !isLate()) await this.#split(written, completing);
      else {
        completing();
        this.#write(written.bytes);
      }
      this.outlet.sent(message);
    }
    this.outlet.delivered(delivery);
    if (!turn || close || startsTls) return;
    for (const extra of inState(turn.nextState, treated?.after?.(turn))) await this.#unasked(extra);
  }

  #respelled(turn: Turn, reply: Outgoing): Written | undefined {
    const text = this.scenario.mode === 'awkward' ? this.scenario.behaviour?.spell?.(turn) : undefined;
    if (text === undefined || text === writeJson(turn.reply)) return undefined;
    const written = this.encoder.spelled(reply, text);
    if (written) this.outlet.applied(showBytes(Buffer.from(text)));
    return written;
  }

  async #unasked(extra: Outgoing): Promise<void> {
    this.#spaced = true;
    await this.#keepApart();
    this.#lastWrite = performance.now();
    if (this.scenario.mode !== 'awkward') return;
    const { bytes, value } = this.encoder.plain(extra);
    this.outlet.applied(value === undefined ? this.encoder.show(bytes) : showValue(value));
    this.#write(bytes);
    if (value !== undefined) this.outlet.sent(extra);
  }

  async #split({ bytes }: Written, completing: () => void): Promise<void> {
    const parts = partsOf(bytes);
    const isAwkward = this.scenario.mode === 'awkward';
    if (isAwkward && parts.length > 1) this.outlet.applied(this.encoder.show(...parts));
    for (const [at, part] of parts.entries()) {
      if (at > 0) await this.#pause(at === 2 && this.delays.takeLongPause() ? LONG_PART_PAUSE_MS : PART_PAUSE_MS);
      if (at === parts.length - 2) completing();
      if (isAwkward) this.#write(part);
    }
    if (!isAwkward) this.#write(bytes);
  }

  /** Only the check of joined messages may make two arrive in one read. */
  async #keepApart(): Promise<void> {
    const gapMs = this.delays.gapMs() - (performance.now() - this.#lastWrite);
    if (gapMs > 0) await this.#pause(gapMs);
  }

  #write(bytes: Buffer): void {
    if (bytes.length === 0) return;
    this.outlet.write(bytes);
    this.#lastWrite = performance.now();
  }

  async #pause(ms: number): Promise<void> {
    this.delays.spend(ms);
    if (this.outlet.writable) await sleep(ms);
  }
}
