import { isObject, memberOf } from './json.js';

/** A value as source text. JSON would lose -0 and Infinity, and as source its `__proto__` sets the prototype. */
export function literal(value: unknown, indent = ''): string {
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'number') return Object.is(value, -0) ? '-0' : String(value);
  if (!Array.isArray(value) && !isObject(value)) return JSON.stringify(value);
  const inner = `${indent}  `;
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  const parts = Object.entries(value)
    .filter(([, part]) => part !== undefined)
    .map(([key]) => (Array.isArray(value) ? '' : `${keyText(key)}: `) + literal(memberOf(value, key), inner));
  const line = `${open}${parts.join(', ')}${close}`;
  if (line.length <= 100 && !line.includes('\n')) return line;
  return `${open}\n${parts.map((part) => `${inner}${part},\n`).join('')}${indent}${close}`;
}

const keyText = (key: string): string => (key === '__proto__' ? '["__proto__"]' : JSON.stringify(key));
