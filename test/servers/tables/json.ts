import type { Row } from '../harness/table.js';
import { attempt } from '../protocols/bytes.js';
import { isObject, type JsonHooks, type JsonObject } from '../protocols/json.js';

const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/g;
const STRING_OR_NUMBER = new RegExp(`${STRING.source}|-?\\d[\\d.eE+-]*`, 'g');

/** A parser that also refuses the texts, or the objects, that `isRefused` picks. */
export const refusing =
  (isRefused: (text: string, request: JsonObject) => boolean): JsonHooks['parse'] =>
  (text) => {
    const value: unknown = JSON.parse(text);
    if (isObject(value) && isRefused(text, value)) throw new SyntaxError('Unexpected input');
    return value;
  };

/** Takes comments, single quotes, bare names, trailing commas and trailing text, as org.json and Gson do. */
export function parseLeniently(text: string): unknown {
  const mended = (): string =>
    text
      .slice(0, text.lastIndexOf('}') + 1)
      .replace(/\/\*.*?\*\//g, '')
      .replaceAll("'", '"')
      .replace(/([{,]\s*)(\w+):/g, '$1"$2":')
      .replace(/,\s*}/g, '}');
  const strict: unknown = attempt(() => JSON.parse(text));
  return strict === undefined ? JSON.parse(mended()) : strict;
}

const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;

const respellNumbers =
  (spell: (number: number) => string): JsonHooks['stringify'] =>
  (reply) =>
    JSON.stringify(reply).replace(STRING_OR_NUMBER, (token) => (token.startsWith('"') ? token : spell(Number(token))));

/** The rows of every JSON protocol. `members` are the names that its requests have. */
export function jsonRows(members: string[], lineBreak = '\n'): Row<Omit<JsonHooks, 'decode'>>[] {
  return [
    {
      name: 'writes-a-trailing-comma',
      breaks: 'COM-JSON-VALID',
      stringify: (reply) => JSON.stringify(reply).replace(/}$/, ',}'),
    },
    {
      name: 'knows-no-whitespace-but-spaces',
      breaks: 'COM-JSON-SPELLING',
      parse: refusing((text) => /[\t\r\n]/.test(text.trim())),
    },
    {
      name: 'finds-names-by-searching-the-text',
      breaks: 'COM-JSON-SPELLING',
      parse: refusing((text, request) => members.some((name) => name in request && !text.includes(`"${name}"`))),
    },
    {
      name: 'fails-on-unknown-members',
      breaks: 'COM-JSON-UNKNOWN',
      parse: refusing((_text, request) => Object.keys(request).some((name) => !members.includes(name))),
    },

    {
      name: 'pretty-prints',
      legal: true,
      stringify: (reply) => ` ${JSON.stringify(reply, null, '\t')}\n`.replaceAll('\n', lineBreak),
    },
    {
      name: 'adds-members-and-reorders-them',
      legal: true,
      stringify: (reply) =>
        JSON.stringify({ server: { name: 'é', tags: [null] }, ...Object.fromEntries(Object.entries(reply).reverse()) }),
    },
    {
      name: 'escapes-names-and-all-but-ascii',
      legal: true,
      stringify: (reply) =>
        JSON.stringify(reply)
          .replace(/[<>&='/\x7f-\uffff]/g, escapeUnit)
          .replace(/^{"(\w+)/, (_all, name: string) => `{"${name.replace(/./g, escapeUnit)}`),
    },
    {
      name: 'writes-numbers-with-exponents',
      legal: true,
      stringify: respellNumbers((n) => n.toExponential().toUpperCase()),
    },
    { name: 'parses-leniently', legal: true, warns: ['COM-JSON-STRICT'], parse: parseLeniently },
  ];
}

/** Refuses `1.0` and `1E0` for the integer member `name`, as Go's decoder does. */
export const typedIntegerRow = (name: string): Row<Pick<JsonHooks, 'parse'>> => ({
  name: 'wants-integers-spelled-plainly',
  breaks: 'COM-JSON-INTEGER',
  parse: (text) =>
    JSON.parse(
      text.replace(new RegExp(`("${name}"\\s*:\\s*)(-?\\d+(?:\\.0+(?!\\d)|(?:\\.\\d+)?[eE])[\\d+eE-]*)`), '$1"$2"'),
    ),
});
