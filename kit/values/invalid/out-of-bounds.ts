import { memo } from '../../base/index.js';
import { arrayOfLength } from '../containers.js';
import { longestArray } from '../edges.js';
import { distinct } from '../json.js';
import { plainOf, plainOfShape } from '../plain.js';
import { textEdges } from '../scalars/edge-lists.js';
import { stepOf } from '../scalars/numbers.js';
import { longestString, stringFits, stringOfLength } from '../scalars/strings.js';
import { type ArrayShape, type NumberShape, type Shape, type StringShape, valuesOf } from '../schema/index.js';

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
  const numbers = values.filter((value) => typeof value === 'number');
  return numbers.length > 0 ? [Math.max(...numbers) + 1, Math.min(...numbers) - 1] : [];
}

function badNumbers(shape: NumberShape): number[] {
  const step = stepOf(shape);
  const exclusive = ['exclusiveMinimum', 'exclusiveMaximum'].flatMap((word) => valuesOf<number>(shape.parts, word));
  const beyond = step
    ? [(Math.ceil(shape.min / step) - 1) * step, (Math.floor(shape.max / step) + 1) * step]
    : [Math.round(shape.min) - 1, Math.round(shape.max) + 1];
  const offStep = shape.multiples.length > 0 ? [(plainOfShape(shape) as number) + (shape.whole ? 1 : step / 2)] : [];
  const numbers = [...exclusive, ...beyond, ...offStep].map((value) => value + 0);
  return distinct(numbers.filter((value) => Math.abs(value) <= 2 ** 53 && (!shape.whole || Number.isInteger(value))));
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
