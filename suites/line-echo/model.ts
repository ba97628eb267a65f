import { type Model, rule } from 'tcp-conformance';

export const model: Model = (line, { operation, fault, declared }) => {
  if (fault || operation !== 'line' || typeof line !== 'string') return declared;
  return [rule(/^[ -~]*$/.test(line) ? 'LIN-ECHO' : 'LIN-TEXT', `You said: ${line}`)];
};
