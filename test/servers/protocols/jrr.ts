import type { Implementation } from '../harness/table.js';
import { attempt, decodeUtf8, leading, through } from './bytes.js';

export interface Call {
  client: string;
  method: string;
  parameters: string[];
  number: number;
}

export interface Hooks {
  /** The characters that it ignores between messages. */
  ignores: string;
  /** Throws on what it refuses. */
  decode(bytes: Buffer): string;
  split(fields: string): string[];
  /** The number of a request that has none. Undefined: no response. */
  unnumbered: number | undefined;
  /** `served` counts the earlier calls on this connection. Undefined: no response. */
  respond(call: Call, served: number): string | undefined;
}

export const response = ({ number, client, method }: Call, code = 0, value = 'UnImplementedValue'): string =>
  `${number}|${client}|${code}|${method}|${value}|$`;

const correct: Hooks = {
  ignores: '\r\n',
  decode: decodeUtf8,
  split: (fields) => fields.split('|'),
  unnumbered: undefined,
  respond: (call) => response(call),
};

export const jrr: Implementation<Hooks> = {
  protocol: 'jrr',
  correct,
  create: (hooks) => (link) => {
    let served = 0;
    return {
      skip: (input) => leading(hooks.ignores, input),
      measure: (input) => through('$', input),
      handle(message) {
        const text = attempt(() => hooks.decode(message)) ?? '';
        const [, fields = '', digits] = /^([^#\r\n]*)(?:#(\d{1,10}))?\$$/.exec(text) ?? [];
        const [client, method, ...parameters] = hooks.split(fields);
        if (client === undefined || method === undefined) return link.report('bad-input');
        const number = digits === undefined ? hooks.unnumbered : Number(digits);
        const reply =
          number === undefined ? undefined : hooks.respond({ client, method, parameters, number }, served++);
        if (reply !== undefined) link.send(Buffer.from(reply));
      },
    };
  },
};
