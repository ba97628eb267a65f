// OpenAPI's `discriminator`, as the constants that it implies. Without them, a generated request would name one kind of
// message and have the members of another.
import { below, isObject, memberOf, pointerParts, valueAt } from '../../base/index.js';
import type { Located, SchemaLibrary } from './library.js';
import type { SchemaObject } from './walk.js';

const CHOICES = ['oneOf', 'anyOf'];

const schemaAt = ({ file, pointer }: Located): unknown => valueAt(file.value, pointer);
const inside = (place: Located, ...keys: (string | number)[]): Located => ({
  file: place.file,
  pointer: below(place.pointer, ...keys),
});
const isSame = (left: Located, right: Located): boolean => left.file === right.file && left.pointer === right.pointer;

function listAt(place: Located, keyword: string): Located[] {
  const list = memberOf(schemaAt(place), keyword);
  return Array.isArray(list) ? list.map((_, index) => inside(place, keyword, index)) : [];
}

export class Discriminator {
  private constructor(
    private readonly library: SchemaLibrary,
    private readonly owner: Located,
    private readonly member: string,
  ) {}

  /** That of the schema at this place. OpenAPI 2 and AsyncAPI give only the member's name. */
  static at(library: SchemaLibrary, owner: Located): Discriminator | undefined {
    const given = memberOf(schemaAt(owner), 'discriminator');
    const member = memberOf(given, 'propertyName') ?? given;
    return typeof member === 'string' ? new Discriminator(library, owner, member) : undefined;
  }

  /** Makes each branch of the owner's choice demand its own value. `copy` is the owner as it is being restated. */
  async pinBranches(copy: SchemaObject): Promise<void> {
    for (const keyword of CHOICES) {
      for (const [index, place] of listAt(this.owner, keyword).entries()) {
        const branch = memberOf(copy[keyword], index);
        if (isObject(branch)) await this.#pin(branch, (await this.#targetOf(place)) ?? place);
      }
    }
  }

  /** The schemas that extend an owner with no choice of its own, and that a `$ref` to it stands for. */
  async heirs(): Promise<SchemaObject[]> {
    if (CHOICES.some((keyword) => listAt(this.owner, keyword).length > 0)) return [];
    const places = [...(await this.#mapping()).values()];
    const siblings = Object.keys(schemaAt(this.#holder) ?? {}).map((name) => inside(this.#holder, name));
    for (const sibling of this.owner.pointer === '' ? [] : siblings) {
      const bases = await Promise.all(listAt(sibling, 'allOf').map((part) => this.#targetOf(part)));
      if (bases.some((base) => base && isSame(base, this.owner))) places.push(sibling);
    }
    const distinct = places.filter((place, at) => places.findIndex((other) => isSame(other, place)) === at);
    return Promise.all(distinct.map((place) => this.#pin({ $ref: place }, place)));
  }

  get #holder(): Located {
    return { file: this.owner.file, pointer: this.owner.pointer.replace(/\/[^/]*$/, '') };
  }

  async #pin(branch: SchemaObject, target: Located): Promise<SchemaObject> {
    const { member } = this;
    branch.required = [...new Set([...((branch.required ?? []) as string[]), member])];
    const values = await this.#valuesFor(target, '$ref' in branch);
    if (values.length > 0)
      branch.allOf = [...((branch.allOf ?? []) as unknown[]), { properties: { [member]: { enum: values } } }];
    return branch;
  }

  /** A schema that gives its own value knows best: the keys of a mapping are text even where that is a number. */
  async #valuesFor(target: Located, isNamed: boolean): Promise<string[]> {
    const listed = await this.#listedBy(target, new Set());
    if (listed.some((values) => values.length === 1)) return [];
    const mapped = [...(await this.#mapping())].flatMap(([value, place]) => (isSame(place, target) ? value : []));
    const byName = isNamed ? pointerParts(target.pointer).slice(-1) : [];
    return (mapped.length > 0 ? mapped : byName).filter((value) => listed.every((values) => values.includes(value)));
  }

  /** Each `const` and `enum` that a schema, or a part of it, has for the member. */
  async #listedBy(place: Located, seen: Set<unknown>, isMember = false): Promise<unknown[][]> {
    const schema = schemaAt(place);
    if (!isObject(schema) || seen.has(schema)) return [];
    seen.add(schema);
    const own = 'const' in schema ? [schema.const] : schema.enum;
    const lists = isMember
      ? [own].filter(Array.isArray)
      : await this.#listedBy(inside(place, 'properties', this.member), seen, true);
    const parts = [(await this.#targetOf(place)) ?? [], ...['allOf', ...CHOICES].map((each) => listAt(place, each))];
    for (const part of parts.flat()) {
      if (!isSame(part, this.owner)) lists.push(...(await this.#listedBy(part, seen, isMember)));
    }
    return lists;
  }

  async #mapping(): Promise<Map<string, Located>> {
    const at = inside(this.owner, 'discriminator', 'mapping');
    const mapping = new Map<string, Located>();
    for (const [value, ref] of Object.entries(schemaAt(at) ?? {})) {
      // pydantic puts a whole schema here for a choice inside a choice.
      if (typeof ref !== 'string') continue;
      const isName = !/[#/]|\.(json|ya?ml)$/.test(ref);
      const holder = valueAt(this.owner.file.value, '/components/schemas')
        ? '/components/schemas'
        : this.#holder.pointer;
      mapping.set(
        value,
        await this.library.follow(this.owner, isName ? `#${below(holder, ref)}` : ref, inside(at, value)),
      );
    }
    return mapping;
  }

  async #targetOf(place: Located): Promise<Located | undefined> {
    const ref = memberOf(schemaAt(place), '$ref');
    return typeof ref === 'string' ? this.library.follow(place, ref) : undefined;
  }
}
