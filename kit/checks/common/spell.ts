import { below, escapeUnit, isObject, itemsOf, memberOf, writeJson } from '../../base/index.js';

/** A way to write JSON. Whatever it leaves out is written in the usual way. */
export interface Style {
  /** Goes around every token. */
  readonly gap?: string;
  readonly order?: (keys: string[]) => string[];
  readonly string?: (text: string) => string;
  /** Not for an integer beyond 2^53: most parsers would read another form of it as a double. */
  readonly number?: (value: number, pointer: string) => string;
}

export function spell(value: unknown, style: Style, pointer = ''): string {
  const { gap = '', order = (keys) => keys, string = JSON.stringify, number } = style;
  const inner = (member: unknown, key: string | number): string => spell(member, style, number && below(pointer, key));
  let text: string;
  if (Array.isArray(value)) text = `[${itemsOf(value).map(inner).join(',') || gap}]`;
  else if (isObject(value)) {
    const members = order(Object.keys(value)).map(
      (key) => `${gap}${string(key)}${gap}:${inner(memberOf(value, key), key)}`,
    );
    text = `{${members.join(',') || gap}}`;
  } else if (typeof value === 'string') text = string(value);
  else text = typeof value === 'number' && number ? number(value, pointer) : writeJson(value);
  return gap + text + gap;
}

const hex = (unit: string): string => unit.charCodeAt(0).toString(16).padStart(4, '0');

export const STRING_FORMS: readonly ((text: string) => string)[] = [
  (text) => `"${text.replace(/[\s\S]/g, escapeUnit)}"`,
  (text) =>
    JSON.stringify(text).replace(/[^ -~]|\//g, (unit) => (unit === '/' ? '\\/' : `\\u${hex(unit).toUpperCase()}`)),
];

/** Each writes the very same decimal number. */
export const NUMBER_FORMS: readonly ((value: number) => string)[] = [
  (value) => String(value).replace(/^(-?\d+)(\.\d+)?/, (_, whole, fraction) => `${whole}${fraction ?? '.'}0`),
  (value) => value.toExponential().replace('e+', 'e').toUpperCase(),
  (value) => value.toExponential(),
];
