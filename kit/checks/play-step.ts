// One step of a transcript, of a handshake, of a reset or of a feature.
import { isObject, pointerParts, showValue } from '../base/index.js';
import type { Outcome } from '../session/outcome.js';
import type { ConfiguredProtocol } from '../spec/configured-protocol.js';
import { fromHex, rawBytesOf } from '../spec/messages.js';
import { expressionOf, fillMessage, matches, type Pattern, type Scope } from '../spec/pattern/index.js';
import { flatSteps } from '../spec/steps.js';
import type { Step } from '../spec/types.js';
import { Payload } from '../wire/index.js';
import type { Link, Peer } from './peer.js';
import { CLOSED, IGNORED, type Rule, rule } from './rule.js';
import type { PreparedProtocol } from './types.js';

const STRAY_MS = 20;

/** Where a step is played, and what it breaks if it fails. */
export interface StepContext {
  readonly prepared: PreparedProtocol;
  readonly peer: Pick<Peer, 'judge' | 'pause' | 'skip' | 'latencyMs' | 'timeoutMs'>;
  readonly link: Link;
  readonly requirement: string;
  readonly scope: Scope;
  /** What each expected reply has to meet as well. */
  readonly shared?: readonly Rule[];
}

/** The steps that these options call for, with each group written out. */
export function stepsToPlay(steps: readonly Step[], scope: Scope): Step[] {
  return flatSteps(steps).filter((step) => step.if === undefined || expressionOf(step.if).evaluate(scope));
}

/** A message goes as it is written. Only what `$like` has filled in gets its operation's unique ending. */
export function uniqueIn(protocol: ConfiguredProtocol, template: unknown): string[] {
  if (!isObject(template) || typeof template.$like !== 'string') return [];
  const { unique = [] } = protocol.operation(template.$like);
  return unique.filter((at) => !((pointerParts(at)[0] ?? '') in template));
}

function send({ prepared, link, scope }: StepContext, templates: readonly unknown[]): Promise<void> {
  const messages = templates.map((template) => fillMessage(template, scope));
  return link.sendAll(messages, (at) => ({ keepId: true, asWritten: true, unique: uniqueIn(prepared, templates[at]) }));
}

async function expectAnyOrder({ peer, link, requirement, scope }: StepContext, patterns: readonly Pattern[]) {
  const waiting = [...patterns];
  while (waiting.length > 0) {
    const outcome = await link.receive();
    peer.judge(outcome, [rule(requirement, ...waiting)]);
    const at = outcome.kind === 'reply' ? waiting.findIndex((pattern) => matches(pattern, outcome.value, scope)) : 0;
    waiting.splice(Math.max(at, 0), 1);
  }
}

/** It listens first: a stray copy of the last reply could pass for the answer to the follow-up request. */
async function expectSilence({ peer, link, requirement }: StepContext, { or, waitMs }: Step): Promise<Outcome> {
  const orClose = or?.includes('close') ?? false;
  const early = await link.receive({ waitMs: waitMs ?? STRAY_MS + 1.5 * peer.latencyMs });
  if (early.kind !== 'timeout') peer.judge(early, [rule(requirement, IGNORED, ...(orClose ? [CLOSED] : []))]);
  else if (waitMs === undefined) await link.expectSilence({ requirement, orClose });
  return early;
}

async function expect({ peer, link, requirement, scope, shared = [] }: StepContext, step: Step): Promise<Outcome> {
  const { or, skipOn, waitMs } = step;
  const fits = (pattern: Pattern, value: unknown): boolean =>
    matches(pattern, value, { ...scope, variables: new Map(scope.variables) });
  const allow = [
    step.expect,
    ...(or?.includes('close') ? [CLOSED] : []),
    ...(or?.includes('silence') ? [IGNORED] : []),
  ];
  if (allow.includes(IGNORED) && waitMs === undefined && skipOn === undefined)
    return link.expectAnswer([rule(requirement, ...allow)]);
  const wanted = skipOn === undefined ? step.expect : { $oneOf: [step.expect, skipOn] };
  const listenMs = allow.includes(IGNORED) ? (waitMs ?? 150 + 4 * peer.latencyMs) : waitMs && waitMs + peer.timeoutMs;
  const outcome = await link.receive({ wanted, waitMs: listenMs });
  if (outcome.kind === 'timeout' && allow.includes(IGNORED)) return outcome;
  if (
    outcome.kind === 'reply' &&
    skipOn !== undefined &&
    fits(skipOn, outcome.value) &&
    !fits(step.expect, outcome.value)
  )
    peer.skip(`${step.note ?? 'The server declined, as it may.'} It answered ${showValue(outcome.value)}`);
  peer.judge(outcome, [...shared, rule(requirement, ...allow)]);
  return outcome;
}

/** The steps that no `or` can end the conversation at. */
async function act(context: StepContext, step: Step, isAnswered: boolean): Promise<void> {
  const { prepared, peer, link, requirement, scope } = context;
  const { waitMs } = step;
  const longerMs = waitMs && waitMs + peer.timeoutMs;
  const raw = rawBytesOf(step, scope, prepared.wire);
  if (raw) return link.write(raw, isAnswered ? 1 : 0);
  if ('send' in step) return send(context, [step.send]);
  if (step.sendAll) return send(context, step.sendAll);
  if (step.sendText !== undefined) return link.send(new Payload(step.sendText));
  if (step.expectAnyOrder) return expectAnyOrder(context, step.expectAnyOrder);
  if ('expectPush' in step) return link.expectPush(step.expectPush, requirement, longerMs);
  if ('expectNoPush' in step) return link.expectNoPush(step.expectNoPush, { requirement, waitMs });
  if ('expectOnePush' in step) return link.expectOnePush(step.expectOnePush, { requirement, waitMs });
  if (step.expectHex !== undefined) return link.expectBytes(fromHex(step.expectHex, scope), requirement);
  if (step.expectClose) return link.expectClose(requirement, longerMs);
  if (step.pause !== undefined) return peer.pause(step.pause);
  if (step.close) return link.leave(step.close);
}

/** Returns false if the server has closed the connection, as the step's `or` allows. `next` is the step after it. */
export async function playStep(given: StepContext, step: Step, next: Step | undefined): Promise<boolean> {
  const requirement = step.requirement ?? given.requirement;
  const context = { ...given, requirement };
  const orClose = step.or?.includes('close');
  let outcome: Outcome | undefined;
  if ('expect' in step) outcome = await expect(context, step);
  else if (step.expectSilence) outcome = await expectSilence(context, step);
  else if (step.startTls) outcome = await context.link.startTls({ requirement, orClose });
  else await act(context, step, next !== undefined && 'expect' in next);
  return !(orClose && outcome?.kind === 'closed');
}

/** Plays steps that all use one connection. */
export async function playSteps(context: StepContext, given: readonly Step[]): Promise<void> {
  const steps = stepsToPlay(given, context.scope);
  for (const [at, step] of steps.entries()) if (!(await playStep(context, step, steps[at + 1]))) return;
}
