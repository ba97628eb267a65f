import fc from 'fast-check';
import { expect, test } from 'vitest';
import { visible, visibleLines } from './visible.js';

test.each([
  ['a\u001b[31mb', 'a\\u001b[31mb'],
  ['\r\n\t\0\u007f\u009b', '\\r\\n\\t\\u0000\\u007f\\u009b'],
  ['\u202egnp.exe\u2066', '\\u202egnp.exe\\u2066'],
  ['\ud800 \u{e0041}', '\\ud800 \\udb40\\udc41'],
  ['  ::error::x', '  \\u003a:error::x'],
  ['x ###[error] ##vso[a]', 'x ##\\u0023[error] #\\u0023vso[a]'],
  ['[::1]:80 é 漢 😀 a\\b ## c', '[::1]:80 é 漢 😀 a\\b ## c'],
])('%j is shown as %s', (text, shown) => {
  expect(visible(text)).toBe(shown);
});

test('line breaks are kept, and one at the end is shown', () => {
  expect(visibleLines('a\r\n::b\n')).toEqual(['a\\r', '\\u003a:b\\n']);
});

test('a second pass changes nothing, and JSON keeps its meaning', () => {
  const unit = fc.oneof(
    fc.constantFrom(':', '#', '[', ' ', '\\', '\n', '\u202e', '\ud800'),
    fc.string({ unit: 'binary' }),
  );
  const property = fc.property(fc.string({ unit }), (text) => {
    expect(visible(visible(text))).toBe(visible(text));
    expect(JSON.parse(visible(JSON.stringify(text)))).toBe(text);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
