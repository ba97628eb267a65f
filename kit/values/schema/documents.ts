import { getOrAdd, memo, pointerParts, UsageError } from '../../base/index.js';
import { placeOf } from '../../spec/schemas/refs.js';
import type { JsonSchema, SchemaSet } from '../../spec/types.js';
import { Place } from './place.js';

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
    return getOrAdd(this.roots, name, () => new Place(this.documents[name], { name, where }, ''));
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
