import { type JsonType, toPointer } from '../../base/index.js';
import type { SchemaError, Validator } from '../../spec/types.js';
import type { Key } from '../json.js';

export type MutationKind = 'missingMember' | 'wrongType' | 'invalidValue' | 'unknownOperation';

/** A value that would be valid but for one member. */
export interface Mutation {
  readonly kind: MutationKind;
  /** The whole message. */
  readonly value: unknown;
  /** The JSON Pointer of the member at fault. */
  readonly member: string;
  /** The type of what stands there. Absent for a missing member. */
  readonly sent?: JsonType;
  /** The JSON types that the member may have. */
  readonly wanted: readonly string[];
}

/** One way to spoil a valid value. */
export interface Change {
  /** Changes with one label at one member test the same thing, so one of them is enough as an edge. */
  readonly label: string;
  /** Undefined removes the member. */
  readonly value: unknown;
  /** Set to add a member to the object, instead of replacing the object. */
  readonly key?: Key;
}

const keywordsOf: Readonly<Record<MutationKind, RegExp>> = {
  missingMember: /^(required|dependencies|dependentRequired)$/,
  wrongType: /^(type|const|enum)$/,
  unknownOperation: /^(const|enum|pattern)$/,
  invalidValue:
    /^(const|enum|pattern|format|multipleOf|(exclusiveM|m)(in|ax)imum|(min|max)(Length|Items)|\w*[iI]tems|(additional|unevaluated)Properties)$/,
};

const within = (pointer: string, outer: string): boolean => pointer === outer || pointer.startsWith(`${outer}/`);

/** The member that a complaint is about. A validator reports a missing or extra one at its parent. */
function subjectOf({ instancePath, params }: SchemaError): string {
  const name = params.missingProperty ?? params.additionalProperty ?? params.unevaluatedProperty;
  return typeof name === 'string' ? instancePath + toPointer([name]) : instancePath;
}

/** Whether the validator finds the intended fault, and no other. */
export function hasOnlyItsFault(validator: Validator, { kind, value, member }: Mutation): boolean {
  if (validator(value)) return false;
  const errors = validator.errors ?? [];
  const intended = errors.find((error) => subjectOf(error) === member && keywordsOf[kind].test(error.keyword));
  if (!intended) return false;
  // When no branch of a union fits, every branch complains, and all but one of them are beside the point.
  const unions = errors.filter((e) => /^(any|one)Of$/.test(e.keyword) && within(member, e.instancePath));
  return errors.every((error) => {
    if (unions.some((union) => within(error.instancePath, union.instancePath))) return true;
    // These only repeat, at a parent, that something inside is wrong.
    if (/^(if|contains|minProperties|unevaluated\w+)$/.test(error.keyword) && within(member, error.instancePath))
      return true;
    return subjectOf(error) === member && (kind !== 'invalidValue' || error.keyword === intended.keyword);
  });
}
