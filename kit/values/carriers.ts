import { arrayWith, objectWith } from './containers.js';
import { distinct } from './json.js';
import { plainOf, plainOfShape, plainsOf } from './plain.js';
import { intendedShapes, isFree, type Shape, type Slot, Visits } from './schema/index.js';

/** Plain values that between them hold every member of every branch. The caller checks them. */
export function carriersOf(slot: Slot, visits = new Visits()): unknown[] {
  if (isFree(slot)) return [plainOf(slot)];
  const enter = (): unknown[] => intendedShapes(slot).flatMap((shape) => shapeCarriers(shape, visits));
  return distinct(visits.visit(slot, enter, () => plainsOf(slot).slice(0, 1)));
}

function shapeCarriers(shape: Shape, visits: Visits): unknown[] {
  const plain = plainOfShape(shape);
  if (plain === undefined) return [];
  if (shape.type === 'object' && !shape.values) {
    const names = [...shape.names, ...shape.mapKeys.map(plainOf).filter((name) => typeof name === 'string')];
    const holding = (name: string): unknown[] =>
      carriersOf(shape.member(name), visits).map((member) => objectWith(shape, plain, [[name, member]]));
    return [plain, ...names.flatMap(holding)];
  }
  if (shape.type === 'array' && !shape.values) {
    const holding = (index: number): unknown[] =>
      carriersOf(shape.item(index), visits).map((item) => arrayWith(shape, index, [item]));
    return [plain, ...[...Array(Math.min(shape.tupleLength + 1, shape.maxItems)).keys()].flatMap(holding)];
  }
  return [plain];
}
