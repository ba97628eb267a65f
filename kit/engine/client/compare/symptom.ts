import { count, showValue } from '../../../base/index.js';
import { type ClientRun, goalOf } from '../launch.js';
import { type Symptom, symptomInOutput } from './output.js';
import { newComplaint } from './printed.js';

const STALL_MS = 300;

export function describeRun({ ending, error, server }: ClientRun): string {
  const after = count(server.activity.requests, 'message');
  if (ending === 'exited') return `${error ?? 'exited with code 0'} after ${after}`;
  return ending === 'silent' ? `went silent after ${after}, and did not exit` : `had sent ${after}, and did not exit`;
}

/** Compares a run with `base`, which is the plain run or a control. */
export function symptomOf(run: ClientRun, base: ClientRun, plain: ClientRun): Symptom | undefined {
  const ending = worseEnding(run, base);
  if (ending) return { actual: ending, weight: 'plain' };
  const shortfall = lessProgress(run, base, plain) ?? stall(run, base);
  if (shortfall && mayCountPushes(run, plain))
    return { actual: `${shortfall}, as a client may that waits for a number of pushes`, weight: 'hint' };
  if (shortfall) return { actual: shortfall, weight: 'statistical' };
  // The kit stops such a client wherever it happens to be.
  if (plain.ending === 'talking') return undefined;
  const printed = symptomInOutput(run, base, plain);
  const early = printed?.weight === 'statistical' ? undefined : leftOrWentOnEarly(run, base);
  return early ? { actual: `it ${early} before the reply had come whole`, weight: 'statistical' } : printed;
}

/**
 * A subscriber that leaves after so many pushes rightly leaves sooner when a behaviour adds one. When it leaves the
 * rest unread, its last messages may be lost.
 */
function mayCountPushes(run: ClientRun, plain: ClientRun): boolean {
  const { behaviour, mode } = run.server.scenario;
  const addsMessages = mode === 'awkward' && (behaviour?.before ?? behaviour?.after) !== undefined;
  const leftWell = [run, plain].every(({ ending, error }) => ending === 'exited' && error === undefined);
  if (!leftWell || !plain.server.activity.gotPush || !(addsMessages || run.server.activity.didReset)) return false;
  return !newComplaint(run.wholeOutput ?? run.output, plain.wholeOutput ?? plain.output);
}

/** What it did without waiting for a reply, although it usually waits. */
function leftOrWentOnEarly({ server: { activity, scenario } }: ClientRun, base: ClientRun): string | undefined {
  const usual = base.server.activity;
  if (activity.leftEarly && !usual.stoppedEarly) return 'hung up';
  // Under other behaviours it may have something to answer.
  return scenario.behaviour?.delivery === 'split' && activity.sentAhead && !usual.sentAhead ? 'went on' : undefined;
}

function worseEnding(run: ClientRun, base: ClientRun): string | undefined {
  const hasNewError = run.error !== undefined && run.error !== base.error;
  if (hasNewError || (base.ending === 'exited' && run.ending !== 'exited')) return `it ${describeRun(run)}`;
  return base.responsive && run.responsive === false ? 'it no longer answered a request from the server' : undefined;
}

function lessProgress(run: ClientRun, base: ClientRun, plain: ClientRun): string | undefined {
  const [now, before, goal] = [run.server.activity, base.server.activity, goalOf(plain)];
  if (now.requests < Math.min(before.requests, goal.requests)) return `it ${describeRun(run)}`;
  if (now.kinds.size < Math.min(before.kinds.size, goal.kinds)) {
    return `it ${describeRun(run)}, of which only ${now.kinds.size} differed`;
  }
  // A client that connects for each request makes more connections whenever it happens to send more.
  const isCountable = plain.server.activity.connections < goal.requests + Number(plain.ending === 'exited');
  const reconnects = isCountable && now.connections > before.connections;
  return reconnects ? `it made ${now.connections} connections in place of ${before.connections}` : undefined;
}

/** A client that has stopped reading may go on sending, each time that it gives up on a reply. */
function stall(run: ClientRun, base: ClientRun): string | undefined {
  const silenceMs = Math.round(run.longestSilenceMs);
  if (silenceMs < base.longestSilenceMs + STALL_MS) return undefined;
  const complaint = newComplaint(run.wholeOutput ?? run.output, base.wholeOutput ?? base.output);
  return complaint && `it stalled for ${silenceMs} ms, and printed ${showValue(complaint)}`;
}
