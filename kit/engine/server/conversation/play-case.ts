import { PreconditionFailure } from 'fast-check';
import type { Check } from '../../../checks/types.js';
import { COMMON } from '../../../spec/requirements.js';
import type { Attempt, AttemptOptions } from '../cases/attempt.js';
import { NO_INPUT, type TestCase } from '../cases/case-queue.js';
import { Excused, Skipped, Violation } from '../cases/violation.js';
import type { RunContext } from '../state/context.js';
import { CaseState } from './case-state.js';
import { CasePeer } from './peer.js';

/** Holds one case's conversation. It tells what happened, and draws no conclusion. */
export async function playCase(
  run: RunContext,
  check: Check,
  testCase: TestCase = NO_INPUT,
  given?: Partial<AttemptOptions>,
): Promise<Attempt> {
  const state = new CaseState(run, check, given);
  const peer = new CasePeer(state);
  const { log, options } = state;
  const attempt = { check, testCase, options, log };
  const inFocus = (thrown?: Violation): Violation | undefined => {
    if (options.focus === undefined || thrown?.facts.down) return thrown ?? log.warnings[0];
    return log.warnings.find(({ facts }) => facts.requirement === options.focus);
  };
  try {
    await state.supervise(options.who ?? `The check ${check.id}`, (watch) =>
      check.property.body(watch(peer), testCase.value),
    );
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
