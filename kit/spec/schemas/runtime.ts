import { createRequire } from 'node:module';
import type { Format } from 'ajv';
import type { JsonSchema, SchemaSet, Validator } from '../types.js';

const load = (path: string): unknown => createRequire(import.meta.url)(path);

const OWN_FORMATS: Readonly<Record<string, Format>> = { bytes: /^[^\u0100-\uffff]*$/ };

/** What standalone validators call. Each part is a small file that is loaded only if a schema needs it. */
export const validatorRuntime = {
  /** The formats of ajv-formats, and `bytes`: a string whose characters each stand for one byte. */
  get formats(): Readonly<Record<string, Format>> {
    const { fullFormats } = load('ajv-formats/dist/formats.js') as { fullFormats: Record<string, Format> };
    return { ...fullFormats, ...OWN_FORMATS };
  },
  /** One of ajv's helpers, such as `equal`. */
  helper: (name: string): unknown => load(`ajv/dist/runtime/${name}.js`),
  schemaSet(documents: Readonly<Record<string, JsonSchema>>, validators: ReadonlyMap<string, Validator>): SchemaSet {
    return {
      documents,
      validator(name) {
        const validator = validators.get(name);
        if (validator) return validator;
        throw new Error(`No schema is named "${name}". There are: ${[...validators.keys()].join(', ')}.`);
      },
    };
  },
};
