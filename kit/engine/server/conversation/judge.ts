import { catching } from '../../../base/index.js';
import type { Rule } from '../../../checks/rule.js';
import type { PreparedProtocol } from '../../../checks/types.js';
import type { Outcome, Reply } from '../../../session/outcome.js';
import { explainMismatch, mismatchedPlaces, resolvePattern } from '../../../spec/pattern/index.js';
import { COMMON } from '../../../spec/requirements.js';
import { capabilitiesOf } from '../../../wire/codecs/capabilities.js';
import { decodeText, WireError } from '../../../wire/index.js';
import { describeAllowed, describeOutcome, meets, sortOf } from '../cases/outcome.js';
import { Excused, Skipped, Violation } from '../cases/violation.js';
import type { CaseState } from './case-state.js';

/**
 * Throws for a broken MUST. A broken SHOULD is only noted, so that it hides no MUST behind it,
 * unless the conversation cannot go on.
 */
export function judge(state: CaseState, outcome: Outcome, rules: readonly Rule[], as = outcome.sent?.options.as): void {
  const { prepared, probe } = state.run;
  const scope = state.scope(outcome.sent?.request);
  const broken = rules.filter((rule) => !meets(rule, outcome, scope));
  // TLS 1.2 tells a server to drop what it has not sent, and most libraries do so under 1.3 as well.
  if (broken.length > 0 && outcome.kind === 'closed' && outcome.endsTls)
    throw new Skipped('Over TLS a server may take a half-close for the end of the connection, and this one does.');
  const canGoOn = outcome.kind === 'reply' || outcome.kind === 'ignored';
  const isMust = (rule: Rule): number => Number(prepared.isMust(rule.requirement));
  for (const rule of broken.sort((left, right) => isMust(right) - isMust(left))) {
    const own = (isMust(rule) && wireRequirement(prepared, outcome)) || rule.requirement;
    const signature = `${own} ${sortOf(outcome, prepared)}`;
    if (isMust(rule) && !probe.hasFlaw(signature)) state.log.noteWrongAnswer();
    // A message that arrives in parts has to fare as it does whole, also where success is a SHOULD.
    const promoted = as === COMMON.split && !isMust(rule);
    const varied = as !== undefined && (isMust(rule) || promoted);
    if (varied ? probe.hasFlaw(signature) : belongsElsewhere(state, own, signature)) {
      if (canGoOn) continue;
      throw new Excused(own);
    }
    const allow = rule.allow.map((pattern) => resolvePattern(pattern, scope));
    const replies = allow.filter((pattern) => typeof pattern !== 'symbol');
    const isComparable = outcome.kind === 'reply' && replies.length === 1;
    const why = isComparable && explainReply(prepared, outcome, explainMismatch(replies[0], outcome.value, scope));
    const violation = new Violation({
      requirement: varied ? as : own,
      expected: describeAllowed(allow),
      actual: describeOutcome(outcome, prepared) + (why ? `\n${why}` : ''),
      signature,
      outcome,
      allow,
      places: isComparable ? mismatchedPlaces(replies[0], outcome.value, scope) : undefined,
      promoted,
      ...(varied && outcome.sent?.options.defect && { defect: outcome.sent.options.defect }),
      ...(varied &&
        outcome.sent && {
          control: { request: outcome.sent.options.plain?.() ?? outcome.sent.request, state: outcome.sent.state },
        }),
    });
    if (!canGoOn || prepared.isMust(violation.facts.requirement)) throw violation;
    state.log.warn(violation);
  }
}

/** A refusal lacks the members of a success, and the other way round. To name the first of those would mislead. */
function explainReply(prepared: PreparedProtocol, { value, sent }: Reply, mismatch?: string): string | undefined {
  const telling = mismatch?.endsWith(' is missing') ? undefined : mismatch;
  if (!sent) return mismatch;
  const view = prepared.in(sent.state);
  const isValid = !sent.options.fault && view.operationOf(sent.request) !== undefined;
  if (view.isError(value))
    return isValid ? ['the server refused the request', telling].filter(Boolean).join(': ') : mismatch;
  const isSuccess = Object.values(view.manifest.operations).some(({ reply }) => view.fits(reply, value));
  return sent.options.fault && isSuccess ? (telling ?? 'the server did not refuse the request') : mismatch;
}

/** One defect is for the checks about it: others look past it once it is reported, or about to be. */
export function belongsElsewhere({ run, check, log }: CaseState, requirement: string, signature: string): boolean {
  if (check.requirements.includes(requirement)) return false;
  if (run.findings.isReported(signature)) return true;
  const isUpcomingShould = !run.prepared.isMust(requirement) && run.findings.isUpcoming(requirement);
  if (isUpcomingShould) log.noteLookingPast();
  return isUpcomingShould;
}

/** What bytes break that are no message at all. */
export function wireRequirement(prepared: PreparedProtocol, outcome: Outcome): string | undefined {
  if (outcome.kind === 'closed' || outcome.kind === 'timeout') {
    return outcome.unfinished.length > 0 ? COMMON.frame : undefined;
  }
  if (outcome.kind !== 'garbled') return undefined;
  const { codec, transform } = prepared.wire.server;
  if (!outcome.payload || !capabilitiesOf(codec).json || !prepared.binds(COMMON.jsonValid)) return COMMON.frame;
  const { bytes, payload } = outcome;
  const plain = (): Buffer => (transform && bytes.includes(payload) ? transform.undo(payload) : payload);
  const isText = catching(WireError, () => decodeText(plain(), codec.charset)) !== undefined;
  return isText ? COMMON.jsonValid : COMMON.frame;
}
