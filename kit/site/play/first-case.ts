import { setImmediate as nextTurn } from 'node:timers/promises';
import { PreconditionFailure, sample } from 'fast-check';
import { enterCode } from '../../base/index.js';
import type { Peer } from '../../checks/peer.js';
import type { Check, Setup } from '../../checks/types.js';
import { html } from '../../report/page/markup.js';
import type { Arrow } from '../arrows.js';
import { DryCase } from './dry-case.js';
import { DryPeer } from './dry-peer.js';
import { attempt } from './fitting.js';
import type { DryProtocol } from './opening.js';

/** A case may be discarded, or have nothing to send. */
const MOST_TRIED = 5;
const LONGEST_LOOP_MS = 10_000;
const NEEDS_A_SERVER = 'What follows cannot be worked out without a server.';

/** What some code of a suite does on the wire, as far as that can be known without a server. */
export interface Played {
  readonly arrows: readonly Arrow[];
  /** Why the arrows end before the code does. */
  readonly ending?: string | undefined;
}

export interface PlayedCheck extends Played {
  readonly fixedCases: number;
  readonly hasRandomCases: boolean;
  /** Where the case that was played stands among the fixed ones. Undefined for a random one. */
  readonly index?: number | undefined;
}

function setupOf({ prepared }: DryProtocol): Setup {
  const offers = (name: string): boolean => !prepared.barred.has(name);
  const operations = prepared.repeatable.filter(offers);
  return { material: prepared, operations, sample: prepared.sample(operations[0] ?? ''), offers };
}

type Body = (peer: Peer) => Promise<unknown>;

async function playOnce(dry: DryProtocol, requirement: string, body: Body, state?: string): Promise<Played> {
  const play = new DryCase(dry, requirement);
  let ending: string | undefined = 'The check goes on in code of its own.';
  const run = async (): Promise<unknown> => body(new DryPeer(play, setupOf(dry).sample, { state }));
  // The end of the play rejects every call that is under way, also one that the code has not come to await.
  const overlook = (): void => {};
  process.on('unhandledRejection', overlook);
  const leaveCode = enterCode('A check that the site draws', LONGEST_LOOP_MS);
  run().then(
    () => (ending = undefined),
    (error: unknown) => (ending = PreconditionFailure.isFailure(error) ? undefined : NEEDS_A_SERVER),
  );
  // A dry peer answers at once, so code that has not ended by the next turn waits for something else.
  await nextTurn();
  leaveCode();
  process.off('unhandledRejection', overlook);
  const played = { arrows: play.arrows, ending: play.ending ?? ending };
  play.ending ??= NEEDS_A_SERVER;
  return played;
}

const textOf = (arrow: Arrow | undefined): string =>
  html`${arrow?.body}${arrow?.remarks}${arrow?.carried?.bytes.toString('hex', 0, 1024)}`.source;

/** Plays twice, and keeps what both plays have, since the code may make up names or read the clock. */
export async function playDry(dry: DryProtocol, requirement: string, body: Body, state?: string): Promise<Played> {
  const [first, second] = [
    await playOnce(dry, requirement, body, state),
    await playOnce(dry, requirement, body, state),
  ];
  const parting = first.arrows.findIndex((arrow, at) => textOf(arrow) !== textOf(second.arrows[at]));
  return parting < 0
    ? first
    : { arrows: first.arrows.slice(0, parting), ending: 'What follows differs from run to run.' };
}

/** The first case of the check that does something. Undefined if the usual options give it no cases. */
export async function playFirstCase(
  dry: DryProtocol,
  { property, requirements }: Check,
): Promise<PlayedCheck | undefined> {
  const { edges = [], arbitrary } = attempt(() => property.cases(setupOf(dry))) ?? {};
  const random = edges.length === 0 && arbitrary && attempt(() => sample(arbitrary, { seed: 1, numRuns: MOST_TRIED }));
  const counts = { fixedCases: edges.length, hasRandomCases: arbitrary !== undefined };
  let empty: PlayedCheck | undefined;
  for (const [at, input] of (random || edges.slice(0, MOST_TRIED)).entries()) {
    const played = await playDry(dry, requirements[0] ?? '', (peer) => property.body(peer, input));
    const result = { ...played, ...counts, index: random ? undefined : at };
    if (played.arrows.length > 0) return result;
    empty ??= result;
  }
  return empty;
}
