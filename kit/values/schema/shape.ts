import type { NumberRules } from '../scalars/number-rules.js';
import type { StringRules } from '../scalars/strings.js';
import type { Place } from './place.js';

/** All that may stand at one position in a value: the union of its shapes. Made on demand, so schemas may recurse. */
export interface Slot {
  /** The schemas that it was made from. */
  readonly places: readonly Place[];
  readonly shapes: readonly Shape[];
}

export interface SlotMaker {
  /** The schema that allows every value. */
  readonly anything: Place;
  of(include: readonly Place[], exclude?: readonly Place[]): Slot;
}

export interface ArrayRules {
  readonly minItems: number;
  readonly maxItems: number;
  readonly unique: boolean;
  /** How many leading items have schemas of their own. */
  readonly tupleLength: number;
  readonly contains: readonly Contains[];
  item(index: number): Slot;
}

interface Contains {
  readonly min: number;
  readonly max: number;
  /** What an item at this index must fit to be counted. */
  item(index: number): Slot;
}

export interface ObjectRules {
  /** The members that the schema names, in its order. */
  readonly names: readonly string[];
  readonly required: ReadonlySet<string>;
  /** A member, and those that must come with it. */
  readonly dependents: readonly (readonly [string, readonly string[]])[];
  readonly minProperties: number;
  readonly maxProperties: number;
  /** What every name must fit. */
  readonly propertyNames?: Slot;
  /** Where the names of further members come from. Empty unless the object is a map. */
  readonly mapKeys: readonly Slot[];
  /** The exclusions that could not be turned into rules for a member. */
  readonly excluded: readonly Slot[];
  member(name: string): Slot;
  /** What a member of a map may be, whatever its name. */
  furtherMembers(): Slot;
}

interface ShapeBase {
  /** The schemas whose keywords all hold. */
  readonly parts: readonly Place[];
  /** What a value must not fit: a `not`, the rivals in a `oneOf`, the `if` of an `else`. */
  readonly excluded: readonly Slot[];
  /** Every value that it allows, for a `const`, an `enum`, a boolean or null. */
  readonly values?: readonly unknown[];
  /** Allowed only because the schema states no type, while its keywords are about another. It is not generated. */
  readonly incidental: boolean;
}

export type NumberShape = ShapeBase & NumberRules & { readonly type: 'integer' | 'number' };
export type StringShape = ShapeBase & StringRules & { readonly type: 'string' };
export type ArrayShape = ShapeBase & ArrayRules & { readonly type: 'array' };
export type ObjectShape = ShapeBase & ObjectRules & { readonly type: 'object' };

/** One type of one branch of a schema, with no choice left in it. */
export type Shape =
  NumberShape | StringShape | ArrayShape | ObjectShape | (ShapeBase & { readonly type: 'boolean' | 'null' });
