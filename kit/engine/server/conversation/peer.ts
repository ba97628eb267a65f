import type { Check } from '../../../checks/check.js';
import type { Link, Outcome, Peer, StatedFailure } from '../../../checks/peer.js';
import { type Rule, rule } from '../../../checks/rule.js';
import type { Pattern } from '../../../spec/pattern/index.js';
import type { ProtocolOptions } from '../../../wire/index.js';
import { Talk } from '../cases/case-state.js';
import { Skipped, Violation } from '../cases/violation.js';
import type { Exam } from '../state/context.js';
import { judge } from './judge.js';
import { JudgingLink } from './link.js';
import { openLine, takeLine } from './open.js';
import { expectServing } from './serving.js';

const NOTHING_MUTED: ReadonlySet<string> = new Set();
/** A server that has just started may listen well before it answers. */
export const TIMEOUTS_AFTER_START = 5;

/** The peer that a check's body gets: one case's conversation with the server. */
export class Conversation extends JudgingLink implements Peer {
  constructor(exam: Exam, check: Check, timeoutMs = exam.timeoutMs, muted = NOTHING_MUTED) {
    const talk: Talk = new Talk(exam, check, timeoutMs, muted, () => this);
    super(talk, talk.nextLinkNumber(), () => takeLine(talk));
  }

  get options(): ProtocolOptions {
    return this.talk.exam.material.options;
  }

  get variables(): Map<string, unknown> {
    return this.talk.variables;
  }

  get sample(): unknown {
    return this.talk.exam.probe.request;
  }

  get latencyMs(): number {
    return this.talk.exam.pace.latencyMs;
  }

  get timeoutMs(): number {
    return this.talk.timeoutMs;
  }

  get warned(): boolean {
    return this.talk.warning !== undefined;
  }

  get canCrash(): boolean {
    return this.talk.exam.target.restartable;
  }

  async open({ bare = false } = {}): Promise<Link> {
    const { talk } = this;
    // On a server that takes one connection at a time, an idle one would keep this one waiting.
    talk.exam.lines.leaveIdle();
    const link = new JudgingLink(talk, talk.nextLinkNumber(), () => openLine(talk, bare));
    link.record({ did: 'open', bare });
    (await link.line()).spoiled = true;
    return link;
  }

  connections(wanted: number): Promise<number> {
    return this.talk.exam.concurrency.upTo(wanted, this.talk.check);
  }

  async openSeveral(most: number): Promise<[Link, Link, ...Link[]]> {
    const count = await this.connections(most);
    if (count < 2) this.skip('The server takes one connection at a time.');
    const links: [Link, Link, ...Link[]] = [await this.open(), await this.open()];
    while (links.length < count) links.push(await this.open());
    return links;
  }

  expect(outcome: Outcome, ...allow: Pattern[]): void {
    judge(this.talk, outcome, [rule(this.talk.requirement, ...allow)]);
  }

  judge(outcome: Outcome, rules?: readonly Rule[], as?: string): void {
    const { sent } = outcome;
    judge(this.talk, outcome, rules ?? this.talk.exam.material.rules(sent?.request, sent?.options.fault), as);
  }

  async expectServing(requirement = 'COM-SURVIVE', timeouts?: number): Promise<void> {
    this.talk.exam.lines.leaveIdle();
    this.forgetLine();
    this.record({ did: 'step', step: { expectServing: true } });
    await expectServing(this.talk, requirement, timeouts);
  }

  fail({ requirement = this.talk.requirement, lastStep, ...facts }: StatedFailure): never {
    if (lastStep) this.record({ did: 'step', step: lastStep });
    throw new Violation({ ...facts, requirement, signature: `${requirement} stated` });
  }

  skip(reason: string): never {
    throw new Skipped(reason);
  }

  pause(ms: number): Promise<void> {
    this.record({ did: 'step', step: { pause: Math.ceil(ms) } });
    return this.talk.exam.sleep(ms);
  }

  async crash(): Promise<void> {
    const { exam } = this.talk;
    if (!this.canCrash) this.skip('It has to kill the server. Let the kit start it: --start COMMAND.');
    this.record({ did: 'crash' });
    await exam.target.restart(() => exam.lines.resetAll());
    this.forgetLine();
    await expectServing(this.talk, 'COM-SURVIVE', TIMEOUTS_AFTER_START);
    this.finish(true);
  }

  shared<T>(make: () => T): T {
    const { shared } = this.talk.exam;
    if (!shared.has(make)) shared.set(make, make());
    return shared.get(make) as T;
  }

  /** Leaves the conversation's lines, but for one that the next case can use. */
  finish(keepOne: boolean): void {
    const { exam, lines } = this.talk;
    let kept = !keepOne || !exam.keepsConnections;
    for (const line of lines) {
      if (!kept && line.reusable) {
        exam.lines.keepIdle(line);
        kept = true;
      } else exam.lines.leave(line, line.isBacklogged ? 'reset' : 'fin');
    }
    lines.clear();
  }
}
