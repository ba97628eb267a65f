// What the engine says on a connection before a case has it. None of it is in the case's journal.
import { showValue, UsageError } from '../../../base/index.js';
import { playSteps, type StepContext } from '../../../checks/play-step.js';
import { requestFor } from '../../../checks/routes.js';
import type { Rule } from '../../../checks/rule.js';
import type { PreparedProtocol } from '../../../checks/types.js';
import type { Outcome } from '../../../session/outcome.js';
import type { Transition } from '../../../spec/machine.js';
import { afterHandshake } from '../../../spec/opening.js';
import { howToGive } from '../../../spec/options.js';
import { MissingOption } from '../../../spec/pattern/index.js';
import { COMMON } from '../../../spec/requirements.js';
import { flatSteps, optionsReadBy } from '../../../spec/steps.js';
import type { Step } from '../../../spec/types.js';
import { WireError } from '../../../wire/index.js';
import { describeSent } from '../cases/journal.js';
import { Excused, Skipped, Violation } from '../cases/violation.js';
import type { PooledConnection } from '../state/pooled-connection.js';
import type { CaseState } from './case-state.js';
import { Channel } from './channel.js';
import { judge } from './judge.js';
import { CaseLink } from './link.js';

/** Gives a violation the input that the journal lacks, and says `where` that was sent. */
async function naming(where: string, channel: Channel, play: () => Promise<unknown>, steps?: Step[]): Promise<void> {
  try {
    await play();
  } catch (error) {
    if (!(error instanceof Violation) || error.facts.down) throw error;
    const { lastSent, state } = channel;
    // Every later case would meet it on its way, and it is not about them.
    if (state.run.findings.isReported(error.facts.signature)) throw new Excused(error.facts.requirement);
    const input = [lastSent && describeSent(lastSent, state.run.prepared), `(${where})`].filter(Boolean).join('\n');
    throw new Violation({ ...error.facts, input, ...(steps && { steps }) });
  }
}

/** A server may turn a client down. At the first contact that leaves nothing to test, and later it is a limit or a fault. */
export function declined(state: CaseState, what: string, reason: string): never {
  const { probe, prepared } = state.run;
  if (probe.isLearned) {
    const outcome = { kind: 'closed', reset: false, unfinished: Buffer.alloc(0), unheard: true } as const;
    const expected = `the ${what} succeeds, as it did before`;
    throw new Violation({
      requirement: COMMON.answer,
      expected,
      actual: reason,
      signature: `${COMMON.answer} declined`,
      outcome,
    });
  }
  const options = what === 'handshake' ? optionsReadBy(prepared.manifest.handshake) : [];
  const hint = options.length > 0 ? `\nIt reads these options: ${options.join(', ')}.` : '';
  throw new UsageError(`The ${what} did not succeed, so nothing can be tested. ${reason}${hint}`);
}

/** A reply that its step takes and its operation does not would leave the kit in one state, and the server in another. */
function rulesOfMove(prepared: PreparedProtocol, outcome: Outcome): readonly Rule[] {
  const { request, state } = outcome.sent ?? {};
  const view = prepared.in(state);
  const name = view.operationOf(request);
  const isMove = outcome.kind === 'reply' && name !== undefined && view.allows(name) && view.mayMove(name);
  return isMove && !view.isError(outcome.value) ? view.declared.forOperation(name, false) : [];
}

/** A server would rightly refuse such a handshake. */
function refuseUnfitOptions(prepared: PreparedProtocol): void {
  const [name] = afterHandshake(prepared.in(prepared.machine?.initial)).unfit;
  if (name === undefined) return;
  throw new UsageError(
    name in prepared.options
      ? `The option ${name} has a value that the handshake's request cannot hold.`
      : `The handshake needs ${howToGive(prepared.manifest, name)}.`,
  );
}

/** Plays the manifest's handshake or reset. What a handshake captures is the connection's. */
export async function playOwnSteps(
  outer: CaseState,
  pooled: PooledConnection,
  what: 'handshake' | 'reset',
): Promise<void> {
  const { prepared, probe, timing, sleep } = outer.run;
  const state = outer.withOwnVariables(pooled.variables);
  const channel = new Channel(state, pooled);
  const hadWrongAnswer = state.log.sawWrongAnswer;
  const peer: StepContext['peer'] = {
    judge(outcome, rules = []) {
      judge(state, outcome, [...rules, ...rulesOfMove(prepared, outcome)]);
      // The answer is wrong in a way that has been reported, and the case cannot build on these steps.
      if (state.log.sawWrongAnswer && !hadWrongAnswer) throw new Excused(rules.at(-1)?.requirement ?? COMMON.answer);
    },
    pause: sleep,
    skip: (reason) => declined(state, what, reason),
    latencyMs: timing.latencyMs,
    timeoutMs: state.timeoutMs,
  };
  const link = new CaseLink(state, channel);
  const context = { prepared, peer, link, requirement: COMMON.answer, scope: state.scope() };
  if (what === 'handshake' && !probe.isLearned) refuseUnfitOptions(prepared);
  // A server may take seconds to turn a password down, and the first handshake should hear it say so.
  const patience = (step: Step): Step =>
    'skipOn' in step && !probe.isLearned ? { waitMs: 2 * state.timeoutMs, ...step } : step;
  const steps = flatSteps(prepared.manifest[what] ?? []).map(patience);
  try {
    await naming(`in the ${what}`, channel, () => playSteps(context, steps), [{ expectServing: true }]);
  } catch (error) {
    if (error instanceof WireError) declined(state, what, `A message of it cannot be sent: ${error.message}.`);
    throw error instanceof MissingOption ? new UsageError(`The ${what} needs --option ${error.option}=VALUE.`) : error;
  }
  for (const [name, value] of what === 'handshake' ? state.variables : []) pooled.variables.set(name, value);
}

/** Sends the requests that lead to a state, and judges each answer. */
export async function followRoute(
  state: CaseState,
  pooled: PooledConnection,
  hops: readonly Transition[],
): Promise<void> {
  const { prepared } = state.run;
  const channel = new Channel(state, pooled);
  const link = new CaseLink(state, channel);
  const goal = hops.at(-1)?.to;
  const take = async (hop: Transition): Promise<void> => {
    const request = requestFor(prepared, hop);
    if (request === undefined) throw new Skipped(`The kit can make no request that leads to the state ${hop.to}.`);
    const outcome = await link.verify(request);
    if (pooled.session.isSureOfState && pooled.session.state === hop.to) return;
    if (state.log.sawWrongAnswer) throw new Excused(prepared.declared.requirementOf(hop.operation));
    const answer = outcome.kind === 'reply' ? `: ${showValue(outcome.value)}` : '.';
    throw new Skipped(`The state ${goal} is out of reach, since the server declined ${hop.operation}${answer}`);
  };
  for (const hop of hops) await naming(`on the way to the state ${goal}`, channel, () => take(hop));
}
