import type { Outcome } from '../../../checks/peer.js';
import { CLOSED, IGNORED, type Rule, UNREADABLE } from '../../../checks/rule.js';
import { explainMismatch, matches, resolvePattern, type Scope } from '../../../spec/pattern/index.js';
import { decodeText } from '../../../wire/index.js';
import type { Talk } from '../cases/case-state.js';
import { describeAllowed, describeOutcome, sortOf } from '../cases/outcome.js';
import { Excused, Violation } from '../cases/violation.js';

export function meets(rule: Rule, outcome: Outcome, scope: Scope): boolean {
  if (rule.when !== undefined && !(outcome.kind === 'reply' && matches(rule.when, outcome.value, scope))) return true;
  switch (outcome.kind) {
    case 'reply':
      return rule.allow.some((pattern) => matches(pattern, outcome.value, scope));
    case 'ignored':
      return rule.allow.includes(IGNORED);
    case 'closed':
      return rule.allow.includes(CLOSED);
    case 'garbled':
      return outcome.payload !== undefined && rule.allow.includes(UNREADABLE);
    case 'timeout':
      return false;
  }
}

/**
 * Throws for a broken MUST. A broken SHOULD is only noted, so that it hides no MUST behind it,
 * unless the conversation cannot go on.
 */
export function judge(talk: Talk, outcome: Outcome, rules: readonly Rule[], as = outcome.sent?.options.as): void {
  const { exam } = talk;
  const scope = { schemas: exam.material.protocol.schemas, request: outcome.sent?.request, variables: talk.variables };
  let broken: Rule[] | undefined;
  for (const rule of rules) if (!meets(rule, outcome, scope)) broken = [...(broken ?? []), rule];
  if (!broken) return;
  const canGoOn = outcome.kind === 'reply' || outcome.kind === 'ignored';
  const isMust = (rule: Rule): number => Number(exam.levelOf(rule.requirement) === 'MUST');
  for (const rule of broken.sort((left, right) => isMust(right) - isMust(left))) {
    const own = (isMust(rule) && wireRequirement(talk, outcome)) || rule.requirement;
    const signature = `${own} ${sortOf(outcome, exam.material)}`;
    // A message that arrives in parts has to fare as it does whole, also where success is a SHOULD.
    const promoted = as === 'COM-SPLIT' && !isMust(rule);
    const varied = as !== undefined && (isMust(rule) || promoted);
    if (varied ? exam.probe.flaws.has(signature) : belongsElsewhere(talk, own, signature)) {
      if (canGoOn) continue;
      throw new Excused(own);
    }
    const allow = rule.allow.map((pattern) => resolvePattern(pattern, scope));
    const replies = allow.filter((pattern) => typeof pattern !== 'symbol');
    const why = outcome.kind === 'reply' && replies.length === 1 && explainMismatch(replies[0], outcome.value, scope);
    const violation = new Violation({
      requirement: varied ? as : own,
      expected: describeAllowed(allow),
      actual: describeOutcome(outcome) + (why ? `\n${why}` : ''),
      signature,
      outcome,
      allow,
      promoted,
      ...(varied && outcome.sent && { control: { request: outcome.sent.options.plain?.() ?? outcome.sent.request } }),
    });
    if (!canGoOn || exam.levelOf(violation.facts.requirement) === 'MUST') throw violation;
    talk.warning ??= violation;
  }
}

/** One defect is for the checks about it: others look past it once it is reported, or about to be. */
export function belongsElsewhere({ exam, check, muted }: Talk, requirement: string, signature: string): boolean {
  if (muted.has(requirement)) return true;
  if (check.requirements.includes(requirement)) return false;
  return exam.signatures.has(signature) || (exam.levelOf(requirement) === 'SHOULD' && exam.upcoming.has(requirement));
}

/** What bytes break that are no message at all. */
export function wireRequirement({ exam }: Talk, outcome: Outcome): string | undefined {
  if (outcome.kind === 'closed' || outcome.kind === 'timeout') {
    return outcome.unfinished.length > 0 ? 'COM-FRAME' : undefined;
  }
  if (outcome.kind !== 'garbled') return undefined;
  const { codec, transform } = exam.material.wire.server;
  if (!outcome.payload || codec.name !== 'json' || !exam.applies('COM-JSON-VALID')) return 'COM-FRAME';
  try {
    const plain =
      transform && outcome.bytes.includes(outcome.payload) ? transform.undo(outcome.payload) : outcome.payload;
    decodeText(plain, codec.charset ?? 'utf-8');
    return 'COM-JSON-VALID';
  } catch {
    return 'COM-FRAME';
  }
}
