import { createRequire } from 'node:module';
import { Ajv, type Options } from 'ajv';
import { type DataFile, isObject } from '../../base/index.js';
import { explain } from './explain.js';
import { checkKeywords, DRAFTS, type Draft, draftOf } from './keywords.js';

/** The vocabularies of 2020-12 are loaded only for a project that uses them. */
export function newAjv(draft: Draft, options: Options): Ajv {
  if (draft === '07') return new Ajv(options);
  const { Ajv2020 } = createRequire(import.meta.url)('ajv/dist/2020.js') as typeof import('ajv/dist/2020.js');
  return new Ajv2020(options);
}

const metaValidators: Partial<Record<Draft, Ajv>> = {};

/** Fails, with the line, unless the file is a JSON Schema that the kit understands in full. */
export function checkSchemaFile(file: DataFile): void {
  if (typeof file.value === 'boolean') return;
  if (!isObject(file.value)) file.fail('', 'a JSON Schema is an object. Keep other files outside schemas/.');
  const draft = draftOf(file);
  checkKeywords(file, draft);
  // Optimising costs more than it saves on a handful of files.
  metaValidators[draft] ??= newAjv(draft, { allErrors: true, validateFormats: false, code: { optimize: false } });
  const ajv = metaValidators[draft];
  if (ajv.validate(DRAFTS[draft], file.value)) return;
  const { pointer, message } = explain(ajv.errors ?? [], file.value);
  file.fail(pointer, `not a valid schema: ${message}`);
}
