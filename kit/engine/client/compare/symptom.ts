import { count, showValue } from '../../../base/show.js';
import { goalOf, type Outcome } from '../launch.js';
import { symptomInOutput } from './output.js';
import { newComplaint } from './printed.js';

const STALL_MS = 300;

/** How a run went worse than another. */
export interface Symptom {
  readonly actual: string;
  /**
   * `plain`: no client does this by chance. `statistical`: a client whose runs vary may.
   * `hint`: too little to accuse it, and too much to pass it.
   */
  readonly weight: 'plain' | 'statistical' | 'hint';
}

export function describeOutcome({ ending, error, host }: Outcome): string {
  const after = count(host.tally.requests, 'message');
  if (ending === 'exited') return `${error ?? 'exited with code 0'} after ${after}`;
  return ending === 'silent' ? `went silent after ${after}, and did not exit` : `had sent ${after}, and did not exit`;
}

/** Compares a run with `base`, which is the plain run or a control. */
export function symptomOf(run: Outcome, base: Outcome, plain: Outcome): Symptom | undefined {
  const ending = worseEnding(run, base);
  if (ending) return { actual: ending, weight: 'plain' };
  const shortfall = lessProgress(run, base, plain) ?? stall(run, base);
  if (shortfall) return { actual: shortfall, weight: 'statistical' };
  // The kit stops such a client wherever it happens to be.
  if (plain.ending === 'talking') return undefined;
  const printed = symptomInOutput(run, base, plain);
  const hasty = printed?.weight === 'statistical' ? undefined : haste(run, base);
  return hasty ? { actual: `it ${hasty} before the reply had come whole`, weight: 'statistical' } : printed;
}

/** What it did without waiting for a reply, although it usually waits. */
function haste({ host: { tally, manner } }: Outcome, { host: { tally: usual } }: Outcome): string | undefined {
  if (tally.leftEarly && !usual.stoppedEarly) return 'hung up';
  // Under other behaviours it may have something to answer.
  return manner.behaviour?.delivery === 'split' && tally.sentAhead && !usual.sentAhead ? 'went on' : undefined;
}

function worseEnding(run: Outcome, base: Outcome): string | undefined {
  const hasNewError = run.error !== undefined && run.error !== base.error;
  if (hasNewError || (base.ending === 'exited' && run.ending !== 'exited')) return `it ${describeOutcome(run)}`;
  return base.responsive && run.responsive === false ? 'it no longer answered a request from the server' : undefined;
}

function lessProgress(run: Outcome, base: Outcome, plain: Outcome): string | undefined {
  const [now, before, goal] = [run.host.tally, base.host.tally, goalOf(plain)];
  if (now.requests < Math.min(before.requests, goal.requests)) return `it ${describeOutcome(run)}`;
  if (now.kinds.size < Math.min(before.kinds.size, goal.kinds)) {
    return `it ${describeOutcome(run)}, of which only ${now.kinds.size} differed`;
  }
  // A client that connects for each request makes more connections whenever it happens to send more.
  const isCountable = plain.host.tally.connections < goal.requests + Number(plain.ending === 'exited');
  const reconnects = isCountable && now.connections > before.connections;
  return reconnects ? `it made ${now.connections} connections in place of ${before.connections}` : undefined;
}

/** A client that has stopped reading may go on sending, each time that it gives up on a reply. */
function stall(run: Outcome, base: Outcome): string | undefined {
  const silenceMs = Math.round(run.longestSilenceMs);
  if (silenceMs < base.longestSilenceMs + STALL_MS) return undefined;
  const complaint = newComplaint(run.wholeOutput ?? run.output, base.wholeOutput ?? base.output);
  return complaint && `it stalled for ${silenceMs} ms, and printed ${showValue(complaint)}`;
}
