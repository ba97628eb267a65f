import { holdsLarge, toPointer, withPlainNumbers } from '../base/index.js';
import { ClassArbitrary } from './arbitrary.js';
import type { Cases } from './cases.js';
import { distinct, withValueAt } from './json.js';
import { pick } from './random.js';
import { drawLarge, largeEdgesFor } from './scalars/numbers.js';
import { type NumberShape, shapesIn } from './schema/index.js';
import { lighterThan } from './shrink.js';
import { repeatsAnItem, type Site, sitesOf } from './sites.js';
import { ValidSet, type ValueSource } from './source.js';

/**
 * Plain valid values with one integer beyond 2^53, where the schema's bounds reach there. No edges if they nowhere do.
 * They are kept from the other valid values, which suites compute with as doubles.
 */
export function withLargeIntegers(source: ValueSource): Cases<unknown> {
  const valid = ValidSet.of(source);
  const places = valid.carriers().flatMap((whole) =>
    sitesOf(valid.narrowed, whole)
      .filter((site) => !repeatsAnItem(site))
      .flatMap((site) => largeShapesAt(site).map((shape) => ({ whole, path: site.path, shape }))),
  );
  const candidates = places.flatMap(({ whole, path, shape }) =>
    largeEdgesFor(shape).map((edge) => ({ test: `${toPointer(path)} ${edge}`, value: withValueAt(whole, path, edge) })),
  );
  const fitting = candidates.filter(({ value }) => valid.includes(value));
  const edges = distinct(fitting, ({ test }) => test).map(({ value }) => value);
  if (edges.length === 0) return { edges };

  const arbitrary = new ClassArbitrary<unknown>({
    edges,
    includes: (value) => holdsLarge(value, false) && valid.includes(value),
    simpler: (value) => lighterThan(value, [valid.narrowed]),
    draw(random) {
      const { whole, path, shape } = pick(random, places);
      const value = withValueAt(whole, path, drawLarge(shape, random) ?? largeEdgesFor(shape)[0]);
      return valid.includes(value) ? value : undefined;
    },
  });
  return { edges: withPlainNumbers(edges), arbitrary };
}

/** A message that is nothing but a number has no holder to keep its digits. */
function largeShapesAt({ parent, slots }: Site): NumberShape[] {
  const numbers = shapesIn(parent ? slots : []).filter((shape): shape is NumberShape => 'whole' in shape);
  return numbers.filter((shape) => !shape.values && !shape.incidental && largeEdgesFor(shape).length > 0);
}
