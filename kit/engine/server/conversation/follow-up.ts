import { showValue } from '../../../base/show.js';
import type { Outcome, VerifyOptions } from '../../../checks/peer.js';
import { ANY_REPLY, CLOSED, FREE, IGNORED, type Rule, rule, UNREADABLE } from '../../../checks/rule.js';
import { nextOutcome } from '../../../session/session.js';
import type { Talk } from '../cases/case-state.js';
import { describeOutcome, sortOf } from '../cases/outcome.js';
import { Violation } from '../cases/violation.js';
import type { Line } from '../state/pooled-connection.js';
import { Channel } from './channel.js';
import { belongsElsewhere, judge, wireRequirement } from './judge.js';

/** More answers than this to one request are a flood, whatever is free. */
const MOST_EXTRAS = 200;

interface FollowUp {
  /** What came before the answer to the follow-up request. */
  readonly before: Outcome[];
  /** What came in place of that answer, if it never came. */
  readonly instead?: Outcome;
  readonly request: unknown;
}

/** Sends the probe and reads up to its answer. Whatever was due before has to have come by then. */
async function followUp(talk: Talk, line: Line): Promise<FollowUp> {
  const { probe } = talk.exam;
  const channel = new Channel(talk, 0, line);
  const [sent] = await channel.sendAll([probe.request], {});
  const deadline = performance.now() + channel.waitMs(line);
  const before: Outcome[] = [];
  line.pending = [];
  for (;;) {
    const outcome = await nextOutcome(talk, line, Math.max(0, deadline - performance.now()));
    if (probe.isAnswer(outcome, sent?.request)) {
      talk.unproven = false;
      line.refused = false;
      return { before, request: sent?.request };
    }
    const isMessage = outcome.kind === 'reply' || (outcome.kind === 'garbled' && outcome.payload !== undefined);
    if (!isMessage || before.length === MOST_EXTRAS) {
      line.spoiled = true;
      const instead = outcome.kind === 'timeout' ? { ...outcome, waitedMs: talk.timeoutMs } : outcome;
      return { before, instead, request: sent?.request };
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

function judgeFollowUp(talk: Talk, { before, instead, request }: FollowUp, demands: Demands): void {
  const [extra] = before;
  const goesOn = `an answer to the next request, ${showValue(request)}`;
  if (extra && demands.extra) complain(talk, demands.extra, `nothing more before ${goesOn}`, extra);
  if (!instead) return;
  if (instead.kind !== 'closed') {
    const requirement = (instead.kind === 'garbled' && wireRequirement(talk, instead)) || demands.deaf;
    complain(talk, requirement, demands.closed ? goesOn : `${goesOn}, or a close`, instead);
  } else if (demands.closed) complain(talk, demands.closed, goesOn, instead);
}

function complain(talk: Talk, requirement: string, expected: string, outcome: Outcome): void {
  const signature = `${requirement} ${sortOf(outcome, talk.exam.material)}`;
  if (belongsElsewhere(talk, requirement, signature)) return;
  const violation = new Violation({ requirement, expected, actual: describeOutcome(outcome), signature, outcome });
  if (talk.exam.levelOf(requirement) === 'MUST') throw violation;
  talk.warning ??= violation;
}

/** Proves that nothing is outstanding on the channel, and that it still works. */
export async function expectSilence(channel: Channel, demands: Demands): Promise<void> {
  const { talk } = channel;
  const line = await channel.line();
  channel.record({ did: 'step', step: { expectSilence: true, ...(!demands.closed && { or: ['close'] }) } });
  const knownDeaf = talk.exam.broken.has(demands.deaf) && !talk.check.requirements.includes(demands.deaf);
  if (!talk.exam.keepsConnections || knownDeaf) line.spoiled = true;
  else judgeFollowUp(talk, await followUp(talk, line), demands);
}

/** Waits for the answer to what was last sent, judges it, and after bad input sees that the server goes on. */
export async function expectAnswer(channel: Channel, given: readonly Rule[], options: VerifyOptions): Promise<Outcome> {
  const { talk } = channel;
  const { material } = talk.exam;
  const free = given.some(({ requirement }) => requirement === FREE.requirement);
  // A server may well repeat bad bytes in its answer to them, unless that has to be JSON.
  const rules = free && !material.isJson ? given.map(allowUnreadable) : given;
  const binding = rules.filter(
    ({ when, requirement }) => when === undefined && talk.exam.levelOf(requirement) === 'MUST',
  );
  const silent = rules.find(({ allow }) => allow.includes(IGNORED));
  if (silent && binding.every(({ allow }) => allow.includes(IGNORED)) && talk.exam.keepsConnections) {
    return answerOrSilence(channel, rules, { ...options, free, silent });
  }
  const mayStaySilent = silent !== undefined && !talk.exam.keepsConnections;
  const received = await channel.receive({ waitMs: mayStaySilent ? talk.exam.pace.quietMs : options.waitMs });
  const outcome: Outcome =
    mayStaySilent && received.kind === 'timeout' ? { kind: 'ignored', sent: received.sent } : received;
  judge(talk, outcome, rules);
  if (options.fault && outcome.kind === 'reply') {
    await expectSilence(channel, { extra: 'COM-NO-EXTRA', deaf: 'COM-NOT-DEAF', closed: forbidsClose(talk, outcome) });
  }
  return outcome;
}

/** The requirement that a close after this answer to bad input breaks, if any. */
function forbidsClose({ exam: { material } }: Talk, outcome: Outcome): string | undefined {
  return outcome.kind === 'reply' && material.isError(outcome.value) ? material.manifest.staysOpen : undefined;
}

function allowUnreadable(given: Rule): Rule {
  return given === FREE ? rule(FREE.requirement, ANY_REPLY, IGNORED, CLOSED, UNREADABLE) : given;
}

async function answerOrSilence(
  channel: Channel,
  rules: readonly Rule[],
  { fault, lingerMs, free, silent }: VerifyOptions & { free: boolean; silent: Rule },
): Promise<Outcome> {
  const { talk } = channel;
  const { exam } = talk;
  const line = await channel.line();
  const sent = line.pending.at(-1);
  // Otherwise the follow-up could share a read with the request, and a server that minds that be blamed here.
  if (!exam.passed.has('COM-JOINED')) await exam.sleep(exam.pace.gapMs);
  const followed = await followUp(talk, line);
  const { before, instead } = followed;
  const mindsAnAnswer = rules.some(({ requirement }) => requirement !== FREE.requirement);
  if (before.length === 0 && !instead && mindsAnAnswer) {
    // Unordered replies can be late, and in order the answer can have been taken for the follow-up's.
    const late = await nextOutcome(talk, line, lingerMs ?? exam.pace.lingerMs);
    if (late.kind !== 'timeout' && late.kind !== 'closed') before.push(late);
  }
  line.spoiled ||= exam.material.manifest.ids !== undefined || free;
  const closedInstead = before.length === 0 && instead?.kind === 'closed' ? instead : undefined;
  const outcome: Outcome = { ...(before.shift() ?? closedInstead ?? { kind: 'ignored' }), sent };
  channel.record({ did: 'get', outcome, maySkip: true });
  if (!instead || outcome.kind !== 'ignored') judge(talk, outcome, rules);
  if (closedInstead) return outcome;
  const { requirement, allow } = silent;
  const closed = allow.includes(CLOSED) ? forbidsClose(talk, outcome) : requirement;
  const deaf = fault && exam.levelOf(requirement) === 'MUST' ? 'COM-NOT-DEAF' : requirement;
  judgeFollowUp(talk, followed, { extra: free ? undefined : 'COM-NO-EXTRA', deaf, closed });
  return outcome;
}
