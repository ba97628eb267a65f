import { ANY_REPLY, type Model, type Pattern, type Rule, rule } from 'tcp-conformance';
import type { JrrRequest } from '../../generated/jrr/types.js';

const UNIMPLEMENTED = 'UnImplementedValue';

const ofAReply = (requirement: string, ...allow: Pattern[]): Rule => ({
  ...rule(requirement, ...allow),
  when: ANY_REPLY,
});

/** The SHOULD that covers a request which no MUST does. */
function beyondTheRequired({ client, method, parameters }: JrrRequest): string | undefined {
  if (/[^ -~]/.test([client, method, ...parameters].join(''))) return 'JRR-TEXT';
  return parameters.length === 0 || parameters.includes('') ? 'JRR-NO-PARAMETERS' : undefined;
}

export const model: Model = (request, { operation, fault, declared }) => {
  if (fault || operation !== 'call') return declared;
  const { client, method, number } = request as JrrRequest;
  const lenient = beyondTheRequired(request as JrrRequest);
  if (lenient) return [rule(lenient, { method, $oneOf: [{ number }, { code: number }] })];
  return [
    rule('JRR-RESPONSE', { method }),
    ofAReply('JRR-NUMBER', { number }, { code: number }),
    { ...rule('JRR-NUMBER-FIRST', { number }), when: { code: number } },
    ofAReply('JRR-NAME', { client }),
    // Where the number stands third, it is the first field that holds the code.
    ofAReply('JRR-UNIMPLEMENTED', { code: 0, value: UNIMPLEMENTED }, { code: number, value: UNIMPLEMENTED }),
  ];
};
