import {
  below,
  didYouMean,
  either,
  isObject,
  itemsOf,
  memberOf,
  pointerParts,
  quoted,
  valueAt,
} from '../../base/index.js';
import type { SchemaError } from '../types.js';

/** An error of a validator that was compiled with ajv's `verbose`, which lets a message list what is allowed. */
type Complaint = SchemaError & { readonly parentSchema?: unknown; readonly propertyName?: string };

const TYPES: Readonly<Record<string, string>> = {
  string: 'text',
  integer: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
  array: 'a list',
  object: 'an object with named members',
};

/** How the manifest's schema describes the name of a schema. */
const SCHEMA_NAME = 'A file in schemas/<id>/.';

const MOST_EXPLAINED = 100;

const WRAPPERS = ['anyOf', 'oneOf', 'if', 'propertyNames'];

/** The complaint that says most about a value, as a sentence with the mend, and where it points. */
export function explain(errors: readonly Complaint[], root: unknown): { pointer: string; message: string } {
  const error = mostTelling(errors);
  if (!error) return { pointer: '', message: 'this does not fit its schema.' };
  const { instancePath: pointer, params, parentSchema } = error;
  const keys = pointerParts(pointer);
  const value = valueAt(root, pointer);
  const subject = keys.length === 0 ? 'the top level' : quoted(dotted(keys));
  const here = (message: string) => ({ pointer, message });

  if (error.propertyName !== undefined) {
    const message = `the name ${quoted(error.propertyName)} in ${subject} ${error.message}.`;
    return { pointer: below(pointer, error.propertyName), message };
  }
  if (error.keyword === 'additionalProperties') {
    const name = String(params.additionalProperty);
    const known = Object.keys(memberOf(parentSchema, 'properties') ?? {});
    const mend = didYouMean(name, known) || ` The members are: ${known.join(', ')}.`;
    return { pointer: below(pointer, name), message: `${subject} has an unknown member ${quoted(name)}.${mend}` };
  }
  if (error.keyword === 'required') {
    const fixed = valueAt(parentSchema, below('', 'properties', String(params.missingProperty), 'const'));
    const mend = fixed === undefined ? '' : ` Add it, with the value ${quoted(fixed)}.`;
    return here(`${subject} needs the member ${quoted(params.missingProperty)}.${mend}`);
  }
  if (['type', 'enum', 'const'].includes(error.keyword)) {
    // The branches of a choice each complain about the same value, and each names one thing that would do.
    const rivals = errors.filter((each) => each.instancePath === pointer);
    const values = rivals.flatMap(({ keyword, params }) =>
      keyword === 'const' ? [memberOf(params, 'allowedValue')] : itemsOf((params.allowedValues ?? []) as unknown[]),
    );
    const types = rivals.flatMap(({ keyword, params }) => (keyword === 'type' ? String(params.type).split(',') : []));
    const allowed = values.length > 0 ? values.map(quoted) : types.map((type) => TYPES[type] ?? type);
    const isInline = isObject(value) && memberOf(parentSchema, 'description') === SCHEMA_NAME;
    // Where people often guess another shape, the schema says what to write.
    const advice = memberOf(parentSchema, 'x-mend');
    const shown = typeof advice === 'string' ? ` ${advice}` : mendFor(value, values, types);
    const mend = isInline ? ' Put the schema in a file of its own, and name that here.' : shown;
    return here(`${subject} must be ${either([...new Set(allowed)])}, not ${quoted(value)}.${mend}`);
  }
  const description = error.keyword === 'pattern' ? memberOf(parentSchema, 'description') : undefined;
  const found = typeof value === 'object' ? '' : `, and is ${quoted(value)}`;
  return here(`${subject} ${error.message?.replace('NOT', 'not')}${found}.${description ? ` ${description}` : ''}`);
}

/** One complaint for each place that is wrong in its own right. */
export function explainAll(errors: readonly Complaint[], root: unknown): ReturnType<typeof explain>[] {
  const explained = [explain(errors, root)];
  for (let rest = errors; explained.length < MOST_EXPLAINED; explained.push(explain(rest, root))) {
    const told = mostTelling(rest);
    rest = told ? rest.filter((each) => !followsFrom(each, told, rest)) : [];
    if (rest.every(({ keyword }) => WRAPPERS.includes(keyword))) break;
  }
  return explained;
}

function followsFrom(error: Complaint, told: Complaint, all: readonly Complaint[]): boolean {
  // The other branches of a choice fail as well, and say nothing new.
  const isInToldChoice = ({ keyword, instancePath }: Complaint): boolean =>
    /^(any|one)Of$/.test(keyword) &&
    [told, error].every((each) => `${each.instancePath}/`.startsWith(`${instancePath}/`));
  if (error === told || all.some(isInToldChoice)) return true;
  if (error.instancePath !== told.instancePath) return false;
  const unknown = told.params.additionalProperty;
  if (error.keyword !== 'required') return error.keyword !== 'additionalProperties' && !error.propertyName;
  return unknown !== undefined && didYouMean(String(unknown), [String(error.params.missingProperty)]) !== '';
}

/** The deepest complaint about the first faulty place. A misspelt name goes before the member that it leaves missing. */
function mostTelling(errors: readonly Complaint[]): Complaint | undefined {
  const plain = errors.filter((each) => !WRAPPERS.includes(each.keyword));
  const choices = errors.filter((each) => each.keyword === 'anyOf' || each.keyword === 'oneOf');
  const inChoice = (error: Complaint) => choices.some((each) => each.instancePath === error.instancePath);
  const isMismatch = (error: Complaint) => ['type', 'enum', 'const'].includes(error.keyword);
  const first = plain[0] ?? errors[0];
  if (!first) return undefined;
  const same = plain.filter((each) => each.instancePath === first.instancePath);
  const deeper = inChoice(first) ? errors.filter((each) => each.instancePath.startsWith(`${first.instancePath}/`)) : [];
  return (
    same.find((each) => each.keyword === 'additionalProperties') ??
    (deeper.length > 0 ? mostTelling(deeper) : undefined) ??
    (inChoice(first) ? same.find((each) => !isMismatch(each)) : undefined) ??
    first
  );
}

function mendFor(value: unknown, values: readonly unknown[], types: readonly string[]): string {
  if (typeof value !== 'string') {
    return types.includes('string') && value !== null ? ' If it is meant as text, put it in quotes.' : '';
  }
  const takesBare = types.some((type) => type !== 'array' && type !== 'object') || values.some((v) => `${v}` === value);
  if (takesBare && /^(-?\d+(\.\d+)?|true|false)$/.test(value)) return ' Leave out the quotes.';
  const names = values.filter((each) => typeof each === 'string');
  return didYouMean(value, names);
}

function dotted(keys: readonly string[]): string {
  return keys.map((key, at) => (/^\d+$/.test(key) ? `[${key}]` : at === 0 ? key : `.${key}`)).join('');
}
