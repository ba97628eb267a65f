import { didYouMean, isObject, mapMembers, UsageError, valueAt } from '../../base/index.js';
import { exactly, type Matchers, type Pattern, type Scope } from './pattern.js';

export class NotCaptured extends UsageError {}

export function variable(name: string, { variables, request }: Scope): unknown {
  if (variables?.has(name)) return variables.get(name);
  if (name === 'request') return request;
  if (name.startsWith('/')) return valueAt(request, name);
  throw new NotCaptured(`Nothing was captured as "${name}".${didYouMean(name, variables?.keys() ?? [])}`);
}

const PLACEHOLDER = /\{([\w/~-]+)\}/g;

/** The variables that a `$text` uses. */
export const namesInText = (template: string): string[] =>
  [...template.matchAll(PLACEHOLDER)].map(([, name = '']) => name);

export function fillText(template: string, scope: Scope): string {
  return template.replace(PLACEHOLDER, (_, name: string) => {
    const value = variable(name, scope);
    return typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
  });
}

/** What a reference to a variable or to the request stands for, if the object is one and nothing else. */
function referent(holder: Matchers, scope: Scope): { value: unknown } | undefined {
  if (Object.keys(holder).length !== 1) return undefined;
  if (holder.$var !== undefined) return { value: variable(holder.$var, scope) };
  if (holder.$text !== undefined) return { value: fillText(holder.$text, scope) };
  if (holder.$request !== undefined) return { value: valueAt(scope.request, holder.$request) };
  return '$literal' in holder ? { value: holder.$literal } : undefined;
}

function replaceReferences(template: unknown, scope: Scope, wrap: (value: unknown) => unknown): unknown {
  if (Array.isArray(template)) return template.map((item) => replaceReferences(item, scope, wrap));
  if (!isObject(template)) return template;
  const found = referent(template, scope);
  if (found) return wrap(found.value);
  return mapMembers(template, (member, key) => (key === '$literal' ? member : replaceReferences(member, scope, wrap)));
}

/** A message to send, with each `$var`, `$text` and `$literal` replaced by its value. */
export function fillMessage(template: unknown, scope: Scope): unknown {
  return replaceReferences(template, scope, (value) => value);
}

/** The same pattern with nothing left to look up, so that it can be shown or saved. */
export function resolvePattern(pattern: Pattern, scope: Scope): Pattern {
  return replaceReferences(pattern, scope, (value) => (value === undefined ? { $absent: true } : exactly(value)));
}
