import { either, isObject, itemsOf, memberOf, showValue } from '../../base/index.js';
import { argumentOf, type ByMatcher, isMatcherName, type Pattern } from './pattern.js';

const WORDS: ByMatcher<[], string | undefined> = {
  $any: () => '<anything>',
  $absent: () => '<absent>',
  $optional: (pattern) => `<absent or ${describePattern(pattern)}>`,
  $type: (type) => `<${type}>`,
  $regex: (source) => `<matching /${source}/>`,
  $text: showValue,
  $prefix: (prefix) => `<starting with ${showValue(prefix)}>`,
  $near: (wanted) => `<about ${wanted}>`,
  $tolerance: () => undefined,
  $min: (least) => `<at least ${describePattern(least)}>`,
  $max: (most) => `<at most ${describePattern(most)}>`,
  $length: (pattern) => `<of length ${describePattern(pattern)}>`,
  $calc: (text) => `<${text}>`,
  $oneOf: (choices) => `<${either(itemsOf(choices).map(describePattern))}>`,
  $allOf: (parts) => itemsOf(parts).map(describePattern).join(' '),
  $not: (pattern) => `<not ${describePattern(pattern)}>`,
  $contains: (pattern) => `<an array with ${describePattern(pattern)}>`,
  $every: (pattern) => `<an array of ${describePattern(pattern)}>`,
  $literal: showValue,
  $schema: (name) => `<valid ${name}>`,
  $request: (pointer) => `<the request's ${pointer || 'value'}>`,
  $capture: (name) => `<kept as ${name}>`,
  $var: (name) => `<${name}>`,
};

/** A pattern on one line, as JSON with each matcher in angle brackets: `{"result":<about 5>}`. */
export function describePattern(pattern: Pattern): string {
  if (Array.isArray(pattern)) return `[${itemsOf(pattern).map(describePattern).join(',')}]`;
  if (!isObject(pattern)) return showValue(pattern);
  const keys = Object.keys(pattern);
  const members = keys.filter((key) => !isMatcherName(key));
  const body = `{${members.map((key) => `${JSON.stringify(key)}:${describePattern(memberOf(pattern, key))}`).join(',')}}`;
  const matchers = keys.filter(isMatcherName).flatMap((name) => WORDS[name]?.(argumentOf(pattern, name)) ?? []);
  return (members.length > 0 || matchers.length === 0 ? [body, ...matchers] : matchers).join(' ');
}
