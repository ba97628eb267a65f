import { readFileSync } from 'node:fs';
import { basename, dirname, resolve, sep } from 'node:path';
import { below, type DataFile, isFile, isObject, memberOf, quoted, readData, valueAt } from '../../../base/index.js';
import { decoded, nameIn, refTo } from '../../../spec/schemas/refs.js';

function* refsIn(value: unknown): Generator<string> {
  for (const [key, part] of Object.entries(typeof value === 'object' ? (value ?? {}) : {})) {
    if (key === '$ref' && typeof part === 'string') yield part;
    else yield* refsIn(part);
  }
}

const fileOf = (from: DataFile, ref: string): string => {
  const [address = ''] = ref.split('#');
  return address === '' ? from.path : resolve(dirname(from.path), decoded(address));
};

/** The document that `init --from` names, with the files that it refers to. */
export class Source {
  private constructor(
    private readonly main: DataFile,
    readonly files: ReadonlyMap<string, DataFile>,
    /** The nearest folder that holds them all. */
    readonly folder: string,
  ) {}

  static async read(path: string): Promise<Source> {
    const main = await readData(resolve(path));
    const files = new Map([[main.path, main]]);
    let folder = dirname(main.path);
    for (const file of files.values()) {
      for (const other of [...refsIn(file.value)].map((ref) => fileOf(file, ref))) {
        if (files.has(other) || !isFile(other)) continue;
        files.set(other, await readData(other));
        while (!other.startsWith(folder + sep) && dirname(folder) !== folder) folder = dirname(folder);
      }
    }
    return new Source(main, files, folder);
  }

  get top(): Part {
    return new Part(this, this.main, '');
  }

  /** Each file unchanged, by its name among the project's schemas. */
  get copies(): [string, Buffer][] {
    return [...this.files.keys()].map((path) => [nameIn(this.folder, path), readFileSync(path)]);
  }
}

/** A value in the source, which may be missing. */
export class Part {
  constructor(
    private readonly source: Source,
    readonly file: DataFile,
    readonly pointer: string,
    /** The name under which it stands where it was found, which for a `$ref` is not where it is. */
    readonly key = basename(file.path).replace(/\.\w+$/, ''),
  ) {}

  get value(): unknown {
    return valueAt(this.file.value, this.pointer);
  }

  /** How a manifest names it. */
  get name(): string {
    return nameIn(this.source.folder, this.file.path) + (this.pointer && `#${this.pointer.replaceAll('%', '%25')}`);
  }

  /** How a schema of the project refers to it. */
  get ref(): { $ref: string } {
    return { $ref: refTo(nameIn(this.source.folder, this.file.path), this.pointer) };
  }

  /** A member as it is written. */
  member(key: string): Part {
    return new Part(this.source, this.file, below(this.pointer, key), key);
  }

  /** What these members lead to, through any `$ref` on the way. */
  at(...keys: string[]): Part {
    return keys.reduce((part: Part, key) => part.member(key).resolved(), this);
  }

  /** The members or items. */
  get parts(): Part[] {
    const { value } = this;
    return Object.keys(isObject(value) || Array.isArray(value) ? value : {}).map((key) => this.at(key));
  }

  text(key: string): string | undefined {
    const value = memberOf(this.value, key);
    return typeof value === 'string' ? value : undefined;
  }

  /** What a `$ref` to an `$id` or an anchor means is left to the reader of schemas. */
  resolved(seen: readonly unknown[] = []): Part {
    const ref = this.text('$ref');
    const file = ref === undefined ? undefined : this.source.files.get(fileOf(this.file, ref));
    const pointer = decoded(ref?.split('#')[1] ?? '');
    if (!file || !/^(\/|$)/.test(pointer) || seen.includes(this.value)) return this;
    if (valueAt(file.value, pointer) === undefined)
      this.file.fail(`${this.pointer}/$ref`, `$ref ${quoted(ref)} points to nothing.`);
    return new Part(this.source, file, pointer, this.key).resolved([...seen, this.value]);
  }
}
