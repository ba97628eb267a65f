import { ANY_REPLY } from '../../../checks/rule.js';
import type { Failure } from '../../../result/result.js';
import { describeInput, toTranscript } from '../cases/journal.js';
import type { ViolationFacts } from '../cases/violation.js';
import type { Attempt } from '../conversation/play-case.js';
import type { Exam } from '../state/context.js';

/** A violation that has been looked into, and stands. */
export interface Finding {
  readonly attempt: Attempt;
  readonly facts: ViolationFacts;
  readonly note?: string | undefined;
  /** It did not happen again when its case was played alone. */
  readonly unrepeated?: boolean;
  /** The tail of the server's own output. */
  readonly output?: string | undefined;
}

const MOST_AGEING = 1000;

export function inputOf({ input, talk }: Attempt): string {
  return input ?? describeInput(talk.journal, talk.exam.material);
}

export function toFailure({ material, probe }: Exam, { attempt, facts, note, output, unrepeated }: Finding): Failure {
  const { requirement, expected, actual, down } = facts;
  const transcript = toTranscript(attempt.talk.journal, facts, material);
  // What depends on the age of a connection repeats only on one that is as old.
  const age = unrepeated ? Math.min(attempt.talk.repliesBefore, MOST_AGEING) : 0;
  transcript?.steps.unshift(
    ...Array.from({ length: age }, () => [{ send: probe.request }, { expect: ANY_REPLY }]).flat(),
  );
  return {
    requirement,
    input: facts.input ?? inputOf(attempt),
    expected,
    actual,
    ...(note && { note }),
    ...(down && { crashed: true }),
    ...(output && { output }),
    conversation: attempt.talk.trace.render(),
    ...(transcript && { transcript: { ...transcript, title: `A failure of ${attempt.check.id}` } }),
  };
}
