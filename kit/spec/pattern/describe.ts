import { isObject } from '../../base/json.js';
import { either, showValue } from '../../base/show.js';
import { isMatcherName, type Matchers, type Pattern } from './pattern.js';

/** A pattern on one line, as JSON with each matcher in angle brackets: `{"result":<about 5>}`. */
export function describePattern(pattern: Pattern): string {
  if (Array.isArray(pattern)) return `[${pattern.map(describePattern).join(',')}]`;
  if (!isObject(pattern)) return showValue(pattern);
  const keys = Object.keys(pattern);
  const members = keys.filter((key) => !isMatcherName(key));
  const body = `{${members.map((key) => `${JSON.stringify(key)}:${describePattern(pattern[key])}`).join(',')}}`;
  const matchers = keys.filter(isMatcherName).flatMap((name) => describeMatcher(name, pattern) ?? []);
  return (members.length > 0 || matchers.length === 0 ? [body, ...matchers] : matchers).join(' ');
}

function describeMatcher(name: string, matchers: Matchers): string | undefined {
  switch (name) {
    case '$any':
      return '<anything>';
    case '$absent':
      return '<absent>';
    case '$optional':
      return `<absent or ${describePattern(matchers.$optional)}>`;
    case '$type':
      return `<${matchers.$type}>`;
    case '$regex':
      return `<matching /${matchers.$regex}/>`;
    case '$text':
      return showValue(matchers.$text);
    case '$prefix':
      return `<starting with ${showValue(matchers.$prefix)}>`;
    case '$near':
      return `<about ${matchers.$near}>`;
    case '$min':
      return `<at least ${matchers.$min}>`;
    case '$max':
      return `<at most ${matchers.$max}>`;
    case '$oneOf':
      return `<${either((matchers.$oneOf ?? []).map(describePattern))}>`;
    case '$allOf':
      return (matchers.$allOf ?? []).map(describePattern).join(' ');
    case '$not':
      return `<not ${describePattern(matchers.$not)}>`;
    case '$contains':
      return `<an array with ${describePattern(matchers.$contains)}>`;
    case '$literal':
      return showValue(matchers.$literal);
    case '$schema':
      return `<valid ${matchers.$schema}>`;
    case '$request':
      return `<the request's ${matchers.$request || 'value'}>`;
    case '$capture':
      return `<kept as ${matchers.$capture}>`;
    case '$var':
      return `<${matchers.$var}>`;
    default:
      return undefined;
  }
}
