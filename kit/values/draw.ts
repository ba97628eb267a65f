import type { Random } from 'fast-check';
import { identity, lazy, memo, setMember } from '../base/index.js';
import type { JsonObject } from './json.js';
import { firstOf, pick } from './random.js';
import { numberDrawer } from './scalars/numbers.js';
import { stringDrawer } from './scalars/strings.js';
import type { ArrayShape, ObjectShape, Shape, Slot } from './schema/index.js';
import { fits, fitsShape, holdsContainers, intendedShapes } from './schema/index.js';

/** Draws a random value that stands `depth` levels down. Undefined: this attempt found none. */
export type Draw = (random: Random, depth: number) => unknown;

/** Below this depth, values are plain. */
const deepestRandom = 6;
/** A validator that lists every error takes exponential time over a union that nests in itself. */
const mostNestings = 3;
const tries = 12;

/** Draws values that fit a slot. */
export type SlotDrawer = (slot: Slot) => Draw;

/** `plainOf` gives the value to fall back on, where a slot is too deep or no draw fits it. */
export function createSlotDrawer(plainOf: (slot: Slot) => unknown): SlotDrawer {
  const slotDrawer: SlotDrawer = memo((slot: Slot): Draw => {
    const drawers = lazy(() => intendedShapes(slot).map((shape) => checkedDrawer(shape, slotDrawer)));
    const attempt: Draw = (random, depth) => {
      const choices = drawers();
      for (let tried = 0; tried < tries && choices.length > 0; tried++) {
        const value = pick(random, choices)(random, depth);
        if (value !== undefined) return value;
        // Retries multiply with those of the levels above.
        if (depth > 2 && typeof plainOf(slot) === 'object') break;
      }
      return undefined;
    };
    let nestings = 0;
    return (random, depth) => {
      if (depth > deepestRandom || nestings >= mostNestings) return plainOf(slot);
      nestings++;
      try {
        const value = attempt(random, depth);
        return value === undefined ? plainOf(slot) : value;
      } finally {
        nestings--;
      }
    };
  });
  return slotDrawer;
}

function checkedDrawer(shape: Shape, slotDrawer: SlotDrawer): Draw {
  const draw = drawerOf(shape, slotDrawer);
  if (fitsByConstruction(shape)) return draw;
  return (random, depth) => {
    const value = draw(random, depth);
    return value !== undefined && fitsShape(shape, value) ? value : undefined;
  };
}

function fitsByConstruction(shape: Shape): boolean {
  if (shape.values) return true;
  if (shape.excluded.length > 0 || shape.type === 'string') return false;
  if (shape.type === 'array') return shape.contains.length === 0 && shape.minItems <= shape.maxItems;
  if (shape.type !== 'object') return true;
  return !shape.propertyNames && !shape.dependents.length && !shape.minProperties && shape.maxProperties === Infinity;
}

/** Draws values that are likely to fit the shape. */
export function drawerOf(shape: Shape, slotDrawer: SlotDrawer): Draw {
  const { values = [] } = shape;
  if (values.length === 0) {
    if (shape.type === 'object') return objectDrawer(shape, slotDrawer);
    if (shape.type === 'array') return arrayDrawer(shape, slotDrawer);
    if (shape.type === 'string') return stringDrawer(shape);
    if (shape.type === 'integer' || shape.type === 'number') return numberDrawer(shape);
  }
  return (random) => pick(random, values);
}

/** How many items or entries to add to the fewest. Deep values stay small. */
function extraCount(random: Random, depth: number): number {
  if (depth > 1) return random.nextInt(0, depth > 3 ? 1 : 2);
  return random.nextInt(0, random.nextInt(0, 7) === 0 ? 12 : 4);
}

function arrayDrawer(shape: ArrayShape, slotDrawer: SlotDrawer): Draw {
  const { minItems, maxItems, tupleLength, unique, contains } = shape;
  const draw: Draw = (random, depth) => {
    const wish = Math.max(minItems, tupleLength) + extraCount(random, depth);
    const length = tupleLength > minItems && random.nextInt(0, 3) === 0 ? minItems : Math.min(wish, maxItems);
    const counted = contains.flatMap((rule) => Array<typeof rule>(rule.min).fill(rule));
    const offset = counted.length > 0 ? random.nextInt(0, length - 1) : 0;
    const seen = new Set<string>();
    const items: unknown[] = [];
    for (let index = 0; index < length; index++) {
      const drawItem = slotDrawer((counted[(index + offset) % length] ?? shape).item(index));
      const item = firstOf(unique ? 4 * tries : 1, () => {
        const value = drawItem(random, depth + 1);
        return !unique || (value !== undefined && seen.size < seen.add(identity(value)).size) ? value : undefined;
      });
      if (item === undefined) break;
      items.push(item);
    }
    return items.length >= minItems ? items : undefined;
  };
  return minItems <= maxItems ? draw : () => undefined;
}

function objectDrawer(shape: ObjectShape, slotDrawer: SlotDrawer): Draw {
  const members = shape.names.map((name) => ({
    name,
    required: shape.required.has(name),
    nests: holdsContainers(shape.member(name)),
    draw: slotDrawer(shape.member(name)),
  }));
  const open = shape.mapKeys.length + shape.dependents.length + shape.minProperties > 0;
  const crowding = Math.max(1, Math.floor(members.length / (shape.maxProperties || 1)));
  const nesting = members.filter(({ required, nests }) => nests && !required).length;

  return (random, depth) => {
    const object: JsonObject = {};
    // Against one. They grow with depth, or a schema with many optional parts would give vast values.
    const nestingOdds = Math.max(crowding, Math.ceil(nesting * (depth || 0.25)));
    for (const { name, required, nests, draw } of members) {
      if (!required && random.nextInt(0, nests ? nestingOdds : crowding) !== 0) continue;
      const value = draw(random, depth + 1);
      if (value !== undefined) setMember(object, name, value);
      else if (required) return undefined;
    }
    if (open) addFurtherMembers(shape, object, random, depth, slotDrawer);
    return object;
  };
}

function addFurtherMembers(shape: ObjectShape, object: JsonObject, random: Random, depth: number, drawer: SlotDrawer) {
  let size = Object.keys(object).length;
  const add = (name: unknown): void => {
    if (typeof name !== 'string' || Object.hasOwn(object, name)) return;
    if (shape.propertyNames && !fits(shape.propertyNames, name)) return;
    const value = drawer(shape.member(name))(random, depth + 1);
    if (value === undefined) return;
    setMember(object, name, value);
    size++;
  };
  const isMap = shape.mapKeys.length > 0;
  const entries = isMap ? extraCount(random, depth) : 0;
  const wish = Math.min(Math.max(size + entries, shape.minProperties), shape.maxProperties);
  for (let left = 4 * wish + tries; left > 0 && size < wish; left--) {
    if (isMap) add(drawer(pick(random, shape.mapKeys))(random, 0));
    else if (shape.names.length > 0) add(pick(random, shape.names));
  }
  for (const name of missingDependents(shape, object)) add(name);
}

/** The members that those present call for, directly or not. */
export function missingDependents(shape: ObjectShape, object: JsonObject): string[] {
  const names = new Set(Object.keys(object));
  for (const name of names) {
    for (const [trigger, needed] of shape.dependents) if (trigger === name) for (const one of needed) names.add(one);
  }
  return [...names].filter((name) => !Object.hasOwn(object, name));
}
