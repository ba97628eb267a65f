import { getOrAdd } from '../../base/index.js';
import { atLeast, atMost, valuesOf } from './keywords.js';
import type { Place } from './place.js';
import type { ArrayRules, Slot, SlotMaker } from './shape.js';

const tupleOf = (part: Place): Place[] => [...part.list('prefixItems'), ...part.list('items')];
const restOf = (part: Place): Place[] =>
  part.optional(Array.isArray(part.keywords.items) ? 'additionalItems' : 'items');

export function arrayRules(parts: readonly Place[], slots: SlotMaker): ArrayRules {
  const tupleLength = Math.max(0, ...parts.map((part) => tupleOf(part).length));
  const placesAt = (index: number): Place[] => {
    const evaluated = parts.flatMap((part) => tupleOf(part)[index] ?? restOf(part));
    return evaluated.length > 0 ? evaluated : parts.flatMap((part) => part.optional('unevaluatedItems'));
  };
  const itemsWith = (extra: Place[]): ((index: number) => Slot) => {
    const known = new Map<number, Slot>();
    return (index) => getOrAdd(known, Math.min(index, tupleLength), () => slots.of([...placesAt(index), ...extra]));
  };
  const closed = placesAt(tupleLength).some((place) => place.schema === false);
  const contains = parts
    .filter((part) => part.has('contains'))
    .map((part) => ({
      min: Number(part.keywords.minContains ?? 1),
      max: atMost([part], 'maxContains'),
      item: itemsWith([part.child('contains')]),
    }));
  return {
    minItems: Math.max(atLeast(parts, 'minItems'), ...contains.map(({ min }) => min)),
    maxItems: Math.min(atMost(parts, 'maxItems'), closed ? tupleLength : Infinity),
    unique: valuesOf(parts, 'uniqueItems').includes(true),
    tupleLength,
    contains,
    item: itemsWith([]),
  };
}
