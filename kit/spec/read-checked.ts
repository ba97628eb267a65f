import type { DataFile, Mistakes, ReadOptions } from '../base/index.js';
import { below, checkEach, memberOf, pointerParts, readData, setMember, valueAt } from '../base/index.js';
import { explainAll } from './schemas/explain.js';
import type { SchemaSet, Validator } from './types.js';

export interface CheckedOptions extends ReadOptions {
  /** Replaces the precompiled schemas, which are stale while `generate` is making them anew. */
  readonly kitSchemas?: SchemaSet;
  /** Gets the mistakes of a file that has none but unknown members, and so can still be used. */
  readonly mistakes?: Mistakes;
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
  const complaints = validate(file.value) ? [] : explainAll(validate.errors ?? [], file.value);
  const complain = (): void => checkEach(complaints, ({ pointer, message }) => file.fail(pointer, message));
  const isUsable = validate.errors?.every(({ keyword }) => keyword === 'additionalProperties');
  if (isUsable && options.mistakes) options.mistakes.attempt(complain);
  else complain();
  return file as DataFile<T>;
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
