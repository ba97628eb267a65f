import { below, type DataFile, isObject, type Mistakes, mapLeaves, partOf } from '../../base/index.js';
import type { Annotations } from './annotations.js';
import { checkSchema } from './check-schema.js';
import { type Dialect, dialectOf, draftFor } from './dialects.js';
import { Discriminator } from './discriminator.js';
import { formats } from './formats.js';
import { checkKeywords, IDENTIFIERS, isKeyword, REFERENCES } from './keywords.js';
import type { Located, SchemaLibrary } from './library.js';
import { restateKeywords, restateNullable, upgradeTuple } from './restate.js';
import { type SchemaObject, subschemas } from './walk.js';

/** What the documents of one protocol share while they are read. */
export interface Reading {
  readonly library: SchemaLibrary;
  readonly annotations: Annotations;
  readonly mistakes: Mistakes;
}

/** A schema file, or one schema inside a file, on its way from its own dialect to the kit's plain form. */
export class SchemaDocument {
  /** As it was read. */
  readonly source: DataFile;
  /** A copy, in which each `$ref` holds the `Located` that it points to. */
  readonly value: unknown;
  dialect: Dialect = '07';
  /** Each schema of the copy, by the pointer that it has in the source. Restating may move it. */
  readonly parts: ReadonlyMap<string, SchemaObject>;
  /** What each `$ref` of the source points to, by the pointer of its schema in the file. */
  readonly links = new Map<string, Located>();

  constructor(readonly place: Located) {
    this.source = partOf(place.file, place.pointer);
    this.value = mapLeaves(this.source.value, (leaf) => leaf);
    this.parts = new Map([...subschemas(this.value)].map(([schema, pointer]) => [pointer, schema]));
  }

  /** The schemas that it refers to, once it is restated. */
  get targets(): Located[] {
    return [...subschemas(this.value)].flatMap(([{ $ref }]) => (isObject($ref) ? ($ref as unknown as Located) : []));
  }

  holds({ file, pointer }: Located): boolean {
    const { place, parts, source } = this;
    if (file !== place.file || !`${pointer}/`.startsWith(`${place.pointer}/`)) return false;
    const rest = pointer.slice(place.pointer.length);
    return parts.has(rest) || typeof partOf(source, rest).value === 'boolean';
  }

  async restate(reading: Reading): Promise<void> {
    const { source, value } = this;
    const { mistakes } = reading;
    if (typeof value === 'boolean') return;
    if (!isObject(value)) return source.fail('', 'a JSON Schema is an object. Keep other files outside schemas/.');
    const dialect = dialectOf(source, this.place.file);
    this.dialect = dialect;
    mistakes.attempt(() => checkKeywords(source, dialect));
    for (const [pointer, schema] of this.parts) {
      this.#dropAnnotations(schema, pointer, reading.annotations);
      restateKeywords(schema);
      if (dialect === '2019') upgradeTuple(schema);
    }
    const isSound = mistakes.attempt(() => checkSchema(value, draftFor(dialect), source) ?? true);
    for (const [pointer, schema] of this.parts) await mistakes.awaiting(this.#link(schema, pointer, reading.library));
    // What follows trusts each keyword to have its proper type.
    for (const [pointer, schema] of isSound ? this.parts : []) {
      await mistakes.awaiting(this.#discriminate(schema, pointer, reading.library));
    }
    for (const schema of this.parts.values()) restateNullable(schema);
  }

  #dropAnnotations(schema: SchemaObject, pointer: string, annotations: Annotations): void {
    for (const keyword of Object.keys(schema)) {
      if (isKeyword(keyword) ? !IDENTIFIERS.includes(keyword) : keyword.startsWith('x-')) continue;
      const isId = keyword === 'id' && this.dialect === '04';
      if (!isKeyword(keyword) && !isId) annotations.addKeyword(keyword, this.source, pointer);
      delete schema[keyword];
    }
    const { format } = schema;
    if (typeof format !== 'string' || Object.hasOwn(formats(), format)) return;
    annotations.addFormat(format, this.source, pointer);
    delete schema.format;
  }

  async #link(schema: SchemaObject, pointer: string, library: SchemaLibrary): Promise<void> {
    const [keyword, other] = REFERENCES.filter((each) => typeof schema[each] === 'string');
    if (keyword === undefined) return;
    if (other) this.source.fail(below(pointer, other), `${other} beside ${keyword} is not supported. Use "allOf".`);
    const from = this.#inFile(pointer);
    const target = await library.follow(from, String(schema[keyword]), this.#inFile(below(pointer, keyword)));
    if (keyword !== '$ref') delete schema[keyword];
    schema.$ref = target;
    this.links.set(from.pointer, target);
  }

  async #discriminate(schema: SchemaObject, pointer: string, library: SchemaLibrary): Promise<void> {
    const place = this.#inFile(pointer);
    delete schema.discriminator;
    await Discriminator.at(library, place)?.pinBranches(schema);
    const target = this.links.get(place.pointer);
    // Under `allOf` it is an heir that names its base.
    if (!target || /\/allOf\/\d+$/.test(pointer) || 'anyOf' in schema) return;
    const heirs = (await Discriminator.at(library, target)?.heirs()) ?? [];
    if (heirs.length === 0) return;
    delete schema.$ref;
    schema.anyOf = heirs;
  }

  #inFile(pointer: string): Located {
    return { file: this.place.file, pointer: this.place.pointer + pointer };
  }
}
