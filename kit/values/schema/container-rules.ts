import { getOrAdd, memberOf } from '../../base/index.js';
import { patternOf } from '../scalars/pattern.js';
import type { Terms } from './branches.js';
import { atLeast, atMost, constraintsOf, valuesOf } from './keywords.js';
import type { Place } from './place.js';
import type { ArrayRules, ObjectRules, Slot, SlotMaker } from './shape.js';

export function objectRules({ include, exclude }: Terms, slots: SlotMaker): ObjectRules {
  const denials = exclude.flatMap((place) => denialOf(place) ?? []);
  const dependents = include
    .flatMap((part) => [...part.named('dependencies'), ...part.named('dependentRequired')])
    .flatMap(([name, { schema }]) => (Array.isArray(schema) ? [[name, schema as string[]] as const] : []));
  const required = new Set(valuesOf<string[]>(include, 'required').flat());
  for (const { name, needed } of denials) if (needed) required.add(name);
  const declared = valuesOf<object>(include, 'properties').flatMap(Object.keys);
  const names = [...new Set([...declared, ...required, ...dependents.flat(2)])];
  const slotOf = (name: string): Slot =>
    slots.of(
      memberPlaces(include, name),
      denials.filter((denial) => denial.name === name).map((denial) => denial.denied),
    );
  const named = new Map<string, Slot>();
  const nameRules = include.flatMap((part) => part.optional('propertyNames'));
  const minProperties = atLeast(include, 'minProperties');
  const needsMore = minProperties > names.length || (names.length === 0 && !include.some((p) => p.has('properties')));
  return {
    names,
    required,
    dependents,
    minProperties,
    maxProperties: atMost(include, 'maxProperties'),
    propertyNames: nameRules.length > 0 ? slots.of(nameRules) : undefined,
    mapKeys: keyPlaces(include, slots.anything, needsMore).map((keys) => slots.of([keys, ...nameRules])),
    excluded: exclude.filter((place) => !denialOf(place)).map((place) => slots.of([place])),
    furtherMembers: () => slots.of(include.flatMap(furtherPlaces)),
    member: (name) =>
      named.get(name) ?? (names.includes(name) ? getOrAdd(named, name, () => slotOf(name)) : slotOf(name)),
  };
}

function memberPlaces(parts: readonly Place[], name: string): Place[] {
  const evaluated = parts.flatMap((part) => {
    const own = part
      .named('patternProperties')
      .flatMap(([source, place]) => (patternOf(source, part).test(name) ? [place] : []));
    if (memberOf(part.keywords.properties, name) !== undefined) own.unshift(part.child('properties').child(name));
    return own.length > 0 ? own : part.optional('additionalProperties');
  });
  return evaluated.length > 0 ? evaluated : parts.flatMap((part) => part.optional('unevaluatedProperties'));
}

/** Of several patterns, a name may fit any. */
function furtherPlaces(part: Place): Place[] {
  const [only, ...others] = [
    ...part.named('patternProperties').map(([, place]) => place),
    ...part.optional('additionalProperties'),
  ].filter(({ schema }) => schema !== false);
  return only && others.length === 0 ? [only] : [];
}

function keyPlaces(parts: readonly Place[], anything: Place, needsMore: boolean): Place[] {
  const patterned = parts.flatMap((part) =>
    part.named('patternProperties').map(([pattern, place]) => place.implied({ type: 'string', pattern })),
  );
  const rest = parts.flatMap((part) => [
    ...part.optional('additionalProperties'),
    ...part.optional('unevaluatedProperties'),
  ]);
  const described = rest.some((place) => constraintsOf(place).length > 0);
  const open = rest.every((place) => place.schema !== false) && (described || (needsMore && patterned.length === 0));
  return open ? [...patterned, anything.implied({ type: 'string' })] : patterned;
}

/** To exclude a schema that speaks of one member is to say what that member must not be. That needs no filtering. */
function denialOf(place: Place): { name: string; denied: Place; needed: boolean } | undefined {
  const { type = 'object', required = [], properties = {} } = place.keywords;
  const [name, ...others] = new Set([...(required as string[]), ...Object.keys(properties as object)]);
  const simple = constraintsOf(place).every((keyword) => ['type', 'required', 'properties'].includes(keyword));
  if (!simple || type !== 'object' || name === undefined || others.length > 0) return undefined;
  const denied = place.named('properties')[0]?.[1] ?? place.implied({});
  return { name, denied, needed: (required as string[]).length === 0 };
}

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
