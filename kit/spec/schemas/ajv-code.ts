import { _, type Ajv, type CodeKeywordDefinition, type KeywordCxt, type Name } from 'ajv';
import { validatorRuntime } from './runtime.js';

/** `validatorRuntime`, by its name in the code that ajv writes. */
export const runtimeIn = ({ gen }: KeywordCxt): Name =>
  gen.scopeValue('obj', { ref: validatorRuntime, code: _`validatorRuntime` });

type Writer = (cxt: KeywordCxt, asBefore: () => void, type: string | undefined) => void;

/** Changes the code that ajv writes for a keyword. The keyword keeps its turn, and so complaints keep their order. */
export function rewrite(ajv: Ajv, keyword: string, write: Writer): void {
  // `format` has a rule for strings and one for numbers.
  for (const rule of ajv.RULES.rules.flatMap(({ rules }) => rules).filter((each) => each.keyword === keyword)) {
    const definition = rule.definition as CodeKeywordDefinition;
    const { code } = definition;
    definition.code = (cxt, type) => write(cxt, () => code(cxt, type), type);
  }
}
