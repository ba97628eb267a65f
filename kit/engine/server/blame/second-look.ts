import { COMMON } from '../../../spec/requirements.js';
import { type Attempt, hasPassed, type Sighting, sightingOf } from '../cases/attempt.js';
import { stepOf } from '../cases/defect.js';
import { Skipped, TurnedAway, Violation } from '../cases/violation.js';
import type { RunContext } from '../state/context.js';
import { repeat, repeats, replay, wasPatient } from './replay.js';

const CHANGED_STATE = 'A first play proved nothing, and a second met the state that it had left.';

/**
 * The attempt to judge a case by. That is the first, unless it proves nothing: the kit was in a hurry, or the server
 * may have turned the connection away. Then the case is played once more, with that doubt out of the way.
 */
export async function fairLook(run: RunContext, first: Sighting): Promise<Attempt> {
  const { log } = first.attempt;
  // It has met what an earlier case left on the connection. On a fresh one it may show how that comes about.
  const fresh = !log.hasActed && log.repliesBefore > 0 && sightingOf(await replay(run, first.attempt));
  if (fresh) return fairLook(run, fresh);
  const admitted = mayBeTurnedAway(first) ? await lookPastLimit(run, first) : first.attempt;
  const seen = sightingOf(admitted);
  if (!seen || wasPatient(run, admitted)) return admitted;
  const patient = await repeat(run, admitted, { patient: admitted.log.hurried });
  if (hasPassed(patient) && admitted.log.hurried) run.capabilities.foundMindingHurry();
  else if (hasPassed(patient)) run.timing.hurriedInVain();
  return inPlaceOf(seen, patient);
}

/** A server at its limit closes, and may say why first. */
function mayBeTurnedAway({ attempt, facts: { outcome } }: Sighting): boolean {
  if (outcome?.kind === 'closed' && outcome.unheard) return true;
  return attempt.unadmitted === true && outcome !== undefined && outcome.kind !== 'timeout';
}

async function lookPastLimit(run: RunContext, first: Sighting): Promise<Attempt> {
  const { admission } = run;
  const { turnedAway } = admission;
  const vetted = await admission.during('vetted', () => repeat(run, first.attempt));
  const seen = sightingOf(vetted);
  if (seen && mayBeTurnedAway(seen) && (await hasTooMany(run, seen))) {
    return { ...vetted, violation: undefined, skipped: new TurnedAway() };
  }
  if (seen) {
    const wasUnheard = first.facts.outcome?.kind === 'closed' && first.facts.outcome.unheard;
    const mayHaveMetLimit = admission.turnedAway > turnedAway || (wasUnheard && !repeats(first, seen));
    return mayHaveMetLimit ? inPlaceOf(first, vetted) : first.attempt;
  }
  // What fails only as the first message of a connection passes on one that has been vetted.
  if (admission.turnedAway === turnedAway && run.capabilities.takesSecondRequest) {
    const rested = sightingOf(await admission.during('rested', () => repeat(run, first.attempt)));
    if (rested && repeats(first, rested)) return first.attempt;
  }
  admission.cameTooSoon();
  return vetted;
}

/** Whether the case holds more connections than the server is known to take. Only those that stay open can be counted. */
async function hasTooMany(
  { capabilities, connectionsUpTo }: RunContext,
  { attempt, facts }: Sighting,
): Promise<boolean> {
  const { check, connections = 0 } = attempt;
  if (connections < 2 || facts.requirement === COMMON.concurrent) return false;
  if (!capabilities.keepsConnections) return true;
  try {
    return (await connectionsUpTo(connections, { ...check, exclusive: false })) < connections;
  } catch (error) {
    // A server that has died has shown no limit. The next play finds it dead.
    if (error instanceof Violation) return false;
    throw error;
  }
}

/** A step that passed the first time can fail the second only for what the first play has done. */
function inPlaceOf(first: Sighting, second: Attempt): Attempt {
  const seen = sightingOf(second);
  if (!seen || stepOf(seen) >= stepOf(first)) return second;
  return { ...second, violation: undefined, skipped: new Skipped(CHANGED_STATE) };
}
