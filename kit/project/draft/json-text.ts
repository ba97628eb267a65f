import { isObject, writeJson } from '../../base/index.js';

const WIDTH = 100;

/** JSON on one line, with the spaces that people write. */
export function inlineJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inlineJson).join(', ')}]`;
  if (!isObject(value)) return writeJson(value);
  const members = membersOf(value, inlineJson);
  return members.length === 0 ? '{}' : `{ ${members.join(', ')} }`;
}

/** JSON as people lay it out: what fits on a line stays on one. */
export function jsonText(value: unknown, indent = ''): string {
  const line = inlineJson(value);
  if (typeof value !== 'object' || value === null || (indent !== '' && indent.length + line.length < WIDTH))
    return line;
  const deeper = (part: unknown): string => jsonText(part, `${indent}  `);
  const [open, parts, close] = Array.isArray(value)
    ? ['[', value.map(deeper), ']']
    : ['{', membersOf(value, deeper), '}'];
  return `${open}\n${parts.map((part) => `${indent}  ${part}`).join(',\n')}\n${indent}${close}`;
}

function membersOf(value: object, write: (member: unknown) => string): string[] {
  return Object.entries(value).flatMap(([key, member]) =>
    member === undefined ? [] : `${JSON.stringify(key)}: ${write(member)}`,
  );
}
