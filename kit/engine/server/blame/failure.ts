import { isObject, mapMembers } from '../../../base/index.js';
import { ANY_REPLY } from '../../../checks/rule.js';
import type { PreparedProtocol } from '../../../checks/types.js';
import { edgeIds, failedEdge } from '../../../result/defect.js';
import type { FailedEdge, Failure } from '../../../result/result.js';
import type { Step } from '../../../spec/types.js';
import type { Attempt, Sighting } from '../cases/attempt.js';
import { showName } from '../cases/defect.js';
import { describeInput } from '../cases/journal.js';
import type { RunContext } from '../state/context.js';
import type { Defect } from '../state/defects.js';
import { toTranscript } from './saved-transcript.js';

const MOST_AGEING = 1000;

export function inputOf({ input, log }: Attempt, prepared: PreparedProtocol): string {
  return input ?? describeInput(log.journal, prepared);
}

export function toFailure({ prepared, probe }: RunContext, { name, finding, edges }: Defect): Failure {
  const { attempt, facts, note, output, unrepeated } = finding;
  const { requirement, expected, actual, down, answers, history } = facts;
  const transcript = toTranscript(finding, prepared);
  // What depends on the age of a connection repeats only on one that is as old.
  const isAtHome = !transcript?.steps.some(({ reach }) => reach !== undefined) && transcript?.state === undefined;
  const age = unrepeated && isAtHome ? Math.min(attempt.log.repliesBefore, MOST_AGEING) : 0;
  const exchange = (): Step[] => [{ send: probe.request }, { expect: ANY_REPLY }];
  transcript?.steps.unshift(...Array.from({ length: age }, exchange).flat());
  return {
    requirement,
    defect: showName(name),
    symptom: name.trigger ? `${name.symptom} after ${name.trigger}` : name.symptom,
    input: facts.input ?? inputOf(attempt, prepared),
    expected,
    actual,
    ...(note && { note }),
    ...(down && { crashed: true }),
    ...(output && { output }),
    ...(edges.length > 0 && { edges: failedEdges(edges, prepared) }),
    ...(answers && { answers }),
    ...(history && { history }),
    conversation: attempt.log.trace.render(),
    ...(transcript && { transcript: { ...transcript, title: `A failure of ${attempt.check.id}` } }),
  };
}

function failedEdges(edges: readonly Sighting[], prepared: PreparedProtocol): FailedEdge[] {
  const ids = edgeIds((edges[0]?.attempt.testCase.edges ?? [undefined]).map((edge) => withoutSecrets(edge, prepared)));
  const failed = edges.map(({ attempt, facts }) =>
    failedEdge(
      ids[attempt.testCase.index] ?? '',
      facts.input ?? inputOf(attempt, prepared),
      facts.actual,
      facts.expected,
    ),
  );
  return [...new Map(failed.map((edge) => [edge.id, edge])).values()];
}

/** An edge's id is a digest that goes into baselines. It must not give a password away, nor change with it. */
function withoutSecrets(edge: unknown, { manifest, options }: PreparedProtocol): unknown {
  const secrets = Object.keys(options).flatMap((key) => (manifest.options?.[key]?.secret && options[key]) || []);
  const without = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(without);
    if (isObject(value)) return mapMembers(value, without);
    return typeof value === 'string' && secrets.includes(value) ? '***' : value;
  };
  return secrets.length > 0 ? without(edge) : edge;
}
