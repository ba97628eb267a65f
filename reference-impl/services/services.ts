import type { Members } from 'tcp-conformance/reference';
import type { AddManyReply, AddReply, CharCountReply, EchoReply } from '../../generated/services/types.js';
import { arrayField, booleanField, operand, ServiceFailure, stringField } from './fields.js';

export function echo(request: Members): EchoReply {
  return { type: 'echo', ok: true, echo: stringField(request, 'data') };
}

export function add(request: Members): AddReply {
  const result = operand('num1', stringField(request, 'num1')) + operand('num2', stringField(request, 'num2'));
  return { type: 'add', ok: true, result };
}

export function addmany(request: Members): AddManyReply {
  let result = 0;
  for (const text of arrayField(request, 'nums')) result += operand('nums', text);
  return { type: 'addmany', ok: true, result };
}

export function charcount(request: Members): CharCountReply {
  const findchar = booleanField(request, 'findchar');
  const count = stringField(request, 'count');
  const result = findchar ? occurrences(stringField(request, 'find'), count) : count.length;
  return { type: 'charcount', ok: true, result };
}

function occurrences(find: string, text: string): number {
  if (!/^.$/su.test(find)) throw new ServiceFailure('Field find needs to be one character');
  return text.split(find).length - 1;
}
