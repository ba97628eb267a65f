// All that comes on a new connection before it is ready for a request.
import { stepsToPlay } from '../../checks/play-step.js';
import { requestFor, routeTo } from '../../checks/routes.js';
import type { PreparedProtocol } from '../../checks/types.js';
import { hasReply, isSending } from '../../spec/messages.js';
import { exactly } from '../../spec/pattern/index.js';
import { UNIQUE } from '../../spec/steps.js';
import type { Step } from '../../spec/types.js';
import type { Side } from '../../wire/types.js';
import { type Arrow, message, remarked } from '../arrows.js';
import { DryConnection } from './connection.js';
import { attempt } from './fitting.js';
import { arrowsOf, type Place } from './steps.js';

/** Stands for the text that a run makes anew for each case. */
export const SOME_UNIQUE = 'kunique00001';

/** A protocol that is ready to be played without a server. */
export interface DryProtocol {
  readonly prepared: PreparedProtocol;
  /** The manifest's handshake, and then what is known of the suite's. */
  readonly handshake: readonly Step[];
}

export interface Goal {
  /** No stream header, greeting or handshake. */
  readonly bare?: boolean | undefined;
  /** The home state by default. */
  readonly state?: string | undefined;
  /** The handshake ends where it would send this operation. */
  readonly before?: string | undefined;
}

export interface Opened extends Place {
  readonly arrows: readonly Arrow[];
}

export const newVariables = (): Map<string, unknown> => new Map([[UNIQUE, SOME_UNIQUE]]);

export function streamHeader({ wire }: PreparedProtocol, from: Side): Arrow[] {
  const { preamble } = wire[from].framing;
  return preamble
    ? [{ ...message(from, 'the stream header', 'once on a connection'), carried: { bytes: preamble } }]
    : [];
}

function handshakeOn(place: Place, { prepared, handshake }: DryProtocol, before: string | undefined): Arrow[] {
  const arrows: Arrow[] = [];
  for (const step of stepsToPlay(handshake, prepared.scope())) {
    const { view } = place.connection;
    const trial = isSending(step) ? arrowsOf(step, { ...place, connection: new DryConnection(view) }) : [];
    if (before !== undefined && trial.some(({ carried }) => view.operationOf(carried?.value) === before)) break;
    arrows.push(...arrowsOf(step, place).map((arrow) => remarked(arrow, 'the handshake')));
  }
  return arrows;
}

function routeOn(place: Place, prepared: PreparedProtocol, goal: string): Arrow[] {
  const hops = prepared.machine?.routesFrom(place.connection.view.state ?? '', () => true).get(goal);
  const steps = (hops?.length === 0 ? [] : (routeTo(prepared, goal)?.hops ?? [])).flatMap((hop): Step[] => {
    const operation = prepared.operation(hop.operation);
    const { reply, expect, startsTls } = operation;
    const request = attempt(() => requestFor(prepared, hop));
    return [
      { send: request === undefined ? { $like: hop.operation } : exactly(request) },
      ...(hasReply(operation) ? [{ expect: reply === undefined ? expect : { $schema: reply } }] : []),
      ...(startsTls ? [{ startTls: true } as const] : []),
    ];
  });
  return steps.flatMap((step) => arrowsOf(step, place)).map((arrow) => remarked(arrow, `on the way to ${goal}`));
}

/** A new connection, as a run would open it. */
export function open(dry: DryProtocol, { bare, state, before }: Goal, variables = newVariables()): Opened {
  const { prepared } = dry;
  const { greeting } = prepared.manifest;
  const place = { connection: new DryConnection(prepared.in(prepared.machine?.initial)), variables };
  if (bare) return { ...place, arrows: [] };
  const goal = state ?? prepared.state;
  const hasHandshake = goal === undefined || (routeTo(prepared, goal)?.hasHandshake ?? true);
  const arrows = [
    ...streamHeader(prepared, 'client'),
    ...streamHeader(prepared, 'server'),
    ...(greeting ? arrowsOf({ expect: { $schema: greeting.schema } }, place) : []),
    ...(hasHandshake ? handshakeOn(place, dry, before) : []),
    ...(goal === undefined ? [] : routeOn(place, prepared, goal)),
  ];
  // A handshake in code may be what leads there.
  const connection = place.connection.view.state === goal ? place.connection : new DryConnection(prepared.in(goal));
  return { connection, variables, arrows };
}
