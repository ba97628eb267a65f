import { connectionOf, isSending } from '../../spec/messages.js';
import { whyBarred } from '../../spec/options.js';
import { MissingOption, NotCaptured } from '../../spec/pattern/index.js';
import { flatSteps, UNIQUE } from '../../spec/steps.js';
import type { Step, Transcript } from '../../spec/types.js';
import { check } from '../check.js';
import type { Link, Peer } from '../peer.js';
import { playStep, stepsToPlay } from '../play-step.js';
import { operationsToReach } from '../routes.js';
import type { Check, PreparedProtocol } from '../types.js';

const concernsAll = (step: Step): boolean => Boolean(step.expectServing || step.crash);

/** The most connections that are open together. */
export function mostAtOnce(steps: readonly Step[]): number {
  const open = new Set<string>();
  let most = 0;
  for (const step of steps) {
    if (concernsAll(step)) open.clear();
    else if (step.pause === undefined) most = Math.max(most, open.add(connectionOf(step)).size);
    if (step.expectClose || (step.close && step.close !== 'half')) open.delete(connectionOf(step));
  }
  return most;
}

/** While a step is played, a name that its connection has captured means that connection's value. */
async function withCaptures<T>(
  own: Map<string, unknown>,
  variables: Map<string, unknown>,
  play: () => Promise<T>,
): Promise<T> {
  const before = [...own].filter(([name]) => name !== UNIQUE);
  for (const [name, value] of before) variables.set(name, value);
  const result = await play();
  for (const [name, value] of before) if (variables.get(name) !== value) own.set(name, variables.get(name));
  return result;
}

/** Plays steps on the connections that they name. */
class Player {
  readonly #links = new Map<string, Link>();

  constructor(
    readonly prepared: PreparedProtocol,
    readonly peer: Peer,
    readonly transcript: Transcript,
  ) {}

  /** Returns whether the conversation goes on. */
  async play(step: Step, next: Step | undefined): Promise<boolean> {
    const { prepared, peer } = this;
    const { bare, state, requirements: [requirement = 'COM-ANSWER'] = [] } = this.transcript;
    if (step.pause !== undefined) await peer.pause(step.pause);
    else if (concernsAll(step)) {
      this.#links.clear();
      await (step.crash ? peer.crash() : peer.expectServing(step.requirement ?? requirement));
    } else {
      const opening = step.reach === undefined ? { bare, state } : { state: step.reach };
      const link = this.#links.get(connectionOf(step)) ?? (await peer.open(opening));
      this.#links.set(connectionOf(step), link);
      const scope = prepared.scope(undefined, peer.variables);
      const shared = prepared.declared.everyMessage();
      const play = (): Promise<boolean> => playStep({ prepared, peer, link, requirement, scope, shared }, step, next);
      if (!(await withCaptures(await link.captures(), peer.variables, play))) return false;
      if (step.expectClose) await link.leave('fin');
    }
    return true;
  }
}

async function play(prepared: PreparedProtocol, peer: Peer, transcript: Transcript): Promise<void> {
  const barred = whyBarred(transcript.onlyWith, prepared);
  if (barred) peer.skip(barred);
  const steps = stepsToPlay(transcript.steps, prepared.scope());
  const needed = mostAtOnce(steps);
  // A transcript about serving several at once is there to fail on a server that does not.
  if (needed > 1 && transcript.requirements?.[0] !== 'COM-CONCURRENT' && (await peer.connections(needed)) < needed) {
    peer.skip(`It needs ${needed} connections at once, and the server serves fewer.`);
  }
  if (transcript.cleanup) peer.afterwards((later) => cleanUp(new Player(prepared, later, transcript)));
  const player = new Player(prepared, peer, transcript);
  try {
    for (const [at, step] of steps.entries()) if (!(await player.play(step, steps[at + 1]))) return;
  } catch (error) {
    if (error instanceof MissingOption) peer.skip(error.message);
    // The reply that was to give the value broke a SHOULD, or a requirement that another check has reported.
    if (!(error instanceof NotCaptured)) throw error;
    if (!peer.warned) peer.skip(`An earlier reply did not fit. ${error.message}`);
  }
}

/** A step that fails is passed over, since the next may still clear something away. */
async function cleanUp(player: Player): Promise<void> {
  const steps = stepsToPlay(player.transcript.cleanup ?? [], player.prepared.scope());
  for (const [at, step] of steps.entries()) await player.play(step, steps[at + 1]).catch(() => undefined);
}

export function transcriptCheck(prepared: PreparedProtocol, name: string, transcript: Transcript): Check {
  const { requirements = [], waits } = transcript;
  const steps = flatSteps(transcript.steps);
  // Whatever ends a connection is the likeliest thing to end the server.
  const stage = steps.some((step) => step.expectClose || step.close) && !waits ? 'leaving' : 'errors';
  const states = [transcript.state, ...steps.map(({ reach }) => reach)].filter((state) => state !== undefined);
  const asksAgain = states.length > 0 || steps.filter(isSending).length > new Set(steps.map(connectionOf)).size;
  const implied = ['COM-KEEP-OPEN', 'COM-NO-EXTRA'].filter((id) => asksAgain && !requirements.includes(id));
  const assumes = [...(transcript.assumes ?? []), ...implied];
  const needs = [...(transcript.needs ?? []), ...states.flatMap((state) => operationsToReach(prepared, state))];
  const cited = requirements.length > 0 ? requirements : ['COM-ANSWER'];
  const options = { stage, exclusive: true, needs, assumes, waits } as const;
  return { ...check(`transcripts/${name}`, cited, (peer) => play(prepared, peer, transcript), options), transcript };
}
