import {
  didYouMean,
  exactMember,
  isObject,
  itemsOf,
  mapMembers,
  memberOf,
  noteMember,
  UsageError,
  valueAt,
  withBigInts,
  withPlainNumbers,
  writeJson,
} from '../../base/index.js';
import { expressionOf } from './expression.js';
import { exactly, type Matchers, type Pattern, type Scope } from './pattern.js';

export class NotCaptured extends UsageError {}

/** Suites read the variables too, so they hold plain numbers. */
export function capture(name: string, value: unknown, { variables }: Scope): void {
  variables?.set(name, noteMember(variables, name, value));
}

/** A step reads an option that was not given. */
export class MissingOption extends UsageError {
  constructor(readonly option: string) {
    super(`It needs --option ${option}=VALUE.`);
  }
}

export function optionOf(name: string, { options }: Scope): string | number {
  const value = memberOf(options, name) as string | number | undefined;
  if (value === undefined) throw new MissingOption(name);
  return value;
}

/** The option that a name such as `options.user` reads. */
export const optionNamed = (name: string): string | undefined => /^options\.(.+)$/.exec(name)?.[1];

export function variable(name: string, scope: Scope): unknown {
  const { variables, request } = scope;
  if (variables?.has(name)) return exactMember(variables, name, variables.get(name));
  if (name === 'request') return request;
  if (name.startsWith('/')) return valueAt(request, name);
  const option = optionNamed(name);
  if (option !== undefined) return optionOf(option, scope);
  throw new NotCaptured(`Nothing was captured as "${name}".${didYouMean(name, variables?.keys() ?? [])}`);
}

const PLACEHOLDER = /\{((?:options\.)?[\w/~-]+)\}/g;

/** The variables that a `$text` uses. */
export const namesInText = (template: string): string[] =>
  [...template.matchAll(PLACEHOLDER)].map(([, name = '']) => name);

export function fillText(template: string, scope: Scope): string {
  return template.replace(PLACEHOLDER, (_, name: string) => {
    const value = variable(name, scope);
    return typeof value === 'string' ? value : (writeJson(value) ?? '');
  });
}

/** What a reference to a variable or to the request stands for, if the object is one and nothing else. */
function referent(holder: Matchers, scope: Scope): { value: unknown } | undefined {
  if (Object.keys(holder).length !== 1) return undefined;
  if (holder.$var !== undefined) return { value: variable(holder.$var, scope) };
  if (holder.$text !== undefined) return { value: fillText(holder.$text, scope) };
  if (holder.$request !== undefined) return { value: valueAt(scope.request, holder.$request) };
  if (holder.$calc !== undefined) return { value: expressionOf(holder.$calc).evaluate(scope) };
  return '$literal' in holder ? { value: memberOf(holder, '$literal') } : undefined;
}

function replaceReferences(template: unknown, scope: Scope, wrap: (value: unknown) => unknown): unknown {
  if (Array.isArray(template)) return itemsOf(template).map((item) => replaceReferences(item, scope, wrap));
  if (!isObject(template)) return template;
  if (typeof template.$like === 'string' && scope.example) {
    const { $like, ...own } = withBigInts(template);
    const filled = (member: unknown): unknown =>
      memberOf(member, '$absent') ? wrap(undefined) : replaceReferences(member, scope, wrap);
    return { ...(withBigInts(scope.example(String($like), scope)) as object), ...mapMembers(own, filled) };
  }
  const found = referent(template, scope);
  if (found) return wrap(found.value);
  return mapMembers(template, (member, key) => (key === '$literal' ? member : replaceReferences(member, scope, wrap)));
}

function withoutUndefined(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutUndefined);
  if (!isObject(value)) return value;
  const members = Object.entries(mapMembers(value, withoutUndefined));
  return Object.fromEntries(members.filter(([, member]) => member !== undefined));
}

/**
 * A message to send, with each `$var`, `$text`, `$calc` and `$literal` replaced by its value. A member that has none,
 * as when its option was not given, is left out.
 */
export function fillMessage(template: unknown, scope: Scope): unknown {
  let hasGap = false;
  const replaced = replaceReferences(template, scope, (value) => {
    hasGap ||= value === undefined;
    return value;
  });
  const filled = hasGap ? withoutUndefined(replaced) : replaced;
  return typeof filled === 'bigint' ? filled : withPlainNumbers(filled);
}

/** The same pattern with nothing left to look up, so that it can be shown or saved. */
export function resolvePattern(pattern: Pattern, scope: Scope): Pattern {
  const asPattern = (value: unknown): Pattern => (value === undefined ? { $absent: true } : exactly(value));
  return withPlainNumbers(replaceReferences(pattern, scope, asPattern));
}

/** A schema with each `$calc` replaced by its value. A keyword whose value is not there is left out. */
export function fillCalculated(schema: unknown, scope: Scope): unknown {
  if (Array.isArray(schema)) return withPlainNumbers(itemsOf(schema).map((item) => fillCalculated(item, scope)));
  if (!isObject(schema)) return schema;
  if (typeof schema.$calc === 'string') return expressionOf(schema.$calc).evaluate(scope);
  const filled = Object.entries(mapMembers(schema, (member) => fillCalculated(member, scope)));
  return withPlainNumbers(Object.fromEntries(filled.filter(([, value]) => value !== undefined)));
}
