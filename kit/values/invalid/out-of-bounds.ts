import { compareNumbers, isNumeric, LARGE, memo, type Numeric } from '../../base/index.js';
import { arrayOfLength } from '../containers.js';
import { longestArray } from '../edges.js';
import { distinct } from '../json.js';
import { plainOf, plainOfShape } from '../plain.js';
import { textEdges } from '../scalars/edge-lists.js';
import { Grid } from '../scalars/grid.js';
import { longestString, stringFits, stringOfLength } from '../scalars/strings.js';
import type { ArrayShape, NumberShape, Shape, StringShape } from '../schema/index.js';

/** Values of the shape's type that just break one of its rules. The caller checks them. */
export const outOfBounds = memo((shape: Shape): readonly unknown[] => {
  if (shape.values) return unlisted(shape.values);
  if (plainOfShape(shape) === undefined) return [];
  if (shape.type === 'string') return badStrings(shape);
  if (shape.type === 'array') return badArrays(shape);
  return shape.type === 'integer' || shape.type === 'number' ? badNumbers(shape) : [];
});

function unlisted(values: readonly unknown[]): unknown[] {
  const [first] = values;
  if (typeof first === 'string') return ['kit.unlisted'];
  if (typeof first === 'boolean') return [!first];
  const numbers = values.filter(isNumeric).sort(compareNumbers);
  const [least, most] = [numbers[0], numbers.at(-1)];
  return least === undefined || most === undefined ? [] : [plus(most, 1), plus(least, -1)];
}

const plus = (value: Numeric, more: number): Numeric =>
  typeof value === 'bigint' ? value + BigInt(more) : value + more;

function badNumbers(shape: NumberShape): Numeric[] {
  const grid = Grid.of(shape);
  const exclusive = shape.bounds.flatMap(([keyword, limit]) => (keyword.startsWith('exclusive') ? [limit] : []));
  const past = (bound: Numeric, by: -1 | 1): Numeric => {
    if (!grid || !Number.isFinite(Number(bound))) return Math.round(Number(bound)) + by;
    return grid.at(grid.indexOf(bound, by < 0 ? 'above' : 'below') + BigInt(by));
  };
  const plain = plainOfShape(shape) as Numeric;
  const halfway = (): number => Number((Number(plain) + Number(grid?.at(1n)) / 2).toPrecision(15));
  const offStep = shape.multiples.length === 0 ? [] : [shape.whole ? plus(plain, 1) : halfway()];
  // A server may round a double beyond 2^53 onto the bound.
  const isClear = (value: Numeric): boolean =>
    typeof value === 'bigint' ? shape.whole : Math.abs(value) <= LARGE && (!shape.whole || Number.isInteger(value));
  const numbers = [...exclusive, past(shape.min, -1), past(shape.max, 1), ...offStep];
  return distinct(numbers.filter(isClear).map((value) => plus(value, 0)));
}

function badStrings(shape: StringShape): string[] {
  const lengths = [shape.minLength - 1, shape.maxLength + 1].filter((n) => n >= 0 && n <= longestString + 1);
  const sized = lengths.flatMap((length) => stringOfLength(shape, length) ?? []);
  const plain = plainOfShape(shape) as string;
  const nearMisses = ['!', 'x', ' '].flatMap((char) => [plain + char, plain.replace(/.$/su, char)]);
  const anyText = { ...shape, patterns: [], formats: [] };
  const misspelt = (candidates: readonly string[]): string[] =>
    candidates.filter((text) => text.length < 64 && stringFits(anyText, text) && !stringFits(shape, text)).slice(0, 1);
  return distinct([...sized, ...misspelt(['x', ...textEdges.slice(1)]), ...misspelt(nearMisses), ...misspelt([''])]);
}

function badArrays(shape: ArrayShape): unknown[][] {
  const plain = plainOfShape(shape) as unknown[];
  const { minItems, maxItems, tupleLength } = shape;
  const arrays: unknown[][] = minItems > 0 ? [plain.slice(0, minItems - 1)] : [];
  const item = plainOf(shape.item(tupleLength));
  if (maxItems <= longestArray) {
    const longer = arrayOfLength(shape, maxItems + 1, item === undefined ? [] : [item]);
    arrays.push(longer.length > maxItems ? longer : [...longer, 'a']);
  }
  const [repeated = item] = plain.slice(-1);
  if (shape.unique && repeated !== undefined) arrays.push([...plain.slice(0, -1), repeated, repeated]);
  return arrays;
}
