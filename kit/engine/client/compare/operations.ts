import { edgeIds, failedEdge } from '../../../result/defect.js';
import type { Failure } from '../../../result/result.js';
import { START } from '../delay-budget.js';
import type { Symptom } from './output.js';
import { symptomOf } from './symptom.js';
import type { Trial } from './trial.js';

/** Each costs one or two runs of the client. */
const MOST_OPERATIONS = 8;
const TOGETHER = 'all requests together';

export interface Located {
  readonly failure: Failure;
  readonly unjudged?: string;
}

/**
 * A client stops at the first reply that it misreads. So a behaviour that it fails is tried on the replies to each
 * operation alone, and those that fail are the failure's edges.
 */
export async function locate(trial: Trial, failure: Failure): Promise<Located> {
  const all = operationsOf(trial);
  if (all.length < 2) return { failure: withEdges(failure, [[all[0] ?? TOGETHER, failure.actual]]) };
  const failing: [string, string][] = [];
  for (const operation of all.slice(0, MOST_OPERATIONS)) {
    const symptom = await symptomAt(trial, operation);
    if (symptom) failing.push([operation, symptom.actual]);
  }
  const note =
    failing.length > 0 &&
    `Tried on one operation at a time, it fails for: ${failing.map(([name]) => name).join(', ')}.`;
  const untried = all.slice(MOST_OPERATIONS);
  return {
    failure: { ...withEdges(failure, note ? failing : [[TOGETHER, failure.actual]]), ...(note && { note }) },
    ...(untried.length > 0 && { unjudged: `It was not tried on these operations alone: ${untried.join(', ')}.` }),
  };
}

/** None where the behaviour concerns several replies, or changes what they say. */
function operationsOf({ behaviour: { delivery, instead, after }, plain }: Trial): string[] {
  if (instead || delivery === 'joined' || delivery === 'reversed') return [];
  return [...new Set([...plain.server.activity.operations, ...(after ? [START] : [])])].sort();
}

/** The controls have shown that the pauses do no harm, so a sign that can be chance only has to come twice. */
async function symptomAt({ run, plain }: Trial, operation: string): Promise<Symptom | undefined> {
  const first = await run('awkward', { operation });
  const symptom = first.server.shown === undefined ? undefined : symptomOf(first, plain, plain);
  if (!symptom || symptom.weight === 'hint') return undefined;
  if (symptom.weight === 'plain' && !first.hurried) return symptom;
  return symptomOf(await run('awkward', { operation, patient: true }), plain, plain) && symptom;
}

function withEdges(failure: Failure, failing: readonly [operation: string, actual: string][]): Failure {
  const ids = edgeIds(failing.map(([operation]) => operation));
  const edges = failing.map(([operation, actual], at) =>
    failedEdge(ids[at] ?? '', `the answer to ${operation}`, actual, failure.expected),
  );
  return { ...failure, edges };
}
