import { identity } from '../base/index.js';
import { missingDependents } from './draw.js';
import { distinct, type JsonObject, withMember } from './json.js';
import { plainOf, plainOfShape, slotDrawer } from './plain.js';
import { fixedRandom } from './random.js';
import { type ArrayShape, fitsShape, type ObjectShape } from './schema/index.js';

export type Entry = readonly [string, unknown];

/** The object with these members set, and with plain values for those that must come with them. */
export function objectWith(shape: ObjectShape, base: unknown, entries: readonly Entry[]): unknown {
  const object = entries.reduce((sum, [name, value]) => withMember(sum, name, value), base);
  if (shape.dependents.length === 0) return object;
  const missing = missingDependents(shape, object as JsonObject);
  return missing.reduce((sum, name) => withMember(sum, name, plainOf(shape.member(name))), object);
}

/** The shape's plain object without its optional members, if it is valid so. */
export function bareObject(shape: ObjectShape): unknown {
  const plain = plainOfShape(shape) as JsonObject;
  const bare = Object.fromEntries(Object.entries(plain).filter(([name]) => shape.required.has(name)));
  return fitsShape(shape, bare) ? bare : plain;
}

/** An array with these items from index `start` on, and plain ones before, and after if the shape needs more. */
export function arrayWith(shape: ArrayShape, start: number, items: readonly unknown[]): unknown[] {
  const plain = plainOfShape(shape) as unknown[];
  const filler = (index: number): unknown => (index < plain.length ? plain[index] : plainOf(shape.item(index)));
  const front = [...Array.from({ length: start }, (_, index) => filler(index)), ...items];
  const padded = [...front, ...plain.slice(front.length, shape.minItems)];
  const whole = shape.contains.length > 0 && !fitsShape(shape, padded) ? [...front, ...plain.slice(start)] : padded;
  return whole.includes(undefined) ? plain : whole;
}

/** An array of this length, whose items after the tuple come from `pool`, with more drawn if they must differ. */
export function arrayOfLength(shape: ArrayShape, length: number, pool: readonly unknown[]): unknown[] {
  const start = Math.min(shape.tupleLength, length);
  const count = length - start;
  let items = pool;
  if (shape.unique) {
    const random = fixedRandom();
    const drawn = Array.from({ length: 3 * count }, () => slotDrawer(shape.item(start))(random, 3));
    items = distinct([...pool, ...drawn.filter((item) => item !== undefined)], identity).slice(0, count);
  } else if (pool.length > 0) items = Array.from({ length: count }, (_, index) => pool[index % pool.length]);
  return arrayWith(shape, start, items).slice(0, length);
}
