import { getOrAdd, identity, UsageError } from '../../base/index.js';

/** What a correct server does with one operation at a time. */
export interface HistoryModel<State = unknown, Input = unknown, Output = unknown> {
  /** The first state, a JSON value. */
  readonly initial: State;
  /**
   * The next state, or undefined if that output is impossible. It must change nothing. An operation whose answer is not
   * known comes with no output, and any is then possible.
   */
  step(state: State, input: Input, output: Output | undefined): State | undefined;
  /** Operations with different keys are independent, and each key has a state of its own. */
  key?(input: Input): unknown;
}

/** One that got no answer has no `output` and no `end`: it may have happened at any later time, or never. */
export interface HistoryOperation<Input = unknown, Output = unknown> {
  readonly input: Input;
  readonly output?: Output | undefined;
  readonly start: number;
  readonly end?: number | undefined;
}

/** The operations of each key. Throws `UsageError` for a history whose times make no sense. */
export function byKey<Operation extends HistoryOperation>(
  model: HistoryModel,
  history: readonly Operation[],
): Operation[][] {
  if (typeof model?.step !== 'function' || model.initial === undefined)
    throw new UsageError('The model of a history needs "initial", a JSON value, and "step", a function.');
  const parts = new Map<string | undefined, Operation[]>();
  for (const [at, operation] of history.entries()) {
    const { input, start, end } = operation;
    if (!Number.isFinite(start) || !(typeof (end ?? start) === 'number' && (end ?? start) >= start))
      throw new UsageError(`Operation ${at} needs numbers with start <= end, and has start ${start} and end ${end}.`);
    getOrAdd(parts, model.key && identity(model.key(input)), () => []).push(operation);
  }
  return [...parts.values()];
}
