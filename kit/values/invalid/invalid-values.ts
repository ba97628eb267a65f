import type { Random } from 'fast-check';
import { isObject, pointerParts, toPointer, typeOf, valueAt, withPlainNumbers } from '../../base/index.js';
import { ClassArbitrary } from '../arbitrary.js';
import type { Cases } from '../cases.js';
import { distinct, type Key, withValueAt } from '../json.js';
import { plainsOf } from '../plain.js';
import { pick } from '../random.js';
import { type Slot, shapesIn, slotsAt } from '../schema/index.js';
import { lighterThan } from '../shrink.js';
import { type Site, sitesOf } from '../sites.js';
import { ValidSet, type ValueSource } from '../source.js';
import { changesAt, wantedAt } from './changes.js';
import { type Change, hasOnlyItsFault, type Mutation, type MutationKind } from './mutation.js';

/**
 * Values that are invalid in one way only, at any depth. `keep` chooses among them.
 * Where the schema allows no such fault, there are no edges and no arbitrary.
 */
export function invalidValues(
  source: ValueSource,
  kind: MutationKind,
  keep: (mutation: Mutation) => boolean = () => true,
): Cases<Mutation> {
  const valid = ValidSet.of(source);
  const holds = (mutation: Mutation): boolean =>
    keep(withPlainNumbers(mutation)) && hasOnlyItsFault(valid.validator, mutation);

  const byTest = new Map<string, Mutation>();
  for (const { whole, site } of valid.places()) {
    for (const change of changesAt(site, kind)) {
      const test = `${toPointer(site.path)} ${change.label}`;
      const mutation = byTest.has(test) ? undefined : mutate(kind, whole, site, change);
      if (mutation && holds(mutation)) byTest.set(test, mutation);
    }
  }
  const edges = [...byTest.values()];
  if (edges.length === 0) return { edges };

  const draw = (random: Random): Mutation | undefined => {
    const whole = valid.draw(random);
    const sites = whole === undefined ? [] : sitesOf(valid.document, whole);
    while (sites.length > 0) {
      const [site] = sites.splice(random.nextInt(0, sites.length - 1), 1) as [Site];
      const changes = changesAt(site, kind, random);
      if (changes.length === 0) continue;
      const mutation = mutate(kind, whole, site, pick(random, changes));
      return holds(mutation) ? mutation : undefined;
    }
    return undefined;
  };
  const includes = (input: unknown): boolean =>
    isMutation(input, kind) && holds(input) && isValidOnceMended(valid, input);
  const arbitrary = new ClassArbitrary({ edges, draw, includes, simpler: (one) => simpler(valid, one) });
  return { edges: withPlainNumbers(edges), arbitrary };
}

function mutate(kind: MutationKind, whole: unknown, site: Site, { key, value }: Change): Mutation {
  const path = key === undefined ? site.path : [...site.path, key];
  return {
    kind,
    value: withValueAt(whole, path, value),
    member: toPointer(path),
    ...(value === undefined ? {} : { sent: typeOf(value) }),
    wanted: key === undefined ? wantedAt(site) : [],
  };
}

function isMutation(input: unknown, kind: MutationKind): input is Mutation {
  if (!isObject(input) || input.kind !== kind || typeof input.member !== 'string') return false;
  const member = valueAt(input.value, pointerParts(input.member));
  return input.sent === (member === undefined ? undefined : typeOf(member));
}

/** The path of the faulty member, with array indexes as numbers. */
function pathOf({ value, member }: Mutation): Key[] {
  const names = pointerParts(member);
  return names.map((name, depth) => (Array.isArray(valueAt(value, names.slice(0, depth))) ? Number(name) : name));
}

/** The validator knows nothing of `narrow` and `accepts`, and excuses much under a union. This does neither. */
function isValidOnceMended(valid: ValidSet, mutation: Mutation): boolean {
  const path = pathOf(mutation);
  const slots = path.reduce<Slot[]>((outer, key) => slotsAt(shapesIn(outer), key), [valid.narrowed]);
  const listed = shapesIn(slots).flatMap((shape) => shape.values ?? []);
  const known = valid.carriers().map((whole) => valueAt(whole, path));
  const mends = mutation.wanted.length === 0 ? [undefined] : [...slots.flatMap(plainsOf), ...listed, ...known];
  return distinct(mends).some((mend) => valid.includes(withValueAt(mutation.value, path, mend)));
}

function* simpler(valid: ValidSet, mutation: Mutation): Generator<Mutation> {
  const path = pathOf(mutation);
  // A simpler text would be wrong in some other way.
  if (path.length === 0) return;
  const fault = valueAt(mutation.value, path);
  const parentOf = (value: unknown): unknown => valueAt(value, path.slice(0, -1));
  // A made-up name must stay one: a shorter string might be an operation that the server has.
  const fixed = typeof fault === 'string' && fault.startsWith('kit.');
  for (const candidate of lighterThan(mutation.value, [valid.narrowed])) {
    if (typeof parentOf(candidate) !== 'object' || parentOf(candidate) === null) continue;
    if (!fixed || valueAt(candidate, path) === fault) yield { ...mutation, value: candidate };
  }
}
