import { count, showValue } from '../../base/index.js';
import type { Link, PushOptions, VerifyOptions } from '../../checks/peer.js';
import { CLOSED, type Rule, rule } from '../../checks/rule.js';
import { type Content, html } from '../../report/page/markup.js';
import type { Leaving } from '../../session/connection.js';
import type { Outcome, SendOptions, Sent } from '../../session/outcome.js';
import type { Pattern } from '../../spec/pattern/index.js';
import type { Step } from '../../spec/types.js';
import { type Arrow, aside, message, remarked } from '../arrows.js';
import type { DryConnection } from './connection.js';
import { BY_THE_ANSWER, type DryCase } from './dry-case.js';
import { receiveFitting } from './fitting.js';
import { newVariables } from './opening.js';
import { hexArrow, requestArrow } from './requests.js';
import { cite } from './rules.js';
import { arrowsOf } from './steps.js';

type OptionsOfEach = SendOptions | ((index: number) => SendOptions);

/** Of many requests in one write, these are drawn. */
const FIRST_OF_MANY = 2;

/** A connection as a check sees it, which draws each call in place of making it. */
export class DryLink implements Link {
  #opened: { readonly connection: DryConnection; readonly number: number } | undefined;
  #lastSent: Sent | undefined;

  constructor(
    protected readonly play: DryCase,
    private readonly connect: () => DryConnection,
  ) {}

  async send(request: unknown, options?: SendOptions): Promise<void> {
    await this.#send([request], options);
  }

  async sendAll(requests: readonly unknown[], options?: OptionsOfEach): Promise<void> {
    await this.#send(requests, options);
  }

  async write(bytes: Buffer): Promise<void> {
    if (bytes.length === 0) return;
    this.draw(hexArrow(bytes));
    this.#connection.write(bytes);
  }

  async ask(request: unknown, options?: SendOptions): Promise<Outcome> {
    const [sent] = await this.#send([request], options);
    return this.#answerTo(sent);
  }

  async askAll(requests: readonly unknown[], options?: OptionsOfEach): Promise<Outcome[]> {
    const sents = await this.#send(requests, options);
    const outcomes = sents.map((sent, at) => this.#answerTo(sent, at < FIRST_OF_MANY + Number(sents.length === 3)));
    if (sents.length > FIRST_OF_MANY + 1) this.draw(aside('and the answers to the others'));
    return outcomes;
  }

  async verify(request: unknown, options: VerifyOptions = {}): Promise<Outcome> {
    const outcome = await this.ask(request, options);
    this.play.judge(outcome, options.rules);
    return outcome;
  }

  async verifyAll(requests: readonly unknown[], options?: SendOptions): Promise<void> {
    for (const outcome of await this.askAll(requests, options)) this.play.judge(outcome, undefined);
  }

  async verifyLate(
    request: unknown,
    times: number,
    requirement: string,
    meanwhile: () => Promise<void>,
  ): Promise<void> {
    await this.#send(Array(times).fill(request));
    await meanwhile();
    this.#connection.pending.splice(0);
    this.draw(message('server', 'each reply whole, or a close', 'read only now', this.#cite(requirement)));
  }

  async receive({ waitMs }: { waitMs?: number } = {}): Promise<Outcome> {
    if (waitMs === undefined) return this.#answerTo(this.#connection.pending[0]);
    const line = this.draw(
      aside(waitMs === 0 ? 'looks whether anything has come' : `listens for ${Math.ceil(waitMs)} ms`),
    );
    const silence = { kind: 'timeout', waitedMs: waitMs, unfinished: Buffer.alloc(0) };
    const connection = this.#connection;
    const [sent] = connection.pending;
    return this.play.answer(line, connection.isQuiet ? silence : { sent }, () => connection.forget(sent));
  }

  async expectAnswer(rules: readonly Rule[]): Promise<Outcome> {
    const outcome = this.#answerTo(this.#connection.pending.at(-1) ?? this.#lastSent);
    this.play.judge(outcome, rules);
    return outcome;
  }

  async expectBytes(bytes: Buffer, requirement?: string): Promise<void> {
    this.#expect({ expectHex: bytes.toString('hex') }, requirement);
  }

  async expectPush(pattern: Pattern, requirement?: string): Promise<void> {
    this.#expect({ expectPush: pattern }, requirement);
  }

  async expectNoPush(pattern: Pattern, { requirement }: PushOptions = {}): Promise<void> {
    this.#expect({ expectNoPush: pattern }, requirement);
  }

  async expectOnePush(pattern: Pattern, { requirement }: PushOptions = {}): Promise<void> {
    this.#expect({ expectOnePush: pattern }, requirement);
  }

  async nextPush(pattern: Pattern): Promise<Outcome> {
    const [arrow = aside('')] = arrowsOf({ expectPush: pattern });
    return this.play.answer(this.draw(remarked(arrow, 'waits for it')), { sent: undefined });
  }

  async expectClose(requirement = this.play.requirement): Promise<void> {
    this.play.judge(this.#answerTo(undefined), [rule(requirement, CLOSED)]);
  }

  async awaitClose(waitMs: number): Promise<Outcome> {
    return this.play.answer(this.draw(aside(`waits up to ${Math.ceil(waitMs)} ms for a close`)), { sent: undefined });
  }

  async expectSilence({ requirement, orClose }: { requirement?: string; orClose?: boolean } = {}): Promise<void> {
    this.#connection.pending.splice(0);
    this.#expect({ expectSilence: true, ...(orClose && { or: ['close'] }) }, requirement);
  }

  async startTls({ requirement, orClose }: Parameters<Link['startTls']>[0] = {}): Promise<undefined> {
    this.#expect({ startTls: true, ...(orClose && { or: ['close'] }) }, requirement);
  }

  async currentState(): Promise<string | undefined> {
    return this.#connection.view.state;
  }

  async captures(): Promise<Map<string, unknown>> {
    return this.play.captured(new Map());
  }

  async leave(how: Leaving): Promise<void> {
    for (const arrow of arrowsOf({ close: how })) this.draw(arrow);
  }

  draw(arrow: Arrow): ReturnType<DryCase['draw']> {
    return this.play.draw(arrow, this.#open().number);
  }

  /** The next use opens a new connection. */
  protected forgetConnection(): void {
    this.#opened = undefined;
  }

  get #connection(): DryConnection {
    return this.#open().connection;
  }

  #open(): { readonly connection: DryConnection; readonly number: number } {
    this.#opened ??= { connection: this.connect(), number: this.play.nextConnection() };
    return this.#opened;
  }

  #cite(requirement = this.play.requirement): Content {
    return cite(this.play.dry.prepared, requirement);
  }

  #expect(step: Step, requirement: string | undefined): void {
    for (const arrow of arrowsOf(step))
      this.draw({ ...arrow, remarks: [arrow.remarks ?? [], this.#cite(requirement)].flat() });
  }

  async #send(requests: readonly unknown[], given: OptionsOfEach = {}): Promise<Sent[]> {
    const [unset] = this.play.unsetOptions;
    const drawn = requests.length > FIRST_OF_MANY + 1 ? FIRST_OF_MANY : requests.length;
    const sents = requests.map((request, at) => {
      // Such a request is not sent in earnest: the check is for runs that have the option.
      if (unset && showValue(request).includes('undefined'))
        this.play.stop(`What follows depends on the option ${unset}.`);
      const options = typeof given === 'function' ? given(at) : given;
      return this.#connection.send(this.play.ids.stamp(request, options), options);
    });
    const whole = Buffer.concat(sents.map(({ bytes }) => bytes));
    for (const [at, sent] of sents.slice(0, drawn).entries()) {
      // Only a reply that was not made up can have switched the wire to its format.
      if (sent.options.continues && this.#connection.view.wire.modeSwitch && !sent.isSwitched)
        this.play.stop(BY_THE_ANSWER);
      const cuts = at === 0 ? sent.options.cuts : undefined;
      const arrow = requestArrow(this.#connection.view.in(sent.state), sent, cuts && { whole, cuts: cuts(whole) });
      this.draw(remarked(arrow, sents.length > 1 && !sents[0]?.options.cuts && 'in one write'));
    }
    if (drawn < sents.length) this.draw(aside(`and ${count(sents.length - drawn, 'more request')} with them`));
    this.#lastSent = sents.at(-1);
    const meanwhile = sents[0]?.options.meanwhile;
    if (meanwhile) {
      this.draw(aside('before its next part is sent:'));
      await meanwhile();
      this.draw(aside('the rest of the request is sent'));
    }
    return sents;
  }

  /** A correct server replies to a valid request. To any other it may not, so there the kind is not known. */
  #answerTo(sent: Sent | undefined, isDrawn = true): Outcome {
    const connection = this.#connection;
    const view = connection.view.in(sent?.state);
    const operation = sent && !sent.options.fault ? view.operationOf(sent.request) : undefined;
    const isSure = operation !== undefined && view.allows(operation) && view.getsReply(sent?.request);
    const arrow = message('server', html`<span class="soft">its answer</span>`);
    const line = isDrawn ? this.draw(arrow) : { on: undefined, arrow };
    connection.forget(sent);
    return this.play.answer(line, { sent, ...(isSure && { kind: 'reply' }) }, ([first]) => {
      if (!view.wire.modeSwitch || !sent) return;
      // The wire has to see a reply, which may change the format of what follows.
      connection.pending.unshift(sent);
      receiveFitting(connection, first?.allow[0], newVariables());
    });
  }
}
