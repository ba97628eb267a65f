import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formats } from '../schemas/formats.js';
import { Regex } from './regex.js';

const MIB = 2 ** 20;

const { pattern: patterns } = fc.letrec<{ pattern: string; term: string; group: string }>((tie) => ({
  pattern: fc
    .array(fc.array(tie('term'), { maxLength: 3 }), { minLength: 1, maxLength: 2 })
    .map((options) => options.map((terms) => terms.join('')).join('|')),
  group: fc.tuple(fc.constantFrom('(', '(?:'), tie('pattern')).map(([open, inner]) => `${open}${inner})`),
  term: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom('a', 'b', 'a+', '.', '[^a]{1,2}', '\\w{0,3}', '😀?', '^', '$', '\\b', '\\B', '\\1'),
    fc
      .tuple(tie('group'), fc.constantFrom('', '*', '+?', '?', '{2}', '{0,2}', '{1,3}', '{2,}'))
      .map((parts) => parts.join('')),
    fc.tuple(fc.constantFrom('(?=', '(?!', '(?<=', '(?<!'), tie('pattern')).map(([open, inner]) => `${open}${inner})`),
  ),
}));

test("agrees with the language's own engine on random patterns and short texts", () => {
  const texts = fc.array(fc.string({ unit: fc.constantFrom('a', 'a', 'b', ' ', '\n', '😀'), maxLength: 7 }));
  const agrees = fc.property(
    patterns,
    fc.constantFrom('^(?<all>%)$', '(?<all>%)', '(b?)(?:%)$'),
    texts,
    (inner, frame, all) => {
      const source = frame.replace('%', () => inner);
      const [ours, native] = [new Regex(source), new RegExp(source, 'u')];
      for (const text of all) {
        const found = native.exec(text);
        // That engine also tries an empty match in the middle of a surrogate pair, which the standard does not.
        if (found && /^[\udc00-\udfff]/.test(text.slice(found.index))) continue;
        expect([ours.test(text), ours.groups(text)]).toEqual([found !== null, found ? { ...found.groups } : undefined]);
      }
    },
  );
  fc.assert(agrees, { seed: 1, numRuns: 1000 });
});

test.each<[string, string, boolean]>([
  [String.raw`^\w+([.-]?\w+)*@\w+([.-]?\w+)*(\.\w{2,3})+$`, '', false],
  [String.raw`^\w+([.-]?\w+)*@\w+([.-]?\w+)*(\.\w{2,3})+$`, '@a.de', true],
  ['^(a+)+$', '!', false],
  ['^(?:(a+)+b|a+c)$', 'c', true],
  ['a*b', '', false],
  ['(?=.*a)(?=.*\\d).{8,}', '', false],
  ['^(\\w{1,63} ?){1,127}$', '', false],
  ['^(a{1,1000}){1,1000}$', '!', false],
  ['^(a+)+\\1$', '!', false],
])('decides %s on a MiB of "a" and then %j', (source, end, matches) => {
  expect(new Regex(source).test('a'.repeat(MIB) + end)).toBe(matches);
});

test('captures at the end of a long text that begins many false matches', () => {
  expect(new Regex('(?<n>\\d+) ms').groups(`${'1'.repeat(MIB)} in 5 ms`)).toEqual({ n: '5' });
});

test('gives no verdict where only endless backtracking could', () => {
  const undecided = (): boolean => new Regex('^(a+)+b([xy])\\2$').test(`${'a'.repeat(60)}bxy`);
  expect(undecided).toThrow(/the pattern "\^\(a\+\)\+b.*" cannot be decided on a text of 63 characters/);
});

test.each([
  ['url', 'http://', 'a:'],
  ['email', 'a@', 'a-'],
  ['uri-reference', '', 'a:'],
  ['json-pointer', '', '/~'],
])('the format %s refuses a hostile MiB', (name, head, unit) => {
  const fits = formats()[name] as (text: string) => boolean;
  expect(fits(`${head}${unit.repeat(MIB / 2)} `)).toBe(false);
});
