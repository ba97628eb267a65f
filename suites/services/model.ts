import { type Model, type Rule, rule } from 'tcp-conformance';
import type {
  AddManyRequest,
  AddRequest,
  CharCountRequest,
  CharFindRequest,
  EchoRequest,
} from '../../generated/services/types.js';
import { refusalOf } from './refusals.js';

export type Request = EchoRequest | AddRequest | AddManyRequest | CharCountRequest | CharFindRequest;

const STARTER_PREFIX = 'Here is your echo: ';

const fits32Bits = (number: number): boolean => number === (number | 0);

export function operandsOf(request: AddRequest | AddManyRequest): number[] {
  return (request.type === 'add' ? [request.num1, request.num2] : request.nums).map(Number);
}

export const sumOf = (operands: readonly number[]): number => operands.reduce((sum, operand) => sum + operand, 0);

export function staysIn32Bits(operands: readonly number[]): boolean {
  return operands.every((operand, at) => fits32Bits(operand) && fits32Bits(sumOf(operands.slice(0, at + 1))));
}

function answerTo(request: Request): Rule {
  const success = { type: request.type, ok: true };
  switch (request.type) {
    case 'echo':
      return rule('SVC-ECHO', { ...success, echo: { $oneOf: [request.data, STARTER_PREFIX + request.data] } });
    case 'add':
    case 'addmany': {
      const operands = operandsOf(request);
      const exact = { ...success, result: sumOf(operands) };
      if (!staysIn32Bits(operands)) return rule('SVC-OVERFLOW', exact, { ok: false });
      return rule(request.type === 'add' ? 'SVC-ADD' : 'SVC-ADDMANY', exact);
    }
    case 'charcount': {
      const { count } = request;
      if (request.findchar) return rule('SVC-COUNT-FIND', { ...success, result: count.split(request.find).length - 1 });
      const lengths = [...new Set([count.length, [...count].length])];
      return rule('SVC-COUNT-LENGTH', { ...success, result: lengths.length > 1 ? { $oneOf: lengths } : lengths[0] });
    }
  }
}

export const model: Model = (request, { operation, fault, declared }) => {
  if (fault) return refusalOf(request, fault) ?? declared;
  return operation === undefined || operation.startsWith('storyboard') ? declared : [answerTo(request as Request)];
};
