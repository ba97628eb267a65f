import { dirname, resolve } from 'node:path';
import {
  type DataFile,
  filesBelow,
  isFile,
  isObject,
  Mistakes,
  memo,
  pointerParts,
  shownPath,
  withPlainNumbers,
} from '../../base/index.js';
import type { JsonSchema } from '../types.js';
import { Annotations } from './annotations.js';
import { DRAFTS, type Draft, draftFor } from './dialects.js';
import { SchemaDocument } from './document.js';
import { DEFINITIONS } from './keywords.js';
import { isSchemaFile, type Located, SCHEMA_FILE, SchemaLibrary } from './library.js';
import { refuseLoops } from './loops.js';
import { nameIn, plainRef, type SchemaPlace } from './refs.js';
import { upgradeTuple } from './restate.js';
import { subschemas } from './walk.js';

/**
 * A folder's schemas and all that they refer to, in one plain form: every document names the same draft, every `$ref`
 * is a relative name with a JSON Pointer, and no `$id`, `$anchor` or unknown keyword is left. A schema inside a file is
 * a document of its own, named `file#pointer`, if the project names it or if its file is no schema.
 */
export interface SchemaSources {
  readonly folder: string;
  readonly draft: Draft;
  readonly documents: Readonly<Record<string, JsonSchema>>;
  /** As they were read, by the same names, for errors with a line. */
  readonly files: ReadonlyMap<string, DataFile>;
  /** What was taken for an annotation. */
  readonly notes: readonly string[];
  /** The names behind which there was a mistake in place of a schema. */
  readonly unreadable: readonly string[];
}

/** The name of a schema, and the place in some other file that uses it. */
export interface SchemaUse extends Located {
  readonly name: string;
}

export interface SchemaOptions {
  /** They may lie outside the folder, or inside a file. A name that is no file is left out. */
  readonly used?: readonly SchemaUse[];
  /** Schemas that stand in another file, by name. */
  readonly inline?: ReadonlyMap<string, DataFile>;
  /** Gets the mistakes, which are otherwise thrown. */
  readonly mistakes?: Mistakes;
}

export async function readSchemas(folder: string, options: SchemaOptions = {}): Promise<SchemaSources> {
  const { used = [], inline = new Map<string, DataFile>(), mistakes = new Mistakes() } = options;
  const library = new SchemaLibrary(dirname(folder));
  const documents = new Map<string, SchemaDocument>();
  const unreadable: string[] = [];
  const add = async (name: string, find: () => Promise<Located | undefined>): Promise<void> => {
    try {
      const place = documents.has(name) ? undefined : await find();
      if (place) documents.set(name, new SchemaDocument(place));
    } catch (error) {
      mistakes.add(error);
      unreadable.push(name);
    }
  };

  for (const [name, file] of inline) {
    await add(name, async () => {
      if (isFile(resolve(folder, name)))
        file.fail('', `a file in ${shownPath(folder)} has this name too. Keep one of the two.`);
      return { file: library.add(resolve(folder, name), file), pointer: '' };
    });
  }
  const wholeOf = (file: DataFile): Located | undefined => (isSchemaFile(file) ? { file, pointer: '' } : undefined);
  for (const path of filesBelow(folder, SCHEMA_FILE)) {
    await add(nameIn(folder, path), async () => wholeOf(await library.open(path)));
  }
  for (const use of used) {
    const [file = '', fragment] = isFile(resolve(folder, use.name)) ? [use.name] : use.name.split(/#(.*)/s);
    const path = resolve(folder, file);
    const name = fragment === undefined ? nameIn(folder, path) : use.name;
    if (isFile(path)) await add(name, () => library.named(path, fragment ?? '', use));
  }

  const reading = { library, annotations: new Annotations(), mistakes };
  for (const document of documents.values()) {
    await mistakes.awaiting(document.restate(reading));
    for (const target of document.targets) {
      const file = nameIn(folder, library.pathOf(target.file));
      await add(file, async () => wholeOf(target.file));
      if (!holderOf(documents, target)) await add(`${file}#${target.pointer}`, async () => target);
    }
  }
  mistakes.attempt(() => refuseLoops([...documents.values()]));
  if (!options.mistakes) mistakes.settle();
  const files = new Map([...documents].map(([name, { source }]) => [name, source]));
  return { folder, files, unreadable, notes: reading.annotations.notes, ...plainForm(folder, documents) };
}

/** The innermost of the documents that hold a schema. */
function holderOf(documents: ReadonlyMap<string, SchemaDocument>, target: Located) {
  const holders = [...documents].filter(([, document]) => document.holds(target));
  return holders.sort(([, left], [, right]) => right.place.pointer.length - left.place.pointer.length)[0];
}

function plainForm(
  folder: string,
  documents: ReadonlyMap<string, SchemaDocument>,
): Pick<SchemaSources, 'draft' | 'documents'> {
  const all = [...documents.values()];
  // One validator speaks one draft.
  const draft = all.some(({ dialect }) => draftFor(dialect) === '2020') ? '2020' : '07';
  for (const { parts } of draft === '2020' ? all : []) for (const schema of parts.values()) upgradeTuple(schema);
  for (const { place } of all) dropDefinition(all, place);

  const pointersIn = memo(({ value }: SchemaDocument) => new Map<unknown, string>(subschemas(value)));
  const placeOf = (target: Located): SchemaPlace => {
    const [name = '', holder] = holderOf(documents, target) ?? [];
    const given = target.pointer.slice(holder?.place.pointer.length);
    return { name, pointer: (holder && pointersIn(holder).get(holder.parts.get(given))) ?? given };
  };
  const plain = (name: string, { value }: SchemaDocument): JsonSchema => {
    for (const [schema] of subschemas(value)) {
      if (isObject(schema.$ref)) schema.$ref = plainRef(folder, name, placeOf(schema.$ref as unknown as Located));
    }
    return isObject(value) ? withPlainNumbers({ $schema: DRAFTS[draft], ...value }) : value === true;
  };
  return { draft, documents: Object.fromEntries([...documents].map(([name, each]) => [name, plain(name, each)])) };
}

/** A definition that has become a document leaves its file's, or it would get two types and two tables. */
function dropDefinition(documents: readonly SchemaDocument[], { file, pointer }: Located): void {
  const [keyword = '', name = '', deeper] = pointerParts(pointer);
  const whole = documents.find(({ place }) => place.file === file && place.pointer === '')?.parts.get('');
  const definitions = DEFINITIONS.includes(keyword) && deeper === undefined ? whole?.[keyword] : undefined;
  if (isObject(definitions)) delete definitions[name];
}
