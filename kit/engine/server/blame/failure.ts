import { ANY_REPLY } from '../../../checks/rule.js';
import type { PreparedProtocol } from '../../../checks/types.js';
import type { Failure } from '../../../result/result.js';
import type { Step } from '../../../spec/types.js';
import type { Attempt, Finding } from '../cases/attempt.js';
import { describeInput } from '../cases/journal.js';
import type { RunContext } from '../state/context.js';
import { toTranscript } from './to-transcript.js';

const MOST_AGEING = 1000;

export function inputOf({ input, log }: Attempt, prepared: PreparedProtocol): string {
  return input ?? describeInput(log.journal, prepared);
}

export function toFailure({ prepared, probe }: RunContext, finding: Finding): Failure {
  const { attempt, facts, note, output, unrepeated } = finding;
  const { requirement, expected, actual, down } = facts;
  const transcript = toTranscript(finding, prepared);
  // What depends on the age of a connection repeats only on one that is as old.
  const age = unrepeated ? Math.min(attempt.log.repliesBefore, MOST_AGEING) : 0;
  const exchange = (): Step[] => [{ send: probe.request }, { expect: ANY_REPLY }];
  transcript?.steps.unshift(...Array.from({ length: age }, exchange).flat());
  return {
    requirement,
    input: facts.input ?? inputOf(attempt, prepared),
    expected,
    actual,
    ...(note && { note }),
    ...(down && { crashed: true }),
    ...(output && { output }),
    conversation: attempt.log.trace.render(),
    ...(transcript && { transcript: { ...transcript, title: `A failure of ${attempt.check.id}` } }),
  };
}
