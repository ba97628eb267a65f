import type { NumberRules } from '../scalars/numbers.js';
import type { StringRules } from '../scalars/strings.js';
import type { ArrayRules } from './array-rules.js';
import type { ObjectRules } from './object-rules.js';
import type { Place } from './place.js';

/** All that may stand at one position in a value: the union of its shapes. Made on demand, so schemas may recurse. */
export interface Slot {
  /** The schemas that it was made from. */
  readonly places: readonly Place[];
  readonly shapes: readonly Shape[];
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
