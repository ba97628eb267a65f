import type { JsonType } from '../../base/json.js';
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
