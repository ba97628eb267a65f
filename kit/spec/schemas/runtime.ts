import { createRequire } from 'node:module';
import type { Format } from 'ajv';
import { exactMember, getOrAdd, withPlainNumbers } from '../../base/index.js';
import { regexOf } from '../regex/regex.js';
import type { JsonSchema, SchemaSet, Validator } from '../types.js';
import { exactTests, firstRepeat } from './exact-tests.js';
import { formats } from './formats.js';

/** For the validation in progress: whether each branch holds of each value. See unevaluated.ts. */
let branches: Map<unknown, Map<string, boolean>> | undefined;
let validating = false;

/** What standalone validators call. */
export const validatorRuntime = {
  /** The formats of ajv-formats, and `bytes`: a string whose characters each stand for one byte. */
  get formats(): Readonly<Record<string, Format>> {
    return formats();
  },
  /** One of ajv's helpers, such as `equal`. Each is a small file that is loaded only if a schema needs it. */
  helper: (name: string): unknown => createRequire(import.meta.url)(`ajv/dist/runtime/${name}.js`),
  regex: regexOf,
  tests: exactTests,
  firstRepeat,
  /** The value in hand, with every digit. */
  exact: (value: unknown, holder: object | undefined, key: string | number): unknown =>
    holder ? exactMember(holder, key, value) : value,
  plain: withPlainNumbers,
  branchesOf(value: unknown): Map<string, boolean> {
    if (validating) branches ??= new Map();
    return branches ? getOrAdd(branches, value, () => new Map()) : new Map();
  },
  schemaSet(documents: Readonly<Record<string, JsonSchema>>, compiled: ReadonlyMap<string, Validator>): SchemaSet {
    const validators = new Map([...compiled].map(([name, validate]) => [name, takingBigInts(validate)]));
    return {
      documents: withPlainNumbers(documents),
      validator(name) {
        const validator = validators.get(name);
        if (validator) return validator;
        throw new Error(`No schema is named "${name}". There are: ${[...validators.keys()].join(', ')}.`);
      },
    };
  },
};

/** ajv's second argument says where the value stands. */
type Placed = (value: unknown, place?: { parentData: object; parentDataProperty: number }) => boolean;

/** To ajv a bigint is no number. */
export function takingBigInts(validate: Validator): Validator {
  const validator: Validator = (value) => {
    const place =
      typeof value === 'bigint' ? { parentData: withPlainNumbers([value]), parentDataProperty: 0 } : undefined;
    validating = true;
    try {
      const isValid = (validate as Placed)(withPlainNumbers(value), place);
      validator.errors = validate.errors;
      return isValid;
    } finally {
      validating = false;
      branches = undefined;
    }
  };
  return validator;
}
