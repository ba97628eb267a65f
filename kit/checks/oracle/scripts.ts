// The scripts that any protocol's schemas give.
import { withValueAt } from '../../base/index.js';
import { type Cases, firstEdges, mergeCases } from '../../values/cases.js';
import { type BadCases, faultOf, malformed, mutations, unknownOperations } from '../common/bad-input.js';
import { withBoundaries } from '../common/boundaries.js';
import { keepsStep } from '../common/spoiled.js';
import { placesOfOperations } from '../routes.js';
import type { PreparedProtocol } from '../types.js';
import { leavesOf, mayGenerate } from './names.js';
import { type Script, type ScriptStep, UNIQUE_MARK } from './script.js';

/** Where each request takes a connection of its own. */
const COSTLY_EDGES = 10;

/** The protocol in the nearest state that allows the operation. */
export const viewFor = (home: PreparedProtocol, operation: string): PreparedProtocol =>
  home.in(placesOfOperations(home).get(operation));

/** The members that the manifest calls `unique` get their ending here, so that both servers get the same. */
export function stepFor(view: PreparedProtocol, operation: string, given: unknown, at = 0): ScriptStep {
  const { unique = [] } = view.operation(operation);
  let request = given;
  for (const { pointer, value } of unique.length > 0 ? leavesOf(given) : []) {
    if (typeof value !== 'string' || !unique.includes(pointer)) continue;
    const ending = UNIQUE_MARK + String.fromCharCode(97 + (at % 26));
    const candidates = [value, value.slice(0, -ending.length)].map((head) =>
      withValueAt(request, pointer, head + ending),
    );
    request = candidates.find((each) => mayGenerate(view, operation, each)) ?? request;
  }
  return { operation, request };
}

export function validScripts(home: PreparedProtocol, operation: string): Cases<Script> {
  const view = viewFor(home, operation);
  const state = view === home ? undefined : view.state;
  const all = home.manifest.budget?.requests ? { edges: [view.sample(operation)] } : withBoundaries(view, operation);
  const { edges, arbitrary } = view.repeatable.includes(operation) ? all : firstEdges(all, COSTLY_EDGES);
  const scriptOf = (request: unknown): Script => ({ steps: [stepFor(view, operation, request)], state });
  return {
    edges: edges.map(scriptOf),
    arbitrary: arbitrary?.map(scriptOf, (each) => (each as Script).steps[0]?.request),
  };
}

/** What the manifest calls `free` is not held against anyone, and bytes that put a stream out of step are left out. */
export function invalidScripts(home: PreparedProtocol, operation: string): Cases<Script> {
  const view = viewFor(home, operation);
  const state = view === home ? undefined : view.state;
  const ofAll =
    operation === home.repeatable[0]
      ? [unknownOperations(view, operation), malformed(view, view.sample(operation))]
      : [];
  const { edges, arbitrary } = mergeCases([
    ...(['missingMember', 'invalidValue', 'wrongType'] as const).map((kind) => mutations(view, [operation], kind)),
    ...ofAll,
  ]);
  const stepsOf = ([input, name]: BadCases['edges'][number]): ScriptStep[] => {
    const fault = faultOf(view, input, name);
    const isLeftOut = 'write' in input || !keepsStep(view, input) || view.declared.leavesFree(fault, input.value);
    return isLeftOut ? [] : [{ operation, request: input.value, fault }];
  };
  const scriptOf = (each: BadCases['edges'][number]): Script => ({ steps: stepsOf(each), state });
  const scripts = edges.map(scriptOf).filter(({ steps }) => steps.length > 0);
  return { edges: scripts, arbitrary: scripts.length > 0 ? arbitrary?.map(scriptOf) : undefined };
}
