import { type Codec, decodeText, encodeText, WireError, type WireModule } from 'tcp-conformance';

/** JRR has no escaping, so no field can hold these. */
const RESERVED = /[|#$\r\n]/;

/** `client|method|parameter|…#number`. A just-send has no `#number`. */
const request: Codec = {
  name: 'jrr',
  charset: 'utf-8',
  encode(value) {
    const { client, method, parameters, number } = members(value);
    if (!Array.isArray(parameters)) throw new WireError('parameters must be an array of strings');
    const fields = [
      field('client', client),
      field('method', method),
      ...parameters.map((p) => field('a parameter', p)),
    ];
    return encodeText(fields.join('|') + (number === undefined ? '' : `#${writeInteger('number', number)}`));
  },
  decode(payload) {
    const [body = '', number, extra] = decodeText(payload).split('#', 3);
    if (extra !== undefined) throw new WireError('a request has at most one "#", before its number');
    const [client, method, ...parameters] = body.split('|').map((text) => field('a field', text));
    if (method === undefined) throw new WireError('a request starts with client|method, but this one has no "|"');
    if (number === undefined) return { client, method, parameters };
    return { client, method, parameters, number: readInteger('the number after "#"', number) };
  },
};

/** `number|client|code|method|value|` */
const response: Codec = {
  name: 'jrr',
  charset: 'utf-8',
  encode(message) {
    const { number, client, code, method, value } = members(message);
    const head = `${writeInteger('number', number)}|${field('client', client)}|${writeInteger('code', code)}`;
    return encodeText(`${head}|${field('method', method)}|${field('value', value)}|`);
  },
  decode(payload) {
    const parts = decodeText(payload).split('|', 7);
    const [number = '', client, code = '', method, value, end] = parts;
    if (parts.length !== 6 || end !== '') {
      throw new WireError(`a response is number|client|code|method|value|$, but ${shapeFault(parts)}`);
    }
    return {
      number: readInteger('the first field, the number,', number),
      client,
      code: readInteger('the third field, the code,', code),
      method,
      value,
    };
  },
};

function shapeFault(parts: readonly string[]): string {
  if (parts.length > 5) return 'this one has more than five fields';
  if (parts.length === 5 && parts[4] !== '') return 'this one lacks the "|" before "$"';
  return `this one has ${parts.length - 1} "|" instead of 5`;
}

function members(message: unknown): Readonly<Record<string, unknown>> {
  if (typeof message !== 'object' || message === null) throw new WireError('a JRR message is an object');
  return message as Record<string, unknown>;
}

function field(name: string, text: unknown): string {
  if (typeof text !== 'string') throw new WireError(`${name} must be a string`);
  const reserved = RESERVED.exec(text);
  if (reserved) throw new WireError(`${name} holds ${JSON.stringify(reserved[0])}, which JRR cannot escape`);
  return text;
}

function writeInteger(name: string, value: unknown): string {
  if (!Number.isSafeInteger(value)) throw new WireError(`${name} must be an integer below 2^53`);
  return String(value);
}

function readInteger(name: string, text: string): number {
  // Adding 0 turns "-0" into 0.
  if (/^[+-]?\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text) + 0;
  throw new WireError(`${name} must be an integer below 2^53, not ${JSON.stringify(text.slice(0, 40))}`);
}

const wire: WireModule = () => ({ client: { codec: request }, server: { codec: response } });

export default wire;
