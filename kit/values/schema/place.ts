import {
  getOrAdd,
  isObject,
  memberOf,
  memo,
  pointerParts,
  toPointer,
  UsageError,
  withBigInts,
} from '../../base/index.js';
import { placeOf } from '../../spec/schemas/refs.js';
import type { JsonSchema, SchemaSet } from '../../spec/types.js';
import type { JsonObject, Key } from '../json.js';

let placesMade = 0;

/** A part of a schema document, and where it stands. Asking twice for a part gives the same object. */
export class Place {
  readonly id = placesMade++;
  /** Empty for a boolean schema. */
  readonly keywords: JsonObject;
  private readonly children = new Map<string, Place>();

  constructor(
    readonly schema: unknown,
    /** `name` is what references are relative to, and `where` names a part of it in errors. */
    readonly document: { readonly name: string; where(pointer: string): string },
    readonly pointer: string,
  ) {
    this.keywords = isObject(schema) ? schema : {};
  }

  has(keyword: string): boolean {
    return memberOf(this.schema, keyword) !== undefined;
  }

  child(key: Key): Place {
    const make = () => new Place(memberOf(this.schema, key), this.document, this.pointer + toPointer([key]));
    return getOrAdd(this.children, `/${key}`, make);
  }

  /** The subschema under a keyword, as a list of one or none. */
  optional(keyword: string): Place[] {
    return this.has(keyword) ? [this.child(keyword)] : [];
  }

  /** The subschemas under a keyword that holds an array of them. */
  list(keyword: string): Place[] {
    const schemas = this.keywords[keyword];
    return Array.isArray(schemas) ? schemas.map((_, index) => this.child(keyword).child(index)) : [];
  }

  /** The subschemas under a keyword that holds them by name. */
  named(keyword: string): [string, Place][] {
    const schemas = this.keywords[keyword];
    return isObject(schemas) ? Object.keys(schemas).map((name) => [name, this.child(keyword).child(name)]) : [];
  }

  /** A schema that this one implies. Errors in it point here. */
  implied(schema: JsonObject): Place {
    return getOrAdd(this.children, JSON.stringify(schema), () => new Place(schema, this.document, this.pointer));
  }

  refuse(keyword: string, why: string): UsageError {
    return this.fault(`cannot generate values for "${keyword}": ${why}`);
  }

  fault(message: string): UsageError {
    return new UsageError(`${this.document.where(this.pointer)}: ${message}`);
  }
}

// Names are relative, so any folder will do that `../` never climbs out of.
const folder = '/-'.repeat(32);

/** Follows references. Loading has already turned each `$id` and `$anchor` into a file name and a pointer. */
export class Documents {
  private readonly roots = new Map<string, Place>();

  constructor(
    private readonly documents: Readonly<Record<string, JsonSchema>>,
    private readonly locate: SchemaSet['locate'],
  ) {}

  root(name: string): Place {
    if (!Object.hasOwn(this.documents, name)) throw new UsageError(`There is no schema named ${name}.`);
    const where = (pointer: string): string => this.locate?.(name, pointer) ?? `${name}#${pointer}`;
    return getOrAdd(this.roots, name, () => new Place(withBigInts(this.documents[name]), { name, where }, ''));
  }

  /** What the `$ref` of this schema refers to. */
  readonly target = memo((place: Place): Place => {
    const ref = String(place.keywords.$ref);
    const { name: spelt, pointer } = placeOf(folder, place.document.name, ref);
    // A way back from `../shared/` passes the real name of the protocol's folder, which the set does not know.
    const name = Object.hasOwn(this.documents, spelt) ? spelt : this.inside(spelt);
    const known = Object.hasOwn(this.documents, name) && /^(\/|$)/.test(pointer);
    const found = known ? pointerParts(pointer).reduce((outer, key) => outer.child(key), this.root(name)) : undefined;
    if (found?.schema === undefined) throw place.refuse('$ref', `${ref} is not among the protocol's schemas.`);
    return found;
  });

  /** The name without the steps out of the protocol's folder and back into it. */
  private inside(name: string): string {
    const parts = name.split('/');
    return parts.slice(2 * (parts.lastIndexOf('..') + 1)).join('/');
  }
}
