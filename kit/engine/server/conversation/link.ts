import { showBytes } from '../../../base/show.js';
import type { Link, Outcome, SendOptions, VerifyOptions } from '../../../checks/peer.js';
import { CLOSED, IGNORED, type Rule, rule } from '../../../checks/rule.js';
import { nextOutcome, toOutcome } from '../../../session/session.js';
import { matches, type Pattern } from '../../../spec/pattern/index.js';
import { describeOutcome } from '../cases/outcome.js';
import { Violation } from '../cases/violation.js';
import { Channel } from './channel.js';
import { expectAnswer, expectSilence } from './follow-up.js';
import { judge } from './judge.js';

const NO_OPTIONS: VerifyOptions = {};

/** A channel that also judges. */
export class JudgingLink extends Channel implements Link {
  async verify(request: unknown, options: VerifyOptions = NO_OPTIONS): Promise<Outcome> {
    const { material, ids } = this.talk.exam;
    const stamped = ids.stamp(request, options);
    const kept = stamped === request ? options : { ...options, keepId: true };
    const rules = options.rules ?? material.rules(stamped, options.fault);
    if (options.fault || rules.some(({ allow }) => allow.includes(IGNORED))) {
      await this.send(stamped, kept);
      return expectAnswer(this, rules, options);
    }
    const outcome = await this.ask(stamped, kept);
    judge(this.talk, outcome, rules);
    return outcome;
  }

  async verifyAll(requests: readonly unknown[], options?: SendOptions): Promise<void> {
    const outcomes = await this.askAll(requests, options);
    // A wrong reply may be a known defect, and must not hide that another never came.
    for (const outcome of [outcomes.find(({ kind }) => kind !== 'reply') ?? [], outcomes].flat()) {
      judge(this.talk, outcome, this.talk.exam.material.rules(outcome.sent?.request));
    }
  }

  expectAnswer(rules: readonly Rule[], options: VerifyOptions = NO_OPTIONS): Promise<Outcome> {
    return expectAnswer(this, rules, options);
  }

  expectSilence({ requirement = this.talk.requirement, orClose = false } = {}): Promise<void> {
    return expectSilence(this, { extra: requirement, deaf: requirement, closed: orClose ? undefined : requirement });
  }

  async expectClose(requirement = this.talk.requirement): Promise<void> {
    judge(this.talk, await this.receive(), [rule(requirement, CLOSED)]);
  }

  async expectPush(pattern: Pattern, requirement = this.talk.requirement): Promise<void> {
    const line = await this.line();
    const scope = { schemas: this.talk.exam.material.protocol.schemas, variables: this.talk.variables };
    this.record({ did: 'step', step: { expectPush: pattern } });
    const at = line.pushes.findIndex((push) => matches(pattern, push, scope));
    if (at >= 0) line.pushes.splice(at, 1);
    else
      judge(this.talk, await nextOutcome(this.talk, line, this.waitMs(line), { push: pattern }), [
        rule(requirement, pattern),
      ]);
  }

  async expectBytes(bytes: Buffer, requirement = this.talk.requirement): Promise<void> {
    const line = await this.line();
    const waitMs = this.waitMs(line);
    line.pending = [];
    this.record({ did: 'step', step: { expectHex: bytes.toString('hex') } });
    const got = await line.connection.receiveBytes(bytes.length, performance.now() + waitMs);
    if (Buffer.isBuffer(got) && got.equals(bytes)) return;
    const outcome = Buffer.isBuffer(got)
      ? ({ kind: 'reply', value: null, bytes: got } as const)
      : toOutcome(got, waitMs);
    const actual = Buffer.isBuffer(got) ? `the bytes ${showBytes(got)}` : describeOutcome(outcome);
    throw new Violation({
      requirement,
      expected: `the bytes ${showBytes(bytes)}`,
      actual,
      signature: `${requirement} bytes`,
      outcome,
    });
  }
}
