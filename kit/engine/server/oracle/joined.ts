// A write costs more than the few requests of a script, so scripts that clear up behind them are played several at once.
import type { Script } from '../../../checks/oracle/script.js';
import type { Played, Trial } from './pair.js';

export const mayJoin = ({ steps, cleanup, state }: Script): boolean =>
  cleanup !== undefined && state === undefined && steps.every(({ on = 0 }) => on === 0);

/** One script that plays each of them, with its clean-up. */
export function joined(scripts: readonly Script[]): Script {
  return {
    steps: scripts.flatMap(({ steps, cleanup = [] }) => [
      ...steps,
      ...cleanup.map((request) => ({ operation: '', request })),
    ]),
    cleanup: [...new Set(scripts.flatMap(({ cleanup = [] }) => cleanup))],
  };
}

/** The part that each of the scripts had in a play of them all. */
export function partsOf(trial: Trial, scripts: readonly Script[]): Trial[] {
  let next = 0;
  return scripts.map((script) => {
    const from = next;
    next += script.steps.length + (script.cleanup?.length ?? 0);
    const part = ({ attempt, answers }: Played): Played => ({ attempt, answers: answers.slice(from, next) });
    return { script, unique: trial.unique, target: part(trial.target), oracle: part(trial.oracle) };
  });
}
