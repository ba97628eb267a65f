import { either, getOrAdd, isObject, showValue, typeOf, valueAt } from '../../../base/index.js';
import type { PreparedProtocol } from '../../../checks/types.js';
import type { Fault } from '../../../spec/messages.js';
import { explainSchemaError } from '../../../spec/pattern/index.js';
import type { SchemaError } from '../../../spec/types.js';

const MOST_FLAWS = 5;

export interface Diagnosis {
  readonly fault: Fault;
  /** The fault in words. */
  readonly complaint: string;
  /** All that is wrong, in words that hold no value of the message's. */
  readonly flaws: string;
}

interface Candidate {
  readonly operation: string;
  readonly errors: readonly SchemaError[];
}

/** What is wrong with a message that no operation accepts, measured against the operation that it is nearest to. */
export function diagnose(prepared: PreparedProtocol, request: unknown): Diagnosis {
  const candidates = operationsNear(prepared).map((operation): Candidate => {
    const validate = prepared.protocol.schemas.validator(prepared.operation(operation).request);
    return { operation, errors: validate(request) ? [] : [...(validate.errors ?? [])] };
  });
  const constantsAt = (path: string): unknown[] =>
    candidates.flatMap(({ errors }) =>
      errors.filter((each) => each.keyword === 'const' && each.instancePath === path).map(constantOf),
    );
  // A member that many operations fix is what names an operation, so to miss it weighs most.
  const weightOf = ({ keyword, instancePath }: SchemaError): number =>
    keyword === 'const' ? 100 * constantsAt(instancePath).length : keyword === 'not' ? 100 : 1;
  const distance = ({ errors }: Candidate): number => errors.reduce((sum, each) => sum + weightOf(each), 0);
  const nearest = candidates.reduce((best, each) => (distance(each) < distance(best) ? each : best));
  const error = nearest.errors.toSorted((left, right) => weightOf(right) - weightOf(left))[0] as SchemaError;

  const { operation } = nearest;
  const { keyword, instancePath: member, params } = error;
  const value = valueAt(request, member);
  const errors = oneForEachMember([error, ...nearest.errors]);
  const complaint = `${errors.map((each) => explainSchemaError(each)).join(', and ')}, for the operation ${operation}`;
  const flaws = `${operation}, ${errors
    .map((each) => `${each.keyword} at ${placeOf(each)}`)
    .sort()
    .join(', ')}`;
  if (keyword === 'required') {
    return {
      fault: { kind: 'missingMember', operation, member: `${member}/${params.missingProperty}` },
      complaint,
      flaws,
    };
  }
  const sent = typeOf(value);
  const wanted = keyword === 'type' ? [params.type].flat().map(String) : typesOf(constantsAt(member), keyword);
  if (member === '' && wanted.includes('object') && !isObject(request)) {
    return {
      fault: { kind: 'notAnObject', sent },
      complaint: `the message is ${sent}, not an object`,
      flaws: 'no object',
    };
  }
  const misTyped = nearest.errors.some((each) => each.keyword === 'type' && each.instancePath === member);
  if (misTyped || (keyword === 'const' && !wanted.includes(sent))) {
    return { fault: { kind: 'wrongType', operation, member, sent, wanted }, complaint, flaws };
  }
  const constants = constantsAt(member);
  if (keyword !== 'const' || constants.length < candidates.length) {
    return { fault: { kind: 'invalidValue', operation, member, sent }, complaint, flaws };
  }
  const known = either([...new Set(constants.map(showValue))]);
  const unknown = `${member || 'the message'} is ${showValue(value)}, not ${known}`;
  return { fault: { kind: 'unknownOperation', member, sent }, complaint: unknown, flaws: 'an unknown operation' };
}

/** The operations that a message can have been meant as: those of the state's wire, the allowed ones first. */
function operationsNear({ manifest, machine, state = '' }: PreparedProtocol): string[] {
  const alike = machine?.states.filter((each) => machine.sharesWire(state, each)) ?? [];
  const near = new Set([state, ...alike].flatMap((each) => machine?.allowedIn(each) ?? []));
  return near.size > 0 ? [...near] : Object.keys(manifest.operations);
}

/** The items of an array are one place. */
function placeOf({ keyword, instancePath, params }: SchemaError): string {
  const path = keyword === 'required' ? `${instancePath}/${params.missingProperty}` : instancePath;
  return path.replace(/\/\d+(?=\/|$)/g, '/*') || '/';
}

function oneForEachMember(errors: readonly SchemaError[]): SchemaError[] {
  const byPlace = new Map<string, SchemaError>();
  for (const error of errors) if (byPlace.size < MOST_FLAWS) getOrAdd(byPlace, placeOf(error), () => error);
  return [...byPlace.values()];
}

const constantOf = ({ params }: SchemaError): unknown => params.allowedValue;

const typesOf = (constants: readonly unknown[], keyword: string): string[] =>
  keyword === 'const' ? [...new Set(constants.map(typeOf))] : [];
