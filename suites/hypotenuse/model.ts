import { type Model, type Pattern, type Rule, rule } from 'tcp-conformance';
import type { HypotenuseRequest } from '../../generated/hypotenuse/types.js';

const TOLERANCE = 1e-12;
const ERROR = { $schema: 'error.json' };
const HAS_RESULT = { result: { $type: 'number' } };

export const isOrdinary = (side: number): boolean =>
  side === 0 || (Math.abs(side) >= 1e-150 && Math.abs(side) <= 1e150);

export function sides(a: number, b: number): HypotenuseRequest {
  return { operation: 1, a, b };
}

function answerTo({ a, b }: HypotenuseRequest): Rule[] {
  const accurate = { result: { $near: Math.hypot(a, b), $tolerance: TOLERANCE } };
  const reply = { operation: 1, a, b, ...HAS_RESULT };
  if (!isOrdinary(a) || !isOrdinary(b)) {
    const anyResult: Pattern = { operation: 1, a: { $type: 'number' }, b: { $type: 'number' }, ...HAS_RESULT };
    return [rule('HYP-EXTREME', anyResult, ERROR), { ...rule('HYP-EXTREME-RESULT', accurate), when: HAS_RESULT }];
  }
  if (a < 0 || b < 0) return [rule('HYP-NEGATIVE', { ...reply, ...accurate }, { error: 2 })];
  return [rule('HYP-REPLY', reply), { ...rule('HYP-RESULT', accurate), when: HAS_RESULT }];
}

export const model: Model = (request, { operation, fault, declared }) => {
  if (fault?.kind === 'unknownOperation') {
    const number = (request as { operation: number }).operation;
    if (number === (number | 0)) return declared;
    return declared.map((each) =>
      each.requirement === 'HYP-ERR-OPERATION' ? rule(each.requirement, { error: 1 }, { error: 2 }) : each,
    );
  }
  return !fault && operation === 'hypotenuse' ? answerTo(request as HypotenuseRequest) : declared;
};
