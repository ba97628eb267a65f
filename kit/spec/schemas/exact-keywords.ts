import { _, type Ajv, type Code, type KeywordCxt, type KeywordErrorDefinition } from 'ajv';
import { _Code } from 'ajv/dist/compile/codegen/code.js';
import { holdsLarge, literal, memberOf, withBigInts } from '../../base/index.js';
import { rewrite, runtimeIn } from './ajv-code.js';
import { exactTests, INTEGER_FORMATS, type IntegerRange } from './exact-tests.js';

type Keyword = keyof typeof exactTests;

const COMPARISONS: Partial<Record<Keyword, string>> = {
  minimum: '>=',
  maximum: '<=',
  exclusiveMinimum: '>',
  exclusiveMaximum: '<',
};

/** ajv computes with doubles. Its own code stays wherever that is exact. */
export function useExactKeywords(ajv: Ajv): void {
  for (const keyword of Object.keys(exactTests) as Keyword[]) {
    rewrite(ajv, keyword, (cxt, asBefore) => {
      const argument = withBigInts(memberOf(cxt.parentSchema, keyword));
      // ajv's own equality calls a member named `valueOf`, and it takes no empty list.
      const isCompound = keyword === 'enum' ? isEmptyOrNested(cxt.schema) : isCompoundValue(argument);
      if (keyword !== 'multipleOf' && !isCompound && !holdsLarge(argument)) return asBefore();
      const constant = cxt.gen.scopeValue('obj', { ref: argument, code: new _Code(literal(argument)) });
      complainWith(cxt, complaintOf(cxt, keyword, argument, constant));
      cxt.pass(_`${runtimeIn(cxt)}.tests[${keyword}](${exactData(cxt)}, ${constant})`);
    });
  }
  rewrite(ajv, 'uniqueItems', (cxt) => {
    if (!cxt.schema) return;
    const repeat = cxt.gen.const('repeat', _`${runtimeIn(cxt)}.firstRepeat(${cxt.data})`);
    cxt.setParams({ i: _`${repeat}[0]`, j: _`${repeat}[1]` });
    cxt.fail(repeat);
  });
  rewrite(ajv, 'format', (cxt, asBefore, type) => {
    const range = type === 'number' ? INTEGER_FORMATS.get(cxt.schema) : undefined;
    return range && holdsLarge(range, false) ? wholeWithin(cxt, range) : asBefore();
  });
}

const isCompoundValue = (value: unknown): boolean => typeof value === 'object' && value !== null;

const isEmptyOrNested = (list: readonly unknown[]): boolean => list.length === 0 || list.some(isCompoundValue);

function exactData(cxt: KeywordCxt): Code {
  const { parentData, parentDataProperty } = cxt.it;
  return _`${runtimeIn(cxt)}.exact(${cxt.data}, ${parentData}, ${parentDataProperty})`;
}

function wholeWithin(cxt: KeywordCxt, range: IntegerRange): void {
  const within = (bound: keyof IntegerRange): Code =>
    _`${runtimeIn(cxt)}.tests[${bound}](${exactData(cxt)}, ${new _Code(literal(range[bound]))})`;
  cxt.pass(_`Number.isInteger(${cxt.data}) && ${within('minimum')} && ${within('maximum')}`);
}

/** As ajv words it, with every digit. */
function complaintOf(cxt: KeywordCxt, keyword: Keyword, argument: unknown, constant: Code): KeywordErrorDefinition {
  const params = (members: Code) => () => _`${runtimeIn(cxt)}.plain({${members}})`;
  const comparison = COMPARISONS[keyword];
  if (comparison) {
    const message = `must be ${comparison} ${argument}`;
    return { message, params: params(_`comparison: ${comparison}, limit: ${constant}`) };
  }
  if (keyword === 'const')
    return { message: 'must be equal to constant', params: params(_`allowedValue: ${constant}`) };
  if (keyword === 'multipleOf') {
    return { message: `must be multiple of ${argument}`, params: params(_`multipleOf: ${constant}`) };
  }
  return { message: 'must be equal to one of the allowed values', params: params(_`allowedValues: ${constant}`) };
}

const complainWith = (cxt: KeywordCxt, error: KeywordErrorDefinition): unknown =>
  Object.assign(cxt, { def: { ...cxt.def, error } });
