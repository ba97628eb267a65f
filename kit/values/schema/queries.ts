import { holdsLarge, isObject, type JsonType, mapMembers, memo } from '../../base/index.js';
import type { Key } from '../json.js';
import { assertSupported, constraintsOf, valuesOf } from './keywords.js';
import { tooLarge } from './least-size.js';
import type { Shape, Slot } from './shape.js';
import { LARGEST_GENERATED } from './size-limit.js';

/** The shapes that values are generated from. Throws if one of them holds a keyword that cannot be honoured. */
export const intendedShapes = memo((slot: Slot): readonly Shape[] => {
  const shapes = slot.shapes.filter((shape) => !shape.incidental);
  for (const shape of shapes.filter(({ values }) => !values)) {
    shape.parts.forEach(assertSupported);
    const error = tooLarge(shape, LARGEST_GENERATED);
    if (error) throw error;
  }
  return shapes;
});

/** Whether any value at all may stand here. */
export const isFree = memo(
  ({ shapes }: Slot): boolean =>
    shapes.some((shape) => shape.type === 'object') &&
    shapes.every((shape) => shape.excluded.length === 0 && shape.parts.every((p) => constraintsOf(p).length === 0)),
);

export function holdsContainers({ shapes }: Slot): boolean {
  return shapes.some(({ type, incidental }) => !incidental && (type === 'object' || type === 'array'));
}

/** The `examples` of the schemas behind these shapes, fitting or not. */
export function examplesOf(shapes: readonly Shape[]): unknown[] {
  const examples = valuesOf<unknown[]>([...new Set(shapes.flatMap((shape) => shape.parts))], 'examples').flat();
  return examples.map((example) => roundedWhereFree(example, shapes));
}

/** A server may round what the schema does not call an integer, so only an integer keeps more digits than a double. */
function roundedWhereFree(value: unknown, shapes: readonly Shape[]): unknown {
  if (!holdsLarge(value, false) || shapes.some((shape) => shape.values || ('whole' in shape && shape.whole)))
    return value;
  const inner = (member: unknown, key: Key): unknown => roundedWhereFree(member, shapesIn(slotsAt(shapes, key)));
  return Array.isArray(value) ? value.map(inner) : isObject(value) ? mapMembers(value, inner) : Number(value);
}

export function shapesIn(slots: readonly Slot[]): Shape[] {
  // Loops, here and below: each generated case comes through, and `flatMap` is slow.
  const shapes: Shape[] = [];
  for (const slot of slots) for (const shape of slot.shapes) shapes.push(shape);
  return shapes;
}

/** What each of these shapes allows at a member or item. */
export function slotsAt(shapes: readonly Shape[], key: Key): Slot[] {
  const slots: Slot[] = [];
  for (const shape of shapes) {
    if (shape.incidental) continue;
    if (typeof key === 'number' && shape.type === 'array') slots.push(shape.item(key));
    if (typeof key !== 'number' && shape.type === 'object') slots.push(shape.member(key));
  }
  return slots.length > 1 ? [...new Set(slots)] : slots;
}

/** The types of these shapes. `number` stands for `integer` too. */
export function typesOf(shapes: readonly Shape[]): JsonType[] {
  const types = [...new Set(shapes.map((shape) => shape.type))];
  return types.includes('number') ? types.filter((type) => type !== 'integer') : types;
}

const mostVisits = 4;

/**
 * Keeps a walk over a schema linear in its size. An object or array is not entered again from inside itself,
 * nor more than a few times in all, however many places refer to it.
 */
export class Visits {
  private readonly counts = new Map<Slot, number>();
  private readonly inside = new Set<Slot>();

  visit<T>(slot: Slot, enter: () => T, pass: () => T): T {
    if (!holdsContainers(slot)) return enter();
    const count = this.counts.get(slot) ?? 0;
    if (count >= mostVisits || this.inside.has(slot)) return pass();
    this.counts.set(slot, count + 1);
    this.inside.add(slot);
    const result = enter();
    this.inside.delete(slot);
    return result;
  }
}
