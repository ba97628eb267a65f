import { PreconditionFailure } from 'fast-check';
import type { Check } from '../../../checks/types.js';
import { COMMON } from '../../../spec/requirements.js';
import type { Attempt, AttemptOptions } from '../cases/attempt.js';
import { NO_INPUT, type TestCase } from '../cases/case-queue.js';
import { Excused, NotReady, Skipped, Spent, Violation } from '../cases/violation.js';
import type { RunContext } from '../state/context.js';
import { CaseState } from './case-state.js';
import { cleanUp, reset } from './housekeeping.js';
import { CasePeer } from './peer.js';
import { TIMEOUTS_AFTER_START } from './serving.js';

/** A case that meets `notReady` this often, on a server that is ready in between, gets that as its answer. */
const PLAYS_WHILE_NOT_READY = 2;

/** Holds one case's conversation. It tells what happened, and draws no conclusion. */
export async function playCase(
  run: RunContext,
  check: Check,
  testCase: TestCase = NO_INPUT,
  given?: Partial<AttemptOptions>,
): Promise<Attempt> {
  for (let plays = 0; ; plays++) {
    const state = new CaseState(run, check, plays < PLAYS_WHILE_NOT_READY ? given : { ...given, isReady: true });
    try {
      return await play(state, testCase);
    } catch (error) {
      if (!(error instanceof NotReady)) throw error;
      await signOfDeath(run, check, run.probe.isLearned ? undefined : TIMEOUTS_AFTER_START);
    } finally {
      if (state.cleanUps.length > 0) await cleanUp(state);
    }
  }
}

async function play(state: CaseState, testCase: TestCase): Promise<Attempt> {
  const { run, check } = state;
  const peer = new CasePeer(state);
  const { log, options } = state;
  const attempt = { check, testCase, options, log };
  const inFocus = (thrown?: Violation): Violation | undefined => {
    if (options.focus === undefined || thrown?.facts.down) return thrown ?? log.warnings[0];
    return log.warnings.find(({ facts }) => facts.requirement === options.focus);
  };
  try {
    if (run.prepared.manifest.reset && run.probe.isLearned) await reset(state, peer);
    await state
      .supervise(options.who ?? `The check ${check.id}`, (watch) => check.property.body(watch(peer), testCase.value))
      .catch((error: unknown) => {
        if (!(error instanceof Spent)) throw error;
        if (!log.journal.some(({ did }) => did === 'get')) throw new Skipped(error.message);
      });
    // Found out now, a death is blamed on the input that caused it.
    if (log.unanswered) await peer.expectServing();
    state.finish(!log.sawWrongAnswer);
    return { ...attempt, violation: inFocus() };
  } catch (error) {
    const ending = { unadmitted: state.isUnadmitted, connections: state.connections.length };
    const discarded = PreconditionFailure.isFailure(error);
    state.finish(discarded || error instanceof Skipped);
    if (error instanceof Violation) return { ...attempt, violation: inFocus(error), ...ending };
    if (error instanceof Excused)
      return { ...attempt, excused: error, violation: options.focus ? inFocus() : undefined };
    if (error instanceof Skipped) return { ...attempt, skipped: error };
    if (discarded) return { ...attempt, discarded };
    throw error;
  }
}

/** Undefined while the server serves. Otherwise what shows that it does not. */
export async function signOfDeath(run: RunContext, check: Check, timeouts?: number): Promise<Violation | undefined> {
  const state = new CaseState(run, check);
  try {
    await new CasePeer(state).expectServing(COMMON.survive, timeouts);
    state.finish(true);
  } catch (error) {
    state.finish(false);
    if (error instanceof Violation) return error.facts.down ? error : undefined;
    if (!(error instanceof Skipped)) throw error;
  }
  return undefined;
}
