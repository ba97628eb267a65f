import { exactly, type Model, type Rule, rule } from 'tcp-conformance';
import type { EchoRequest, IdealRequest } from '../../generated/ideal/types.js';

const LARGEST_REQUIRED_HASH = 2 ** 31 - 1;

const STATUS: Rule = { ...rule('IDL-STATUS', { status: { $min: 0 } }), when: { status: { $type: 'number' } } };

export const model: Model = (request, { operation, fault, declared }) => {
  if (fault) return declared;
  const { hash } = request as IdealRequest;
  if (operation === 'echo')
    return [rule('IDL-KIT-ECHO', { hash, status: 200, data: exactly((request as EchoRequest).data) })];
  if (operation !== 'command') return declared;
  return [
    rule(hash > LARGEST_REQUIRED_HASH ? 'IDL-HASH-LARGE' : 'IDL-RESPONSE', { hash, $schema: 'response.json' }),
    STATUS,
  ];
};
