import type { Behaviour, ClientCheck } from '../../../checks/client/check.js';
import type { Failure } from '../../../result/result.js';
import { failureOf } from '../failure.js';
import type { ClientRun } from '../launch.js';
import type { Standing } from '../scoreboard.js';
import type { SeenBreach } from '../sightings.js';
import { type Symptom, showsAReply, symptomInOutput } from './output.js';
import { describeRun, symptomOf } from './symptom.js';

/** How many runs have to show a symptom, and how many without the behaviour have to be free of it. */
const NEEDED = { plain: 2, hint: 2, statistical: 4, varying: 7 } as const;

/** What comes of comparing runs. */
type Judgement = Standing | { readonly status: 'fail'; readonly failure: Failure };

/** One behaviour tried on a client. */
export interface Trial {
  readonly check: ClientCheck;
  readonly behaviour: Behaviour;
  readonly plain: ClientRun;
  /** `patient`: with no wait cut short. `operation`: the behaviour is kept to the answers to this one. */
  run(mode: 'awkward' | 'control', how?: { patient?: boolean; operation?: string }): Promise<ClientRun>;
  /** Hears of each breach that the check's own watcher has seen, once it is certain. */
  onBreach(failure: Failure): void;
}

/**
 * A run that goes wrong proves little. So it is repeated, and compared with control runs, which have the same pauses
 * and plain messages: a client may have a short timeout, or vary by chance.
 */
export async function judgeBehaviour(trial: Trial): Promise<Judgement> {
  const { check, behaviour, plain } = trial;
  const first = await trial.run('awkward');
  if (first.server.shown === undefined) return { status: 'skip', reason: check.unexercised };
  const breaches = first.server.sightings.breachesOf(check);
  const report = (breach: SeenBreach): void =>
    trial.onBreach({ ...failureOf(check, breach, first.output), input: `${behaviour.input}:\n${breach.input}` });
  const doubts = breaches.filter(({ doubtful, atEnd }) => doubtful || (atEnd && first.hurried));
  for (const breach of breaches) if (!doubts.includes(breach)) report(breach);
  const { hindrance } = first.server;
  if (hindrance && !plain.server.hindrance) return { status: 'skip', reason: hindrance, hindered: true };
  const symptom = behaviour.watchedOnly ? undefined : symptomOf(first, plain, plain);
  const judgement = symptom && (await confirm(trial, first, symptom));
  if (judgement?.status === 'fail' || doubts.length === 0) return judgement ?? passIfRead(trial, first);
  const again = await trial.run('awkward', { patient: true });
  const repeated = again.server.sightings.breachesOf(check).map(({ defect }) => defect);
  for (const breach of doubts) if (repeated.includes(breach.defect)) report(breach);
  return passIfRead(trial, again);
}

async function confirm(trial: Trial, first: ClientRun, { actual, weight }: Symptom): Promise<Judgement> {
  const { plain } = trial;
  const [bad, bases] = [[first], [plain]];
  const extentOf = ({ server: { activity } }: ClientRun): string =>
    `${activity.requests} ${activity.kinds.size} ${activity.connections}`;
  const varies = (): boolean => [bases, bad].some((runs) => new Set(runs.map(extentOf)).size > 1);
  let spareRuns = weight === 'plain' ? 1 : 0;
  const needed = (): number => NEEDED[weight === 'statistical' && varies() ? 'varying' : weight];
  // Two of a kind in a row, so that a client which differs on every other run is not taken for a broken one.
  for (let at = 0; Math.min(bad.length, bases.length) < needed(); at++) {
    if (at % 4 === 0 || at % 4 === 3) {
      const control = await trial.run('control');
      bases.push(control);
      const hurt = symptomOf(control, plain, plain);
      if (hurt?.weight !== 'plain' && bad.every((run) => symptomOf(run, control, plain))) continue;
      return hurt && !isOnlySlower(control, plain) ? cannotTell(hurt) : passIfRead(trial, first);
    }
    // The run that would convict gets all the time that the plain one had.
    const patient = weight !== 'hint' && bad.length + 1 >= needed() && bad.every(({ hurried }) => hurried);
    const again = await trial.run('awkward', { patient });
    if (bases.every((base) => symptomOf(again, base, plain))) bad.push(again);
    else if (spareRuns-- === 0) {
      const note = `Under ${trial.check.id} the client did worse (${actual}), but not each time that this was repeated.`;
      return passIfRead(trial, again, note);
    }
  }
  const mend = 'Make the client exit with an error when it misreads.';
  if (weight === 'hint') return { status: 'skip', reason: `The kit cannot tell: ${actual}. ${mend}`, hindered: true };
  return { status: 'fail', failure: misreading(trial, first, actual) };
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
  return { status: 'skip', reason, hindered: true };
}

/** A client that has not read the awkward message has shown nothing by surviving it. */
function passIfRead({ check, behaviour, plain }: Trial, outcome: ClientRun, note?: string): Judgement {
  const { server, ending, error, responsive } = outcome;
  const { wentOn, readToTheEnd } = server.activity;
  const leftWell = readToTheEnd && ending === 'exited' && (error === plain.error || behaviour.watchedOnly === true);
  const isProved = behaviour.needsMet
    ? server.sightings.met.has(check)
    : wentOn || leftWell || responsive === true || showsAReply(outcome);
  if (isProved && server.shown !== undefined) return { status: 'pass', ...(note && { note }) };
  const unread =
    'Nothing shows that the client read it: it sent nothing afterwards, and did not read to the end and exit with 0.';
  return { status: 'skip', reason: behaviour.needsMet ? check.unexercised : unread };
}

/** How a client that misreads comes to grief can differ from run to run, so that is no part of the defect's name. */
function misreading({ check, behaviour, plain }: Trial, { server, output }: ClientRun, actual: string): Failure {
  return {
    requirement: check.requirement,
    defect: `it misreads ${behaviour.input}`,
    input: `${behaviour.input}:\n${server.shown}`,
    expected: `the same as against a plain server, where it ${describeRun(plain)}`,
    actual,
    ...(output && { output }),
    conversation: server.trace.render(),
  };
}
