import type { ClientCheck } from '../../checks/client/check.js';
import { edgeIds, failedEdge } from '../../result/defect.js';
import type { Failure } from '../../result/result.js';
import type { SeenBreach } from './sightings.js';

/** A breach as a report has it. The client chooses what it sends, so the one edge is the defect, whatever its values. */
export function failureOf({ requirement }: ClientCheck, breach: SeenBreach, output: string): Failure {
  const { defect, input, expected, actual, conversation } = breach;
  const edges = edgeIds([defect]).map((id) => failedEdge(id, input, actual, expected));
  return { requirement, defect, edges, input, expected, actual, ...(output && { output }), conversation };
}
