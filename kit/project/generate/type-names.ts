import { basename, extname } from 'node:path';
import { memberOf, pointerParts, valueAt, withoutAccents } from '../../base/index.js';
import type { SchemaSources } from '../../spec/schemas/read-schemas.js';
import type { SchemaPlace } from '../../spec/schemas/refs.js';

/** Gives each schema that needs one a type name of its own: its `title`, or else its key or file name. */
export class TypeNames {
  /** Grows as names are asked for, so that a loop over it reaches every type that the earlier ones use. */
  readonly places = new Map<string, SchemaPlace>();
  readonly #names = new Map<string, string>();

  constructor(
    private readonly documents: SchemaSources['documents'],
    roots: readonly string[],
  ) {
    for (const name of roots) this.of({ name, pointer: '' });
  }

  of(place: SchemaPlace): string {
    const key = `${place.name}#${place.pointer}`;
    const name = this.#names.get(key) ?? this.#choose(place);
    this.#names.set(key, name);
    if (!this.places.has(name)) this.places.set(name, place);
    return name;
  }

  schemaAt({ name, pointer }: SchemaPlace): unknown {
    return valueAt(memberOf(this.documents, name), pointer);
  }

  #choose(place: SchemaPlace): string {
    const schema = this.schemaAt(place);
    const file = pascalCase(basename(place.name, extname(place.name))) || 'Schema';
    const own =
      pascalCase(String(memberOf(schema, 'title') ?? '')) || pascalCase(pointerParts(place.pointer).at(-1) ?? '');
    const rival = this.places.get(own);
    // One definition pasted into several files is one type, unless a `$ref` in it may mean something else in each.
    const text = JSON.stringify(schema);
    if (rival && place.pointer !== '' && !text.includes('"$ref"') && JSON.stringify(this.schemaAt(rival)) === text) {
      return own;
    }
    const fallback = place.pointer === '' ? file : file + own;
    let name = own !== '' && !rival ? own : fallback;
    for (let count = 2; this.places.has(name); count++) name = `${fallback}${count}`;
    return name;
  }
}

/** A name that json-schema-to-typescript leaves as it is. */
function pascalCase(text: string): string {
  const words = withoutAccents(text).match(/[A-Za-z]+|\d+/g) ?? [];
  const name = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
  return /^\d/.test(name) ? `Schema${name}` : name;
}
