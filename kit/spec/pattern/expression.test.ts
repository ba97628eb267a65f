import { expect, test } from 'vitest';
import { expressionOf } from './expression.js';

const scope = { request: { count: 9, name: 'é😀', list: [4, 5], 'odd key': 2 }, options: { size: 16, write: 'yes' } };

test.each([
  ['8 * ceil(request.count / 8)', 16],
  ['floor(7 / 2) - 7 % 4', 0],
  ['request.count + 0x80 | 2', 139],
  ['length(request.name) + length(request.list) + request.list[1] + request["odd key"]', 11],
  ['max(request.count, 20) > min(options.size, 99) ? -1 : 1', -1],
  ['options.write == "yes" && !options.other', true],
  ['options.other || 256', 256],
  ['request.other > 0 || request.other <= 0', false],
  ['request.other + 1', undefined],
  ['repeat("ab", 2) + "@" + request.count', 'abab@9'],
  ['base64("a" + options.write)', 'YXllcw=='],
  ['base64("a" + options.other)', undefined],
  ['9007199254740993 - 9007199254740992', 1],
])('%s is %s', (text, value) => expect(expressionOf(text).evaluate(scope)).toBe(value));

test.each([
  ['count > 1', 'A name begins with "request." or "options."'],
  ['lenght(request.name)', 'Did you mean "length"?'],
  ['min(1)', 'two values'],
  ['1 << 2', 'these operators'],
  ['request.count >', 'is no expression'],
  ['request.constructor()', 'is no function'],
])('%s is refused', (text, complaint) => expect(() => expressionOf(text)).toThrow(complaint));
