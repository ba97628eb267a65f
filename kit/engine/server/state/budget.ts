import type { Check } from '../../../checks/check.js';
import { DEFAULTS } from '../../options.js';
import type { Exam } from './context.js';

/** From this time a reply on, a default run spends about `RANDOM_MS` on the random cases of a check. */
const SLOW_MS = 8;
const RANDOM_MS = 300;
/** Where each case costs a connection. */
const RUNS_WITHOUT_REUSE = 30;

/** How many random cases a check gets, by what is known of the server so far. */
export function randomCases(exam: Exam, { property, exclusive }: Check): number {
  const { share = 1, cap = Number.POSITIVE_INFINITY } = property;
  const { runs } = exam.settings;
  const usual = Math.min(Math.round((runs ?? exam.material.manifest.budget?.runs ?? DEFAULTS.runs) * share), cap);
  if (runs !== undefined) return usual;
  const { latencyMs } = exam.pace;
  const affordable =
    latencyMs < SLOW_MS ? usual : Math.floor((RANDOM_MS / latencyMs) * (exclusive ? 0.1 : Math.min(1, 3 * share)));
  if (affordable < usual) exam.slowLatencyMs = latencyMs;
  return Math.min(usual, affordable, exam.keepsConnections ? usual : RUNS_WITHOUT_REUSE);
}
