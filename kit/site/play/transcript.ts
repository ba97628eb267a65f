import { stepsToPlay } from '../../checks/play-step.js';
import { connectionOf } from '../../spec/messages.js';
import { placedSteps } from '../../spec/steps.js';
import type { Step } from '../../spec/types.js';
import { type Arrow, aside, remarked } from '../arrows.js';
import { attempt } from './fitting.js';
import { type DryProtocol, type Goal, newVariables, open } from './opening.js';
import { arrowsOf, overallRemark, type Place } from './steps.js';

/** The steps as arrows, each connection with its opening. A group is drawn once, however often it is played. */
export function playSteps(dry: DryProtocol, steps: readonly Step[], goal: Goal): Arrow[] {
  const placed = placedSteps(steps, '').map(([step]) => step);
  const isOnConnection = (step: Step): boolean => !step.steps && overallRemark(step) === undefined;
  const several = new Set(placed.filter((step) => !step.steps).map(connectionOf)).size > 1;
  const places = new Map<string, Place>();
  const variables = newVariables();

  function onConnection(step: Step): Arrow[] {
    // The usual options leave it out, so it must not move the connection on.
    if (!attempt(() => stepsToPlay([step], dry.prepared.scope()).length)) return arrowsOf(step);
    const known = places.get(connectionOf(step));
    if (known) return arrowsOf(step, known);
    const opened = open(dry, step.reach === undefined ? goal : { state: step.reach }, variables);
    places.set(connectionOf(step), opened);
    return [...opened.arrows.map((arrow) => ({ ...arrow, isOpening: true })), ...arrowsOf(step, opened)];
  }

  return placed.flatMap((step) => {
    if (step.crash || step.expectServing) places.clear();
    const arrows = isOnConnection(step)
      ? onConnection(step).map((arrow) => remarked(arrow, several && `connection ${connectionOf(step)}`))
      : arrowsOf(step);
    const opening = arrows.filter(({ isOpening }) => isOpening);
    return [...opening, ...(step.note ? [aside(step.note)] : []), ...arrows.slice(opening.length)];
  });
}
