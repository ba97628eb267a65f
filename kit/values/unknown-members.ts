import { isObject, toPointer, withPlainNumbers } from '../base/index.js';
import { ClassArbitrary } from './arbitrary.js';
import type { Cases } from './cases.js';
import { distinct, type JsonObject, withValueAt } from './json.js';
import { slotDrawer } from './plain.js';
import { pick } from './random.js';
import { isFree, shapesIn, slotsAt, slotsOf } from './schema/index.js';
import { lighterThan } from './shrink.js';
import { repeatsAnItem, type Site, sitesOf } from './sites.js';
import { ValidSet, type ValueSource } from './source.js';

/** A name that no schema is likely to use. */
export const unknownName = 'kitExtra';

// No name is a known one in another case: some decoders match names so, and their specs may allow it.
const names = [unknownName, 'x-kit', 'kit extra é', '__proto__', 'constructor'];

interface Addition {
  readonly first?: JsonObject;
  readonly last?: JsonObject;
}

/** Valid values with members that the schema does not name, in the objects that allow them. No edges if none does. */
export function withUnknownMembers(source: ValueSource): Cases<unknown> {
  const valid = ValidSet.of(source);
  const openSites = (value: unknown): Site[] =>
    sitesOf(valid.document, value).filter((site) => isObject(site.value) && isUnknown(site, unknownName));
  const includes = (value: unknown): boolean =>
    valid.includes(value) &&
    openSites(value).some((site) => Object.keys(site.value as JsonObject).some((name) => isUnknown(site, name)));
  const add = (whole: unknown, site: Site, { first, last }: Addition): unknown =>
    withValueAt(whole, site.path, { ...first, ...(site.value as JsonObject), ...last });

  const places = valid.carriers().flatMap((whole) => openSites(whole).map((site) => ({ whole, site })));
  const once = distinct(
    places.filter(({ site }) => !repeatsAnItem(site)),
    ({ site }) => toPointer(site.path),
  );
  const edges = once.flatMap(({ whole, site }, index) =>
    additionsTo(site.value as JsonObject)
      .slice(0, index === 0 ? undefined : 2)
      .map((addition) => add(whole, site, addition))
      .filter(includes),
  );
  if (edges.length === 0) return { edges };

  const drawAnything = slotDrawer(slotsOf(source.schemas).of([]));
  const arbitrary = new ClassArbitrary<unknown>({
    edges,
    includes,
    simpler: (value) => lighterThan(value, [valid.narrowed]),
    draw(random) {
      const whole = valid.draw(random);
      const sites = whole === undefined ? [] : openSites(whole);
      if (sites.length === 0) return undefined;
      const site = pick(random, sites);
      const name = pick(random, names);
      const extra = { [name]: drawAnything(random, 2) };
      const value = add(whole, site, random.nextInt(0, 1) === 0 ? { first: extra } : { last: extra });
      return isUnknown(site, name) && valid.includes(value) ? value : undefined;
    },
  });
  return { edges: withPlainNumbers(edges), arbitrary };
}

/** The JSON Pointers of the objects in a valid value whose schema names some members and allows others. */
export function extensibleObjects({ schemas, name }: ValueSource, value: unknown): string[] {
  const namesMembers = ({ shapes }: Site): boolean =>
    shapes.some((shape) => shape.type === 'object' && shape.names.length > 0);
  return sitesOf(slotsOf(schemas).root(name), value)
    .filter((site) => isObject(site.value) && namesMembers(site) && isUnknown(site, unknownName))
    .map((site) => toPointer(site.path));
}

/** Whether the object may hold this member, while no branch of its schema says anything about it. */
function isUnknown({ slots, shapes }: Site, name: string): boolean {
  const named = shapesIn(slots).some((shape) => shape.type === 'object' && shape.names.includes(name));
  return !named && !slots.some(isFree) && slotsAt(shapes, name).some(isFree);
}

function additionsTo(object: JsonObject): Addition[] {
  // The known names one level down, and inside a string, mislead a server that searches the text.
  const decoy = Object.fromEntries(Object.keys(object).map((name) => [name, 'decoy']));
  return [
    { last: { [unknownName]: 'a' } },
    { first: { [unknownName]: decoy } },
    { first: { [unknownName]: 1 }, last: { kitFlag: true, kitFraction: -1.5 } },
    { last: { [unknownName]: null } },
    { last: { [unknownName]: [1, 'a', [], decoy] } },
    { first: { [unknownName]: `}${JSON.stringify(decoy)}` } },
    { last: Object.fromEntries(names.slice(1).map((name) => [name, 'a'])) },
  ];
}
