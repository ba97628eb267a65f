import { basename, dirname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import {
  below,
  type DataFile,
  didYouMean,
  filesBelow,
  getOrAdd,
  isFile,
  isObject,
  memberOf,
  namesIn,
  pointerParts,
  quoted,
  readData,
  shownPath,
  UsageError,
  valueAt,
} from '../../base/index.js';
import { apiKindOf, dialectNamed } from './dialects.js';
import { checkKeywords, isCollection, isConstraint } from './keywords.js';
import { decoded } from './refs.js';
import { definitionsIn, subschemas } from './walk.js';

export const SCHEMA_FILE = /\.(jsonc?|ya?ml)$/i;

/** A place in a file. */
export interface Located {
  readonly file: DataFile;
  readonly pointer: string;
}

type Refuse = (cause: string) => never;

/** The schema files of one project, and what a `$ref` among them means. It reads only from disk. */
export class SchemaLibrary {
  readonly #files = new Map<string, DataFile>();
  /** By `$id`, anchor and file URL. Generators give the same `$id` to schemas of several files. */
  readonly #known = new Map<string, Located[]>();
  /** Where each file counts as lying. One that stands inside the manifest lies among the others. */
  readonly #paths = new Map<DataFile, string>();
  readonly #bases = new Map<unknown, string>();

  /** @param tree The folder that is searched for an `$id` that no file read so far has. */
  constructor(private readonly tree: string) {}

  async open(path: string): Promise<DataFile> {
    return this.#files.get(path) ?? this.add(path, await readData(path));
  }

  add(path: string, file: DataFile): DataFile {
    this.#files.set(path, file);
    this.#paths.set(file, path);
    this.#register(pathToFileURL(path).href, { file, pointer: '' });
    for (const pointer of isSchemaFile(file) ? [''] : definitionsIn(file.value).values())
      this.#index({ file, pointer });
    return file;
  }

  pathOf(file: DataFile): string {
    return this.#paths.get(file) ?? file.path;
  }

  /** The schema that a manifest means by `file` or `file#fragment`. A mistake is reported at the `use`. */
  async named(path: string, fragment: string, use: Located): Promise<Located> {
    const name = quoted(valueAt(use.file.value, use.pointer));
    const resource = { file: await this.open(path), pointer: '' };
    return this.#inside(resource, fragment, (cause) => use.file.fail(use.pointer, `${name} ${cause}`));
  }

  /** What a reference in the schema at this place points to. `written` is where the reference stands. */
  async follow(from: Located, ref: string, written = { ...from, pointer: `${from.pointer}/$ref` }): Promise<Located> {
    const { file, pointer } = from;
    const keyword = pointerParts(written.pointer).at(-1);
    const fail: Refuse = (cause) => file.fail(written.pointer, `${keyword} ${quoted(ref)} ${cause}`);
    const [address = '', fragment = ''] = ref.split('#');
    const fileUrl = pathToFileURL(this.pathOf(file)).href;
    const base = this.#bases.get(valueAt(file.value, pointer)) ?? fileUrl;
    const uri = address === '' ? base : (absolute(address, base) ?? address);
    const path = pathOf(absolute(address.replaceAll('\\', '/'), fileUrl));
    const resource = this.#withId(uri, file, fail) ?? (await this.#search(uri, path, fail)) ?? fail(notFound(path));
    // Generators give a nested schema an id, and go on pointing from the top of the file.
    const isFromTop =
      address === '' && fragment[0] === '/' && valueAt(file.value, resource.pointer + decoded(fragment)) === undefined;
    const target = this.#inside(isFromTop ? { file, pointer: '' } : resource, fragment, fail);
    const anchor = keyword === '$recursiveRef' ? 'true' : keyword === '$dynamicRef' ? fragment : undefined;
    if (anchor !== undefined && (this.#known.get(`dynamic ${anchor}`)?.length ?? 0) > 1) {
      fail('may mean one of several schemas. Dynamic references are not supported then: use "$ref".');
    }
    return target;
  }

  #inside(resource: Located, escaped: string, fail: Refuse): Located {
    const { file } = resource;
    const fragment = decoded(escaped);
    if (!/^(\/|$)/.test(fragment)) {
      const base = this.#bases.get(valueAt(file.value, resource.pointer)) ?? pathToFileURL(this.pathOf(file)).href;
      const anchored = this.#withId(`${base}#${fragment}`, file, fail);
      return anchored ?? fail('names an anchor that no schema has. A pointer begins "#/".');
    }
    const pointer = unwrapped(file.value, resource.pointer + fragment);
    const target = valueAt(file.value, pointer);
    if (typeof target === 'boolean' || this.#bases.has(target)) return { file, pointer };
    const keys = pointerParts(pointer);
    const holder = valueAt(file.value, keys.slice(0, -1));
    if (!isObject(target)) {
      const mend = target === undefined ? didYouMean(keys.at(-1) ?? '', Object.keys(holder ?? {})) : '';
      return fail(`points to no schema in ${shownPath(file.path)}.${mend}`);
    }
    const kind = apiKindOf(target);
    if (kind || isCollection(target) || (this.#bases.has(holder) && isConstraint(keys.at(-1) ?? ''))) {
      // A file whose only keyword is misspelt looks like a collection.
      if (pointer === '' && !kind) checkKeywords(file, '07');
      const [first = below('', Object.keys(target)[0] ?? '')] = definitionsIn(target).values();
      const mend = `Point to one inside it, such as ${quoted(`${basename(file.path)}#${pointer}${first}`)}.`;
      fail(`is no schema, but ${kind ? `an ${kind} document` : 'a collection of them'}. ${mend}`);
    }
    this.#index({ file, pointer });
    return { file, pointer };
  }

  /** A file's own ids go before those of others. */
  #withId(uri: string, asking: DataFile | undefined, fail: Refuse): Located | undefined {
    const all = this.#known.get(uri) ?? [];
    const own = all.find(({ file }) => file === asking);
    const rival = all.find(({ file }) => file !== all[0]?.file);
    if (own || !rival || uri.startsWith('file:')) return own ?? all[0];
    return fail(
      `is the $id of ${shownPath(all[0]?.file.path ?? '')}, and ${shownPath(rival.file.path)} has this $id too. Give each its own.`,
    );
  }

  async #search(uri: string, path: string | undefined, fail: Refuse): Promise<Located | undefined> {
    // Under an `$id` with a web address, people still mean the file beside this one.
    if (path !== undefined && isFile(path)) return { file: await this.open(path), pointer: '' };
    for (const other of filesBelow(this.tree, SCHEMA_FILE)) {
      // Another protocol's broken file is no concern of this one.
      await this.open(other).catch((error) => (error instanceof UsageError ? undefined : Promise.reject(error)));
      if (this.#known.has(uri)) break;
    }
    return this.#withId(uri, undefined, fail);
  }

  #register(name: string, place: Located): void {
    getOrAdd(this.#known, name, () => []).push(place);
  }

  #index({ file, pointer: top }: Located): void {
    const address = memberOf(file.value, '$schema');
    const idKeyword = dialectNamed(address) === '04' || (!address && top === '') ? 'id' : '$id';
    const scopes = [{ pointer: top, base: pathToFileURL(this.pathOf(file)).href }];
    for (const [schema, pointer] of subschemas(valueAt(file.value, top), top)) {
      let base = scopes.findLast((scope) => `${pointer}/`.startsWith(`${scope.pointer}/`))?.base ?? '';
      const id = schema.$id ?? schema[idKeyword];
      const [address = '', fragment] = typeof id === 'string' ? id.split('#') : [];
      if (address !== '') {
        base = absolute(address, base) ?? address;
        scopes.push({ pointer, base });
        this.#register(base, { file, pointer });
      }
      for (const anchor of [schema.$anchor, schema.$dynamicAnchor, fragment]) {
        if (anchor) this.#register(`${base}#${anchor}`, { file, pointer });
      }
      const dynamic = schema.$dynamicAnchor ?? schema.$recursiveAnchor;
      if (dynamic) this.#register(`dynamic ${dynamic}`, { file, pointer });
      this.#bases.set(schema, base);
    }
  }
}

/** Whether a file is a schema as a whole, and does not merely hold some. */
export const isSchemaFile = ({ value }: DataFile): boolean => !apiKindOf(value) && !isCollection(value);

/** An AsyncAPI message stands for its payload, and a parameter or a content descriptor for its schema. */
function unwrapped(document: unknown, pointer: string): string {
  const value = valueAt(document, pointer);
  const isWrapper =
    pointer !== '' && isObject(value) && !Object.keys(value).some((key) => isConstraint(key) && key !== 'required');
  const key = isWrapper ? ['payload', 'schema'].find((each) => isObject(value[each])) : undefined;
  return key === undefined ? pointer : unwrapped(document, below(pointer, key));
}

const absolute = (address: string, base: string): string | undefined =>
  URL.canParse(address, base) ? new URL(address, base).href : undefined;

/** A file URL with a host is a network share on Windows. */
const pathOf = (url: string | undefined): string | undefined =>
  url?.startsWith('file:///') && !/%(2f|5c|(?![0-9a-f]{2}))/i.test(url) ? fileURLToPath(url) : undefined;

function notFound(path: string | undefined): string {
  if (path === undefined) {
    return 'is the $id of no schema in this project, and the kit never fetches from the network. Save a copy under schemas/.';
  }
  return `names no file: ${shownPath(path)} does not exist.${didYouMean(basename(path), namesIn(dirname(path)))}`;
}
