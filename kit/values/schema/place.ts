import { getOrAdd, isObject, memberOf, UsageError } from '../../base/index.js';
import { type JsonObject, type Key, toPointer } from '../json.js';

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
