import type { FeatureSpec } from '../../../generated/kit/manifest.js';
import { showValue, UsageError } from '../../base/index.js';
import type { Peer } from '../../checks/peer.js';
import { playSteps } from '../../checks/play-step.js';
import { placesOfOperations } from '../../checks/routes.js';
import type { Check, PreparedProtocol, Suite } from '../../checks/types.js';
import { hasReply } from '../../spec/messages.js';
import { MissingOption } from '../../spec/pattern/index.js';
import { COMMON } from '../../spec/requirements.js';
import { Skipped, Violation } from './cases/violation.js';
import { playOwn } from './first-contact.js';
import type { RunContext } from './state/context.js';

/** The operations that a server can be asked for. */
function askable(prepared: PreparedProtocol): string[] {
  if (!prepared.machine) return prepared.repeatable;
  return [...placesOfOperations(prepared).keys()].filter((name) => hasReply(prepared.operation(name)));
}

/** Asks the server for each feature of the suite that the checks need. */
export async function askForFeatures(run: RunContext, checks: readonly Check[]): Promise<void> {
  const { prepared } = run;
  const declared = declaredFeatures(prepared);
  const needed = new Set([
    ...Object.keys(declared),
    ...(prepared.machine ? placesOfOperations(prepared).keys() : prepared.repeatable),
    ...checks.flatMap(({ needs = [] }) => needs),
  ]);
  for (const [name, whyMissing] of Object.entries({ ...declared, ...prepared.suite.features })) {
    if (!needed.has(name) || !run.capabilities.offers(name)) continue;
    // If asking goes wrong, the feature counts as there, and its own checks tell what is wrong with it.
    const ask = async (peer: Peer): Promise<void> => {
      const reason = await whyMissing(peer);
      if (typeof reason === 'string') run.capabilities.foundLacking(name, reason);
      else if (reason !== undefined) {
        throw new UsageError(
          `The feature "${name}" has to return why it is missing, or nothing. It returned ${showValue(reason)}.`,
        );
      }
    };
    const attempt = await playOwn(run, ask, `The suite's feature "${name}"`);
    if (attempt.log.journal.length > 0) run.health.played([attempt]);
    if (attempt.violation?.facts.down) return;
  }
  const { manifest, repeatable } = run.prepared;
  if (manifest.notOffered !== undefined && !repeatable.some((name) => run.capabilities.offers(name))) {
    const asked = repeatable.filter((name) => !run.prepared.barred.has(name));
    throw new UsageError(`The server offers none of ${asked.join(', ')}, so there is nothing to test.`);
  }
}

/** Those of the manifest. Where it knows how a server says that it lacks an operation, each operation is a feature. */
function declaredFeatures(prepared: PreparedProtocol): NonNullable<Suite['features']> {
  const { notOffered, features = {} } = prepared.manifest;
  const asking = (name: string) => async (peer: Peer) => {
    const state = placesOfOperations(prepared).get(name);
    if (state !== undefined) await peer.reach(state);
    const outcome = await peer.ask(prepared.sample(name));
    return outcome.kind === 'reply' && prepared.fits(notOffered, outcome.value)
      ? 'The server does not offer the operation.'
      : undefined;
  };
  const bySteps = Object.entries(features).map(([name, feature]) => [
    name,
    (peer: Peer) => askBySteps(prepared, peer, feature),
  ]);
  return Object.fromEntries([
    ...(notOffered === undefined ? [] : askable(prepared).map((name) => [name, asking(name)])),
    ...bySteps,
  ]);
}

/** A reply that does not fit shows that the feature is lacking. Silence or a close shows a fault, and nothing more. */
async function askBySteps(prepared: PreparedProtocol, peer: Peer, feature: FeatureSpec): Promise<string | undefined> {
  const { steps, lacking, requiredIf } = feature;
  const link = await peer.open();
  try {
    await playSteps(
      { prepared, peer, link, requirement: COMMON.answer, scope: prepared.scope(undefined, peer.variables) },
      steps,
    );
    return undefined;
  } catch (error) {
    const outcome = error instanceof Violation ? error.facts.outcome : undefined;
    if (outcome?.kind !== 'reply' && !(error instanceof Skipped || error instanceof MissingOption)) throw error;
    const reason = `${lacking} ${outcome?.kind === 'reply' ? `It answered ${showValue(outcome.value)}` : (error as Error).message}`;
    if (requiredIf && prepared.declared.holds(requiredIf, undefined)) throw new UsageError(reason);
    return reason;
  }
}
