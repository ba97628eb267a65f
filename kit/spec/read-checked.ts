import type { DataFile, ReadOptions } from '../base/index.js';
import { below, memberOf, pointerParts, readData, setMember, valueAt } from '../base/index.js';
import { explain } from './schemas/explain.js';
import type { SchemaSet, Validator } from './types.js';

export interface CheckedOptions extends ReadOptions {
  /** Replaces the precompiled schemas, which are stale while `generate` is making them anew. */
  readonly kitSchemas?: SchemaSet;
}

/** Reads a file in one of the kit's own formats: `kind` names a schema, `schemas/kit/<kind>.json`. */
export async function readChecked<T>(path: string, kind: string, options: CheckedOptions = {}): Promise<DataFile<T>> {
  const file = await readData(path, options);
  const schemas = options.kitSchemas ?? (await import('../../generated/kit/schemas.js')).schemas;
  const validate = schemas.validator(`${kind}.json`);
  if (validate(file.value)) return file as DataFile<T>;

  const version = memberOf(file.value, 'formatVersion');
  const versions = valueAt(schemas.documents, below('', `${kind}.json`, 'properties', 'formatVersion'));
  const known = [memberOf(versions, 'enum') ?? memberOf(versions, 'const')].flat().at(-1);
  if (typeof version === 'number' && typeof known === 'number' && version > known) {
    const cause = `this ${kind} file has formatVersion ${version}, and this tcp-conformance reads only up to ${known}.`;
    file.fail('/formatVersion', `${cause} Update tcp-conformance.`);
  }
  restoreText(file, validate);
  if (validate(file.value)) return file as DataFile<T>;
  const { pointer, message } = explain(validate.errors ?? [], file.value);
  return file.fail(pointer, message);
}

/** Where the schema wants text, `0010` or `true` is the text that was typed, not the value that YAML made of it. */
function restoreText(file: DataFile, { errors }: Validator): void {
  for (const { keyword, params, instancePath } of errors ?? []) {
    if (keyword !== 'type' || !String(params.type).includes('string')) continue;
    const spelling = file.spelling(instancePath);
    const key = pointerParts(instancePath).at(-1);
    const holder = valueAt(file.value, instancePath.slice(0, instancePath.lastIndexOf('/')));
    if (spelling && key !== undefined) setMember(holder as object, key, spelling);
  }
}
