import { showValue } from '../../../base/index.js';
import type { VerifyOptions } from '../../../checks/peer.js';
import { ANYTHING, CLOSED, FREE, IGNORED, type Rule } from '../../../checks/rule.js';
import type { PreparedProtocol } from '../../../checks/types.js';
import type { Outcome } from '../../../session/outcome.js';
import { hasIds } from '../../../spec/messages.js';
import { COMMON, keepsState } from '../../../spec/requirements.js';
import { describeOutcome, sortOf } from '../cases/outcome.js';
import { Violation } from '../cases/violation.js';
import type { Probe } from '../state/probe.js';
import type { CaseState } from './case-state.js';
import { Channel } from './channel.js';
import { belongsElsewhere, judge, wireRequirement } from './judge.js';

/** More answers than this to one request are a flood, whatever is free. */
const MOST_EXTRAS = 200;

interface FollowUp {
  /** What came before the answer to the follow-up request. */
  readonly before: Outcome[];
  /** What came in place of that answer, if it never came. */
  readonly instead?: Outcome;
  /** Absent if the kit could only listen. */
  readonly request?: unknown;
}

const isMessage = (outcome: Outcome): boolean =>
  outcome.kind === 'reply' || (outcome.kind === 'garbled' && outcome.payload !== undefined);

/**
 * Unless the server is known to pipeline, it gets time to deal with what was last sent. Otherwise the follow-up could
 * share a read with that, and the server be blamed for what it need not do, or what another check is about.
 */
async function awaitTurn(channel: Channel): Promise<Outcome | undefined> {
  const { run, log, options } = channel.state;
  if (!log.unanswered || run.capabilities.readsJoinedMessages) return undefined;
  const isPatient = options.patient || run.capabilities.needsItsTurn;
  const usualMs = run.capabilities.pipelines === false ? run.timing.quickTimeoutMs : run.timing.gapMs;
  const [outcome] = await channel.wait(isPatient ? options.timeoutMs : usualMs);
  if (outcome.kind !== 'timeout') return outcome;
  if (isPatient) run.capabilities.foundIgnoring();
  else log.noteHurry();
  return undefined;
}

/** None where the state is in doubt: the probe might land in the body of a message, or in a transaction. */
function probeOf({ state: { run }, session }: Channel): Probe | undefined {
  const probe = session.isSureOfState ? run.probe.in(session.state) : undefined;
  const isBroken =
    probe && probe !== run.probe && run.findings.isBroken(run.prepared.declared.requirementOf(probe.operation));
  return isBroken ? undefined : probe;
}

async function listen(channel: Channel, waitMs: number): Promise<Outcome | undefined> {
  const [outcome] = await channel.wait(waitMs);
  return outcome.kind === 'timeout' ? undefined : outcome;
}

/**
 * Sends the probe and reads up to its answer. Whatever was due before has to have come by then. With no probe, it
 * listens for `quietMs`.
 */
async function followUp(own: Channel, quietMs = own.state.run.timing.quietMs): Promise<FollowUp> {
  const { state, pooled } = own;
  const { clock } = state.run;
  const channel = new Channel(state, pooled);
  const early = await (probeOf(channel) ? awaitTurn(channel) : listen(channel, quietMs));
  // What has come may have settled the state.
  const probe = probeOf(channel);
  if (early && !isMessage(early)) {
    pooled.retire();
    return { before: [], instead: early, request: probe?.request };
  }
  if (!probe) {
    if (early) state.log.noteAnswer();
    return { before: early ? [early] : [] };
  }
  const request = (await channel.send([probe.request]))[0]?.request;
  const deadline = clock.now() + Math.max(channel.waitMs, own.graceMs + state.timeoutMs);
  const before = early ? [early] : [];
  channel.session.pending.clear();
  for (;;) {
    const [outcome] = await channel.wait(Math.max(0, deadline - clock.now()));
    if (probe.isAnswer(outcome, request)) {
      state.log.noteAnswer();
      pooled.noteWorking();
      return { before, request };
    }
    if (!isMessage(outcome) || before.length === MOST_EXTRAS) {
      pooled.retire();
      const instead = outcome.kind === 'timeout' ? { ...outcome, waitedMs: state.timeoutMs } : outcome;
      return { before, instead, request };
    }
    before.push(outcome);
  }
}

interface Demands {
  /** Who is blamed for more messages. Nobody, when any answer is free. */
  readonly extra?: string;
  readonly deaf: string;
  /** Who is blamed for a close. Nobody, when one is allowed. */
  readonly closed?: string;
}

function judgeFollowUp(state: CaseState, { before, instead, request }: FollowUp, demands: Demands): void {
  const [extra] = before;
  const goesOn = request === undefined ? 'silence' : `an answer to the next request, ${showValue(request)}`;
  const { prepared } = state.run;
  const last = before.at(-1);
  // A probe that is refused has been read in another state.
  if (prepared.machine && instead?.kind === 'timeout' && last?.kind === 'reply' && prepared.isError(last.value)) {
    complain(state, keepsState(prepared), goesOn, last);
    return;
  }
  if (extra && demands.extra)
    complain(state, demands.extra, request === undefined ? 'nothing more' : `nothing more before ${goesOn}`, extra);
  if (!instead) return;
  if (instead.kind !== 'closed') {
    const requirement = (instead.kind === 'garbled' && wireRequirement(state.run.prepared, instead)) || demands.deaf;
    complain(state, requirement, demands.closed ? goesOn : `${goesOn}, or a close`, instead);
  } else if (demands.closed) complain(state, demands.closed, goesOn, instead);
}

export function complain(state: CaseState, requirement: string, expected: string, outcome: Outcome): void {
  const signature = `${requirement} ${sortOf(outcome, state.run.prepared)}`;
  if (belongsElsewhere(state, requirement, signature)) return;
  const violation = new Violation({
    requirement,
    expected,
    actual: describeOutcome(outcome, state.run.prepared),
    signature,
    outcome,
  });
  if (state.run.prepared.isMust(requirement)) throw violation;
  state.log.warn(violation);
}

/** Proves that nothing is outstanding on the channel, and that it still works. */
export async function expectSilence(channel: Channel, demands: Demands): Promise<void> {
  channel.record({ did: 'step', step: { expectSilence: true, ...(!demands.closed && { or: ['close'] }) } });
  await proveSilence(channel, demands);
}

/** The same, with no entry in the journal. */
export async function proveSilence(channel: Channel, demands: Demands, quietMs?: number): Promise<void> {
  const { state } = channel;
  const { findings, capabilities } = state.run;
  const knownDeaf = findings.isBroken(demands.deaf) && !state.check.requirements.includes(demands.deaf);
  if (!capabilities.keepsConnections || knownDeaf) channel.pooled.retire();
  else judgeFollowUp(state, await followUp(channel, quietMs), demands);
}

/** Whether the last request is a valid one, in a state that does not allow it. */
function isMisplaced({ state, lastSent }: Channel): boolean {
  if (lastSent?.state === undefined || lastSent.options.fault) return false;
  const view = state.run.prepared.in(lastSent.state);
  const operation = view.operationOf(lastSent.request);
  return operation !== undefined && !view.allows(operation);
}

/** Waits for the answer to what was last sent, judges it, and after bad input sees that the server goes on. */
export async function expectAnswer(channel: Channel, given: readonly Rule[], options: VerifyOptions): Promise<Outcome> {
  const { state } = channel;
  const { prepared, capabilities, timing } = state.run;
  const free = given.some(({ requirement }) => requirement === FREE.requirement);
  // A server may well repeat bad bytes in its answer to them, unless that has to be JSON.
  const rules = free && !prepared.isJson ? given.map((each) => (each === FREE ? ANYTHING : each)) : given;
  const binding = rules.filter(({ when, requirement }) => when === undefined && prepared.isMust(requirement));
  const silent = rules.find(({ allow }) => allow.includes(IGNORED));
  if (silent && binding.every(({ allow }) => allow.includes(IGNORED)) && capabilities.keepsConnections) {
    // Where the request has changed the state against the rules, a probe would only blur its answer.
    const listenMs = probeOf(channel) ? timing.gapMs : timing.quietMs;
    const early = isMisplaced(channel) ? await channel.receive({ waitMs: listenMs }) : undefined;
    if (early && early.kind !== 'timeout') {
      judge(state, early, rules);
      return early;
    }
    return answerOrSilence(channel, { ...options, rules, free, silent });
  }
  const mayStaySilent = silent !== undefined && !capabilities.keepsConnections;
  const received = await channel.receive({ waitMs: mayStaySilent ? timing.quietMs : options.waitMs });
  const outcome: Outcome =
    mayStaySilent && received.kind === 'timeout' ? { kind: 'ignored', sent: received.sent } : received;
  judge(state, outcome, rules);
  if (options.fault && outcome.kind === 'reply') {
    const closed = forbidsClose(prepared, outcome);
    await expectSilence(channel, { extra: COMMON.noExtra, deaf: COMMON.notDeaf, closed });
  }
  return outcome;
}

/** The requirement that a close after this answer to bad input breaks, if any. */
function forbidsClose(prepared: PreparedProtocol, outcome: Outcome): string | undefined {
  return outcome.kind === 'reply' && prepared.isError(outcome.value) ? prepared.manifest.staysOpen : undefined;
}

type MaySkip = VerifyOptions & { readonly rules: readonly Rule[]; readonly free: boolean; readonly silent: Rule };

async function answerOrSilence(channel: Channel, { rules, fault, lingerMs, free, silent }: MaySkip): Promise<Outcome> {
  const { state } = channel;
  const { prepared, timing, admission } = state.run;
  const sent = channel.session.pending.all.at(-1);
  const followed = await followUp(channel, isMisplaced(channel) ? 0 : undefined);
  const { before, instead } = followed;
  const mindsAnAnswer = rules.some(({ requirement }) => requirement !== FREE.requirement);
  if (before.length === 0 && !instead && mindsAnAnswer) {
    // Unordered replies can be late, and in order the answer can have been taken for the follow-up's.
    const [late] = await channel.wait(lingerMs ?? timing.lingerMs);
    if (late.kind !== 'timeout' && late.kind !== 'closed') before.push(late);
  }
  // A late answer may be on its way. Where connections are rationed, one that has had its answer is worth that risk.
  const isSpared = admission.isLimited && before.length > 0;
  if ((hasIds(prepared.manifest) || free) && !isSpared) channel.pooled.retire();
  const closedInstead = before.length === 0 && instead?.kind === 'closed' ? instead : undefined;
  const outcome: Outcome = { ...(before.shift() ?? closedInstead ?? { kind: 'ignored' }), sent };
  channel.record({ did: 'get', outcome, maySkip: true });
  if (!instead || outcome.kind !== 'ignored') judge(state, outcome, rules);
  if (closedInstead) return outcome;
  const { requirement, allow } = silent;
  const closed = allow.includes(CLOSED) ? forbidsClose(prepared, outcome) : requirement;
  const deaf = fault && prepared.isMust(requirement) ? COMMON.notDeaf : requirement;
  judgeFollowUp(state, followed, { extra: free ? undefined : COMMON.noExtra, deaf, closed });
  return outcome;
}
