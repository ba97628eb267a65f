import type { Behaviour, Breach, ClientCheck } from '../../../checks/client/check.js';
import type { Failure } from '../../../result/result.js';
import type { ClientRun } from '../launch.js';
import type { SeenBreach } from '../mock-server.js';
import { type Symptom, showsAReply, symptomInOutput } from './output.js';
import { describeRun, symptomOf } from './symptom.js';

/** How many runs have to show a symptom, and how many without the behaviour have to be free of it. */
const NEEDED = { plain: 2, hint: 2, statistical: 4, varying: 7 } as const;

export type Judgement =
  | { readonly status: 'pass'; readonly note?: string }
  | { readonly status: 'skip'; readonly reason: string }
  /** `under`: the check whose behaviour brought the failure out, if it is another one. */
  | { readonly status: 'fail'; readonly failure: Failure; readonly under?: ClientCheck | undefined };

/** One behaviour tried on a client. */
export interface Trial {
  readonly check: ClientCheck;
  readonly behaviour: Behaviour;
  readonly plain: ClientRun;
  run(mode: 'awkward' | 'control'): Promise<ClientRun>;
}

/**
 * A run that goes wrong proves little. So it is repeated, and compared with control runs, which have the same pauses
 * and plain messages: a client may have a short timeout, or vary by chance.
 */
export async function judgeBehaviour(trial: Trial): Promise<Judgement> {
  const { check, plain } = trial;
  const first = await trial.run('awkward');
  if (first.server.shown === undefined) return { status: 'skip', reason: check.unexercised };
  const breach = first.server.breaches.get(check);
  if (breach && !breach.doubtful) return failed(trial, first, breach);
  const symptom = trial.behaviour.watchedOnly ? undefined : symptomOf(first, plain, plain);
  if (symptom) {
    const judgement = await confirm(trial, first, symptom);
    if (judgement.status === 'fail' || !breach) return judgement;
  }
  if (!breach) return passIfRead(trial, first);
  const again = await trial.run('awkward');
  return again.server.breaches.has(check) ? failed(trial, first, breach) : passIfRead(trial, again);
}

async function confirm(trial: Trial, first: ClientRun, { actual, weight }: Symptom): Promise<Judgement> {
  const { plain } = trial;
  const [bad, bases] = [[first], [plain]];
  const extentOf = ({ server: { activity } }: ClientRun): string =>
    `${activity.requests} ${activity.kinds.size} ${activity.connections}`;
  const varies = (): boolean => [bases, bad].some((runs) => new Set(runs.map(extentOf)).size > 1);
  let spareRuns = weight === 'plain' ? 1 : 0;
  const isCertain = (): boolean =>
    Math.min(bad.length, bases.length) >= NEEDED[weight === 'statistical' && varies() ? 'varying' : weight];
  // Two of a kind in a row, so that a client which differs on every other run is not taken for a broken one.
  for (let at = 0; !isCertain(); at++) {
    if (at % 4 === 0 || at % 4 === 3) {
      const control = await trial.run('control');
      bases.push(control);
      const hurt = symptomOf(control, plain, plain);
      if (hurt?.weight !== 'plain' && bad.every((run) => symptomOf(run, control, plain))) continue;
      return hurt && !isOnlySlower(control, plain) ? cannotTell(hurt) : passIfRead(trial, first);
    }
    const again = await trial.run('awkward');
    if (bases.every((base) => symptomOf(again, base, plain))) bad.push(again);
    else if (spareRuns-- === 0) {
      const note = `Under ${trial.check.id} the client did worse (${actual}), but not each time that this was repeated.`;
      return passIfRead(trial, again, note);
    }
  }
  const mend = 'Make the client exit with an error when it misreads.';
  if (weight === 'hint') return { status: 'skip', reason: `The kit cannot tell: ${actual}. ${mend}` };
  const expected = `the same as against a plain server, where it ${describeRun(plain)}`;
  return failed(trial, first, { input: first.server.shown ?? '', expected, actual });
}

/** A client that goes by the clock sends ahead while the server pauses, or gets fewer heartbeats done. */
function isOnlySlower(control: ClientRun, plain: ClientRun): boolean {
  const [{ kinds, requests, sentAhead, leftEarly }, usual] = [control.server.activity, plain.server.activity];
  if (control.error !== plain.error || control.ending !== plain.ending || kinds.size < usual.kinds.size) return false;
  return requests < usual.requests
    ? kinds.size < requests
    : sentAhead && !leftEarly && !symptomInOutput(control, plain, plain);
}

function cannotTell({ actual }: Symptom): Judgement {
  const reason = `The kit cannot tell: also with the same pauses and plain messages, ${actual}. The client's runs vary, or its timeout is very short.`;
  return { status: 'skip', reason };
}

/** A client that has not read the awkward message has shown nothing by surviving it. */
function passIfRead({ check, behaviour, plain }: Trial, outcome: ClientRun, note?: string): Judgement {
  const { server, ending, error, responsive } = outcome;
  const { wentOn, readToTheEnd } = server.activity;
  const leftWell = readToTheEnd && ending === 'exited' && (error === plain.error || behaviour.watchedOnly === true);
  const isProved = behaviour.needsMet
    ? server.met.has(check)
    : wentOn || leftWell || responsive === true || showsAReply(outcome);
  if (isProved && server.shown !== undefined) return { status: 'pass', ...(note && { note }) };
  const unread =
    'Nothing shows that the client read it: it sent nothing afterwards, and did not read to the end and exit with 0.';
  return { status: 'skip', reason: behaviour.needsMet ? check.unexercised : unread };
}

function failed({ check, behaviour }: Trial, { server, output }: ClientRun, breach: Breach | SeenBreach): Judgement {
  const { input, expected, actual } = breach;
  const conversation = 'conversation' in breach ? breach.conversation : server.trace.render();
  const { requirement } = check;
  const failure = { requirement, input: `${behaviour.input}:\n${input}`, expected, actual, conversation };
  return { status: 'fail', failure: { ...failure, ...(output && { output }) } };
}
