import { identity, isNumeric, isObject, sameValue } from '../../base/index.js';
import type { JsonObject } from '../json.js';
import { numberFits } from '../scalars/number-rules.js';
import { stringFits } from '../scalars/strings.js';
import type { ArrayShape, ObjectShape, Shape, Slot } from './shape.js';

/** Judges the parts of a value, and narrowings, for which there is no validator. The validator has the last word. */
export function fits(slot: Slot, value: unknown): boolean {
  return slot.shapes.some((shape) => fitsShape(shape, value));
}

export function fitsShape(shape: Shape, value: unknown): boolean {
  if (shape.values) return shape.values.some((allowed) => sameValue(allowed, value));
  return keepsRules(shape, value) && !shape.excluded.some((slot) => fits(slot, value));
}

/** Like `fitsShape`, leaving aside what the shape lists and excludes. */
export function keepsRules(shape: Shape, value: unknown): boolean {
  switch (shape.type) {
    case 'null':
      return value === null;
    case 'boolean':
      return typeof value === 'boolean';
    case 'integer':
    case 'number':
      return isNumeric(value) && numberFits(shape, value);
    case 'string':
      return typeof value === 'string' && stringFits(shape, value);
    case 'array':
      return Array.isArray(value) && arrayFits(shape, value);
    case 'object':
      return isObject(value) && objectFits(shape, value);
  }
}

function arrayFits(shape: ArrayShape, items: readonly unknown[]): boolean {
  return (
    items.length >= shape.minItems &&
    items.length <= shape.maxItems &&
    items.every((item, index) => fits(shape.item(index), item)) &&
    (!shape.unique || new Set(items.map(identity)).size === items.length) &&
    shape.contains.every((rule) => {
      const count = items.filter((item, index) => fits(rule.item(index), item)).length;
      return count >= rule.min && count <= rule.max;
    })
  );
}

function objectFits(shape: ObjectShape, object: JsonObject): boolean {
  const has = (name: string): boolean => Object.hasOwn(object, name);
  for (const name of shape.required) if (!has(name)) return false;
  const names = Object.keys(object);
  const { propertyNames } = shape;
  return (
    names.length >= shape.minProperties &&
    names.length <= shape.maxProperties &&
    shape.dependents.every(([name, needed]) => !has(name) || needed.every(has)) &&
    names.every((name) => fits(shape.member(name), object[name]) && (!propertyNames || fits(propertyNames, name)))
  );
}
