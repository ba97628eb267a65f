import { memo, type UsageError } from '../../base/index.js';
import type { Place } from './place.js';
import type { Shape, Slot } from './shape.js';
import { overLimit } from './size-limit.js';

/** What a shape demands: some bytes of its own, and so many values of other slots. */
interface Demand {
  readonly own: number;
  readonly inner: readonly (readonly [times: number, slot: Slot])[];
}

/** As JSON counts: a comma for an item, and quotes and a colon too for a member. */
function demandOf(shape: Shape): Demand {
  if (shape.values) return { own: 1, inner: [] };
  if (shape.type === 'string') {
    return { own: Math.max(shape.minLength, ...shape.patterns.map((each) => each.tree()?.min ?? 0)), inner: [] };
  }
  if (shape.type === 'array') {
    const inTuple = Math.min(shape.tupleLength, shape.minItems);
    const inner = Array.from({ length: inTuple }, (_, at) => [1, shape.item(at)] as const);
    return { own: shape.minItems, inner: [...inner, [shape.minItems - inTuple, shape.item(inTuple)]] };
  }
  if (shape.type !== 'object') return { own: 1, inner: [] };
  const further = Math.max(0, shape.minProperties - shape.names.length);
  const inner = [...shape.required].map((name) => [1, shape.member(name)] as const);
  return {
    own: 5 * Math.max(shape.minProperties, shape.required.size),
    inner:
      further > 0
        ? [
            ...inner,
            [further, shape.furtherMembers()],
            ...shape.mapKeys.slice(-1).map((keys) => [further, keys] as const),
          ]
        : inner,
  };
}

const sizes = memo((_: Shape) => ({ known: false, bytes: 0 }));

/** A lower bound. A shape that is met again inside itself counts for nothing there. */
function leastSize(shape: Shape): number {
  const size = sizes(shape);
  if (size.known) return size.bytes;
  size.known = true;
  const { own, inner } = demandOf(shape);
  size.bytes = inner.reduce((sum, [times, slot]) => sum + (times > 0 ? times * leastOfSlot(slot) : 0), own);
  return size.bytes;
}

const leastOfSlot = ({ shapes }: Slot): number => {
  const intended = shapes.filter(({ incidental }) => !incidental);
  return intended.length > 0 ? Math.min(...intended.map(leastSize)) : 0;
};

const DEMANDING = ['minItems', 'minContains', 'minLength', 'pattern', 'minProperties', 'required'];

/** The error for a shape whose every value is above the limit. It names the innermost part that is. */
export function tooLarge(shape: Shape, limit: number, outer: readonly Shape[] = []): UsageError | undefined {
  const size = leastSize(shape);
  if (size <= limit || outer.includes(shape)) return undefined;
  for (const [times, slot] of demandOf(shape).inner) {
    const [first] = times > 0 && leastOfSlot(slot) > limit ? slot.shapes.filter(({ incidental }) => !incidental) : [];
    const error = first && tooLarge(first, limit, [...outer, shape]);
    if (error) return error;
  }
  const keyword = DEMANDING.find((word) => shape.parts.some((part) => part.has(word))) ?? '';
  return overLimit(shape.parts.find((part) => part.has(keyword)) ?? (shape.parts[0] as Place), keyword, size, limit);
}
