// Random walks through a machine, for what shows only after a longer history.
import { Arbitrary, type Random, Stream, Value } from 'fast-check';
import { keepsState } from '../../spec/requirements.js';
import { check, forAll } from '../check.js';
import type { Peer } from '../peer.js';
import { statesInReach } from '../routes.js';
import type { Check, PreparedProtocol } from '../types.js';
import { namedTransitions } from './transitions.js';
import { mayGoOnAfter, Turns, triableIn } from './turns.js';

const MOST_STEPS = 14;
/** A step takes one of its operation's first edges. The operation's own checks try the rest. */
const REQUESTS = 6;
/** How likely a step is, by what it does. */
const WEIGHTS = { moving: 6, staying: 2, notAllowed: 1 };

interface WalkStep {
  readonly operation: string;
  /** Which of the operation's edges it sends. */
  readonly edge: number;
}

interface Walk {
  readonly start: string;
  readonly steps: readonly WalkStep[];
}

function requestOf(view: PreparedProtocol, { operation, edge }: WalkStep): unknown {
  return (edge > 0 ? view.valid(operation).edges[edge] : undefined) ?? view.sample(operation);
}

/** The walk without each run of its steps, the longest first, and then with each request at its simplest. */
function* shorter({ start, steps }: Walk): Generator<Walk> {
  for (let length = steps.length - 1; length > 0; length--) {
    for (let at = 0; at + length <= steps.length; at++) yield { start, steps: steps.toSpliced(at, length) };
    // Every length would take more tries than shrinking gets.
    if (length > 4) length = Math.ceil(length / 2) + 1;
  }
  for (const [at, step] of steps.entries())
    if (step.edge > 0) yield { start, steps: steps.with(at, { ...step, edge: 0 }) };
}

/** Each step is drawn for the state that the last should leave. Any list of steps can be played, so any can be cut out. */
class Walks extends Arbitrary<Walk> {
  constructor(
    readonly prepared: PreparedProtocol,
    readonly offers: (operation: string) => boolean,
  ) {
    super();
  }

  generate(random: Random): Value<Walk> {
    const pick = <T>(items: readonly T[]): T | undefined => items[random.nextInt(0, Math.max(0, items.length - 1))];
    const { prepared } = this;
    const { home = '' } = prepared.opening ?? {};
    const start = pick([home, home, home, prepared.machine?.initial ?? home]) ?? home;
    const steps: WalkStep[] = [];
    let view = prepared.in(start);
    for (let left = random.nextInt(2, MOST_STEPS); left > 0; left--) {
      const operation = pick(this.#choicesIn(view));
      if (operation === undefined) break;
      const step = { operation, edge: random.nextInt(0, REQUESTS - 1) };
      steps.push(step);
      view = view.in(view.stateAfter(requestOf(view, step)));
    }
    return new Value({ start, steps }, undefined);
  }

  canShrinkWithoutContext(_value: unknown): _value is Walk {
    return false;
  }

  shrink(walk: Walk): Stream<Value<Walk>> {
    return new Stream(shorter(walk)).map((each) => new Value(each, undefined));
  }

  /** Each operation as often as its weight. */
  #choicesIn(view: PreparedProtocol): string[] {
    const weightOf = (name: string): number =>
      !view.allows(name) ? WEIGHTS.notAllowed : view.mayMove(name) ? WEIGHTS.moving : WEIGHTS.staying;
    return triableIn(this.prepared, view.state ?? '')
      .filter((name) => this.offers(name) && mayGoOnAfter(view, name))
      .flatMap((name) => Array<string>(weightOf(name)).fill(name));
  }
}

async function play(prepared: PreparedProtocol, peer: Peer, { start, steps }: Walk): Promise<void> {
  const turns = new Turns(prepared, peer);
  let hasTls = peer.transport === 'tls';
  let state: string | undefined = start;
  await peer.reach(start);
  for (const step of steps) {
    if (state === undefined) return;
    const view = prepared.in(state);
    const upgrades = view.operation(step.operation).startsTls === true && view.allows(step.operation);
    if (!triableIn(prepared, state).includes(step.operation) || (upgrades && hasTls)) continue;
    hasTls ||= upgrades;
    state = await turns.take(state, requestOf(view, step));
  }
}

export function walkChecks(prepared: PreparedProtocol): Check[] {
  if (statesInReach(prepared).length < 2) return [];
  const property = forAll<Walk>(
    ({ offers = () => true }) => ({ edges: [], arbitrary: new Walks(prepared, offers) }),
    (peer, walk) => play(prepared, peer, walk),
    { share: 0.4, withoutCases: 'This run makes no random cases for it. --runs sets their number.' },
  );
  // A transition that is known to be wrong would fail most walks again.
  const assumes = [keepsState(prepared), ...namedTransitions(prepared).map(({ requirement }) => requirement)];
  return [check('states/walk', [keepsState(prepared)], property, { stage: 'errors', assumes: [...new Set(assumes)] })];
}
