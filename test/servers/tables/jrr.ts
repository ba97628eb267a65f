import { alsoBreaking, table } from '../harness/table.js';
import { type Call, type Hooks, jrr, response } from '../protocols/jrr.js';
import { idRows, transportRows } from './transport.js';

/** Responds as if these parts of the call were different. */
const altering =
  (alter: (call: Call, served: number) => Partial<Call>): Hooks['respond'] =>
  (call, served) =>
    response({ ...call, ...alter(call, served) });

export const jrrTable = table(jrr, [
  ...alsoBreaking(transportRows, { 'one-read-is-one-message': ['COM-SIZE-LARGE'] }),
  ...idRows,
  { name: 'closes-after-255-messages', breaks: 'COM-KEEP-OPEN', maxMessages: 255 },
  {
    name: 'cuts-the-method-at-255',
    breaks: 'JRR-RESPONSE',
    respond: (call) => response({ ...call, method: call.method.slice(0, 255) }),
  },

  {
    name: 'ends-with-a-newline-for-a-dollar',
    breaks: 'COM-FRAME',
    respond: (call) => `${response(call).slice(0, -1)}\n`,
  },
  { name: 'omits-the-last-bar', breaks: 'COM-FRAME', respond: (call) => `${response(call).slice(0, -2)}$` },
  { name: 'dies-on-too-few-fields', breaks: 'COM-SURVIVE', on: { 'bad-input': 'die' } },
  {
    name: 'upper-cases-the-method',
    breaks: 'JRR-RESPONSE',
    also: ['JRR-TEXT'],
    respond: altering(({ method }) => ({ method: method.toUpperCase() })),
  },
  { name: 'trims-the-method', breaks: 'JRR-RESPONSE', respond: altering(({ method }) => ({ method: method.trim() })) },
  {
    name: 'method-is-a-format-string',
    breaks: 'JRR-RESPONSE',
    respond: altering(({ method }) => ({ method: method.replace(/%./g, '') })),
  },
  {
    name: 'takes-one-parameter-at-most',
    breaks: 'JRR-RESPONSE',
    respond: (call) => (call.parameters.length > 1 ? undefined : response(call)),
  },
  { name: 'number-is-always-0', breaks: 'JRR-NUMBER', also: ['JRR-TEXT'], respond: altering(() => ({ number: 0 })) },
  { name: 'number-as-a-short', breaks: 'JRR-NUMBER', respond: altering(({ number }) => ({ number: number & 0x7fff })) },
  {
    name: 'number-in-the-third-field',
    breaks: 'JRR-NUMBER-FIRST',
    respond: (call) => response({ ...call, number: 0 }, call.number),
  },
  { name: 'gives-its-own-name', breaks: 'JRR-NAME', respond: altering(() => ({ client: 'JRR_SERVER' })) },
  {
    name: 'unknown-method-is-an-error',
    breaks: 'JRR-UNIMPLEMENTED',
    respond: (call) => response(call, -1, 'No such method'),
  },
  {
    name: 'wants-a-parameter',
    breaks: 'JRR-NO-PARAMETERS',
    respond: (call) => (call.parameters.some(Boolean) ? response(call) : undefined),
  },
  { name: 'decodes-as-latin-1', breaks: 'JRR-TEXT', decode: (bytes) => bytes.toString('latin1') },
  { name: 'answers-just-send', breaks: 'JRR-JUST-SEND', unnumbered: 0 },
  { name: 'keeps-line-breaks', breaks: 'JRR-LINE-BREAKS', ignores: '' },

  { name: 'writes-with-println', legal: true, respond: (call) => `${response(call)}\r\n` },
  { name: 'drops-empty-fields-at-the-end', legal: true, split: (fields) => fields.replace(/\|+$/, '').split('|') },
  {
    name: 'every-method-returns-nothing',
    legal: true,
    warns: ['JRR-UNIMPLEMENTED'],
    respond: (call) => response(call, 0, ''),
  },
  {
    name: 'reads-the-log-the-other-way',
    legal: true,
    warns: ['JRR-NUMBER-FIRST'],
    batches: 'reversed',
    respond: (call) => response({ ...call, number: 0 }, call.number),
  },
]);
