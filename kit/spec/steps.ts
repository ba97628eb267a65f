// The steps of a transcript, of a handshake, of a reset and of a feature.
import { below, writeJson } from '../base/index.js';
import type { Manifest, Step } from './types.js';

/** The variable that holds a text which no other case has. */
export const UNIQUE = 'unique';

function inGroup({ on, requirement, if: outer }: Step, step: Step): Step {
  const condition = outer && step.if ? `(${outer}) && (${step.if})` : (outer ?? step.if);
  return {
    ...(on !== undefined && { on }),
    ...(requirement && { requirement }),
    ...step,
    ...(condition && { if: condition }),
  };
}

/** Each step as it is written, a group before its own, with its JSON Pointer. `at` is that of the list. */
export function placedSteps(steps: readonly Step[], at: string): [step: Step, pointer: string][] {
  return steps.flatMap((step, index): [Step, string][] => {
    const pointer = below(at, index);
    const inner = (step.steps ?? []).map((each) => inGroup(step, each));
    return [[step, pointer], ...placedSteps(inner, below(pointer, 'steps'))];
  });
}

/** The steps in the order of play, with each group written out. */
export function flatSteps(steps: readonly Step[]): Step[] {
  return steps.flatMap((step) => {
    if (!step.steps) return step;
    const once = flatSteps(step.steps.map((each) => inGroup(step, each)));
    return Array.from({ length: step.times ?? 1 }, () => once).flat();
  });
}

/** The lists of steps that a manifest holds, each with its JSON Pointer. */
export function stepListsOf({ handshake, reset, features = {} }: Manifest): [steps: Step[], pointer: string][] {
  const lists: [Step[] | undefined, string][] = [
    [handshake, '/handshake'],
    [reset, '/reset'],
    ...Object.entries(features).map(([name, { steps }]): [Step[], string] => [
      steps,
      below('/features', name, 'steps'),
    ]),
  ];
  return lists.flatMap(([steps, pointer]) => (steps ? [[steps, pointer]] : []));
}

/** The options that some steps, or the members of a `with`, name. */
export function optionsReadBy(part: unknown): string[] {
  return [...new Set([...writeJson(part ?? null).matchAll(/\boptions\.([\w-]+)/g)].map(([, name = '']) => name))];
}
