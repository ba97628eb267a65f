import { createRequire } from 'node:module';
import { Ajv, type Options } from 'ajv';
import { checkEach, type DataFile, withPlainNumbers } from '../../base/index.js';
import { DRAFTS, type Draft } from './dialects.js';
import { explainAll } from './explain.js';

/** The vocabularies of 2020-12 are loaded only for a project that uses them. */
export function newAjv(draft: Draft, options: Options): Ajv {
  if (draft === '07') return new Ajv(options);
  const { Ajv2020 } = createRequire(import.meta.url)('ajv/dist/2020.js') as typeof import('ajv/dist/2020.js');
  return new Ajv2020(options);
}

const metaValidators: Partial<Record<Draft, Ajv>> = {};

/** Fails, with the lines in its file, unless this is a schema of the draft. */
export function checkSchema(restated: object, draft: Draft, file: DataFile): void {
  // Optimising costs more than it saves on a handful of files.
  metaValidators[draft] ??= newAjv(draft, { allErrors: true, validateFormats: false, code: { optimize: false } });
  const [ajv, schema] = [metaValidators[draft], withPlainNumbers(restated)];
  if (ajv.validate(DRAFTS[draft], schema)) return;
  checkEach(explainAll(ajv.errors ?? [], schema), ({ pointer, message }) =>
    file.fail(pointer, `not a valid schema: ${message}`),
  );
}
