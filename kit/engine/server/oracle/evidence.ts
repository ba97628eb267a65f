// A difference as a failure tells it.
import { isObject, mapMembers, toPointer, withPlainNumbers } from '../../../base/index.js';
import { asTemplate, mayGenerate, newUnique } from '../../../checks/oracle/names.js';
import { replacing, type ScriptStep, UNIQUE_MARK } from '../../../checks/oracle/script.js';
import { ANY_REPLY, CLOSED, IGNORED } from '../../../checks/rule.js';
import type { PreparedProtocol } from '../../../checks/types.js';
import type { Outcome } from '../../../session/outcome.js';
import type { ComparedAnswers } from '../../../session/trace.js';
import { exactly, matches, type Pattern } from '../../../spec/pattern/index.js';
import { COMMON } from '../../../spec/requirements.js';
import { UNIQUE } from '../../../spec/steps.js';
import type { Step } from '../../../spec/types.js';
import { UniqueNames } from '../../../spec/unique-names.js';
import { Payload } from '../../../wire/index.js';
import { expectation } from '../blame/saved-transcript.js';
import type { ViolationFacts } from '../cases/violation.js';
import { comparable, type Difference } from './comparison.js';
import { patternOf } from './leeway.js';
import { showMessage, showOutcome } from './show.js';

interface Exchange {
  readonly step: ScriptStep;
  readonly oracle: Outcome;
  readonly target: Outcome;
}

function exchangesOf({ trial, at }: Difference): Exchange[] {
  return trial.script.steps.slice(0, at + 1).flatMap((step, index) => {
    const [oracle, target] = [trial.oracle.answers[index], trial.target.answers[index]];
    return oracle && target ? [{ step, oracle, target }] : [];
  });
}

/** What the oracle answered, with its leeway. A pattern cannot say all that a leeway can, and must not fit the target. */
function wanted(
  { trial, leeway }: Difference,
  { oracle, target }: Exchange,
  named: (value: unknown) => unknown,
): Pattern {
  if (oracle.kind !== 'reply') return oracle.kind === 'closed' ? CLOSED : IGNORED;
  const [right, wrong] = [oracle, target].map((each) => named(comparable(each, trial)));
  const pattern = patternOf(right, wrong, leeway);
  const variables = new Map([[UNIQUE, trial.unique]]);
  const isTooWide = target.kind === 'reply' && matches(pattern, target.value, { variables });
  return withPlainNumbers(isTooWide ? { $allOf: [pattern], $not: asTemplate(wrong) } : pattern);
}

/** A transcript that needs no oracle. Where its requests can hold a transcript's longer `{unique}`, it can be played again and again. */
function transcriptOf(prepared: PreparedProtocol, difference: Difference): Pick<ViolationFacts, 'steps' | 'cleanup'> {
  const { cleanup, state } = difference.trial.script;
  const exchanges = exchangesOf(difference);
  const [long, short] = [new UniqueNames().next(), newUnique()];
  const isRepeatable =
    prepared.suite.oracle !== undefined ||
    exchanges.every(({ step }) => step.fault || mayGenerate(prepared, step.operation, step.request, long));
  const named = (value: unknown): unknown => (isRepeatable ? value : replacing(value, UNIQUE_MARK, short));
  const sending = (request: unknown, captured?: object): Step => {
    if (request instanceof Payload) return { sendHex: prepared.bytesOf(request)?.toString('hex') };
    const message = named(request);
    const isLiteral = isObject(message) && Object.keys(message).some((key) => key.startsWith('$'));
    const template = isLiteral ? mapMembers(message, exactly) : asTemplate(message);
    return { send: captured && isObject(template) ? withPlainNumbers({ ...template, ...captured }) : template };
  };
  const names = new Map<number, number>();
  let opened = 0;
  const steps = exchanges.flatMap((exchange, at): Step[] => {
    const { step, oracle } = exchange;
    const isNew = !names.has(step.on ?? 0);
    if (isNew) names.set(step.on ?? 0, ++opened);
    const on = names.get(step.on ?? 0);
    const ends = oracle.kind === 'closed' || prepared.manifest.oneRequestPerConnection;
    if (ends || prepared.manifest.operations[step.operation]?.closes) names.delete(step.on ?? 0);
    const allowed =
      at === exchanges.length - 1 || oracle.kind !== 'reply' ? wanted(difference, exchange, named) : ANY_REPLY;
    const own = [
      ...(isNew && state !== undefined ? [{ reach: state }] : []),
      sending(step.request, oracle.sent?.options.savedAs),
      expectation([allowed]),
    ];
    return own.map((each) => (on === 1 ? each : { on, ...each }));
  });
  return { steps, cleanup: cleanup?.flatMap((request) => [sending(request), { expect: ANY_REPLY }]) };
}

export function factsOf(prepared: PreparedProtocol, difference: Difference): ViolationFacts {
  const { trial, name, path } = difference;
  const exchanges = exchangesOf(difference);
  const connections = [...new Set(exchanges.map(({ step }) => step.on ?? 0))];
  const answers = exchanges.map(
    ({ step, oracle, target }): ComparedAnswers => ({
      connection: connections.indexOf(step.on ?? 0) + 1,
      request: showMessage(prepared, replacing(step.request, UNIQUE_MARK, trial.unique)),
      oracle: showOutcome(prepared, oracle),
      target: showOutcome(prepared, target),
    }),
  );
  const { state } = trial.script;
  const lines = answers.map(({ connection, request }) =>
    connections.length > 1 ? `[${connection}] ${request}` : request,
  );
  const { oracle = '', target = '' } = answers.at(-1) ?? {};
  return {
    requirement: COMMON.oracle,
    signature: `${COMMON.oracle} ${name}`,
    defect: name,
    input: [...(state === undefined ? [] : [`(in the state ${state})`]), ...lines].join('\n'),
    expected: `what the oracle answered: ${oracle}`,
    actual: target + (path.length > 0 && !prepared.suite.show ? `\nit differs at ${toPointer(path)}` : ''),
    isProven: true,
    answers,
    ...transcriptOf(prepared, difference),
  };
}
