import { firstResult, memo, setMember, type UsageError } from '../base/index.js';
import { createSlotDrawer, drawerOf } from './draw.js';
import type { JsonObject } from './json.js';
import { fixedRandom } from './random.js';
import { plainNumbers } from './scalars/numbers.js';
import { plainStrings } from './scalars/strings.js';
import type { ArrayShape, ObjectShape, Place, Shape, Slot } from './schema/index.js';
import { constraintsOf, examplesOf, fitsShape, intendedShapes, keepsRules, keywordsOfType } from './schema/index.js';
import { weightOf } from './weight.js';

const deepest = 32;
const searchTries = 1000;

/** `levels`: how deep a value was last allowed to nest. `settled`: more levels would change nothing. */
const progressOf = memo((_: Shape) => ({ levels: -1, settled: false, value: undefined as unknown }));

/** Draws fall back on plain values, and a plain value that cannot be built is searched for among draws. */
export const slotDrawer = createSlotDrawer(plainOf);

/** A small readable value of a shape: an example if one fits. Undefined if none is found. */
export function plainOfShape(shape: Shape): unknown {
  return shallowest((levels) => within(shape, levels));
}

export function plainOf(slot: Slot): unknown {
  return shallowest((levels) => slotWithin(slot, levels));
}

/** One plain value for each branch and type. */
export function plainsOf(slot: Slot): unknown[] {
  const plains = intendedShapes(slot).map(plainOfShape);
  return plains.filter((value) => value !== undefined);
}

// Allowing one more level at a time finds the way out of a recursive schema.
function shallowest(attempt: (levels: number) => unknown): unknown {
  return firstResult(Array(deepest + 1).keys(), attempt);
}

function slotWithin(slot: Slot, levels: number): unknown {
  return firstResult(levels < 0 ? [] : intendedShapes(slot), (shape) => within(shape, levels));
}

/** The answer does not depend on what was asked before, so a check sends the same values when it is run alone. */
function within(shape: Shape, levels: number): unknown {
  const progress = progressOf(shape);
  while (!progress.settled && progress.levels < levels) {
    const example = examplesOf([shape]).find((value) => fitsShape(shape, value));
    const allowed = progress.levels + 1;
    const candidates = example === undefined ? candidatesOf(shape, allowed) : [example];
    progress.levels = allowed;
    if (!candidates) continue;
    // First, so that the search cannot come back to this shape.
    progress.settled = true;
    const built = candidates.find((value) => fitsShape(shape, value));
    try {
      progress.value = built === undefined ? search(shape) : built;
    } catch (error) {
      // The next caller must hear of it too.
      Object.assign(progress, { settled: false, levels: allowed - 1 });
      throw error;
    }
  }
  return progress.levels <= levels ? progress.value : undefined;
}

/** Undefined if a part that must be there needs more levels. */
function candidatesOf(shape: Shape, levels: number): readonly unknown[] | undefined {
  if (shape.values) return shape.values;
  if (shape.type === 'object') return plainObjects(shape, levels);
  if (shape.type === 'array') return plainArrays(shape, levels);
  if (shape.type === 'string') return plainStrings(shape);
  return shape.type === 'integer' || shape.type === 'number' ? plainNumbers(shape) : [];
}

function plainObjects(shape: ObjectShape, levels: number): JsonObject[] | undefined {
  const object: JsonObject = {};
  for (const name of shape.names.filter((candidate) => shape.required.has(candidate))) {
    const member = slotWithin(shape.member(name), levels - 1);
    if (member === undefined) return undefined;
    setMember(object, name, member);
  }
  return [object];
}

function plainArrays(shape: ArrayShape, levels: number): unknown[][] | undefined {
  const itemsOf = (length: number, depth: number): unknown[] =>
    Array.from({ length }, (_, index) => slotWithin(shape.item(index), depth));
  const fewest = itemsOf(shape.minItems, levels - 1);
  if (fewest.includes(undefined)) return undefined;
  if (nestsWithoutEnd(shape)) return [fewest];
  const filled = itemsOf(filledLength(shape), 0);
  return filled.includes(undefined) ? [fewest] : [filled, fewest];
}

const filledLength = (shape: ArrayShape): number => Math.min(Math.max(shape.tupleLength, 1), shape.maxItems);

/** Whether filling it would go round in a circle, as for an array of such arrays. */
function nestsWithoutEnd(shape: Shape, outer: readonly Shape[] = []): boolean {
  if (shape.type !== 'array') return false;
  if (outer.includes(shape) || outer.length > deepest) return true;
  const items = Array.from({ length: filledLength(shape) }, (_, index) => intendedShapes(shape.item(index)));
  return items.flat().some((item) => nestsWithoutEnd(item, [...outer, shape]));
}

function search(shape: Shape): unknown {
  const random = fixedRandom();
  const draw = drawerOf(shape, slotDrawer);
  const found: unknown[] = [];
  let keptRules = false;
  for (let tried = 0; tried < searchTries && found.length < 10; tried++) {
    const value = draw(random, 1);
    if (value === undefined || !keepsRules(shape, value)) continue;
    keptRules = true;
    if (fitsShape(shape, value)) found.push(value);
  }
  // A branch may be impossible, but a lone pattern hardly is: to pass over it would hide that nothing tests it.
  if (!keptRules && shape.type === 'string' && shape.patterns.length === 1) throw blame(shape.parts, ['pattern']);
  return found.sort((a, b) => weightOf(a) - weightOf(b))[0];
}

/** The error for a slot that has no plain value. */
export function whyNoValue(slot: Slot, outer: readonly Slot[] = []): UsageError {
  const [shape] = intendedShapes(slot);
  if (!shape) return blame(slot.places, ['not', 'oneOf', 'allOf', 'const', 'enum']);
  const needed = shape.type === 'object' ? [...shape.required].map(shape.member) : [];
  if (shape.type === 'array' && shape.minItems > 0) needed.push(shape.item(0));
  const empty = needed.find((inner) => plainOf(inner) === undefined);
  if (empty && [...outer, slot].includes(empty)) {
    return (slot.places[0] as Place).refuse('$ref', 'each value must hold another, without end.');
  }
  if (empty && empty.places.length > 0) return whyNoValue(empty, [...outer, slot]);
  const filters = shape.excluded.length > 0 || empty ? ['not', 'oneOf', 'if'] : [];
  return blame(shape.parts, [...filters, ...keywordsOfType[shape.type]]);
}

function blame(parts: readonly Place[], suspects: readonly string[]): UsageError {
  const why = 'no value was found that fits it and the rest of the schema. If there is one, give it under "examples".';
  const never = parts.find((part) => part.schema === false);
  if (never) return never.refuse('false', 'it allows no value, yet one is required.');
  const keyword = [...suspects, ...parts.flatMap(constraintsOf)].find((word) => parts.some((part) => part.has(word)));
  return (parts.find((part) => part.has(keyword ?? '')) ?? (parts[0] as Place)).refuse(keyword ?? 'not', why);
}
