import type { SchemaSet } from '../spec/types.js';
import { ClassArbitrary } from './arbitrary.js';
import type { Cases } from './cases.js';
import { toPointer } from './json.js';
import { shapesIn, typesOf } from './schema/queries.js';
import { slotsOf } from './schema/slots.js';
import { lighterThan } from './shrink.js';
import { sitesOf } from './sites.js';
import { ValidSet, type ValueSource } from './source.js';

/** Values that fit the schema: its examples, its edges, and random ones. Throws `UsageError` if it cannot make them. */
export function validValues(source: ValueSource): Cases<unknown> {
  const valid = ValidSet.of(source);
  const edges = valid.edges();
  const simpler = (value: unknown) => lighterThan(value, [valid.narrowed]);
  return { edges, arbitrary: new ClassArbitrary({ edges, draw: valid.draw, includes: valid.includes, simpler }) };
}

/** The first of the schema's examples that fits, or else a small plain value. Always the same one. */
export function simplestValue(source: ValueSource): unknown {
  return ValidSet.of(source).simplest();
}

/** The JSON Pointers of the numbers in a valid value where the schema allows no fraction. */
export function integerMembers({ schemas, name }: ValueSource, value: unknown): string[] {
  return sitesOf(slotsOf(schemas).root(name), value)
    .filter((site) => typeof site.value === 'number' && typesOf(shapesIn(site.slots)).includes('integer'))
    .map((site) => toPointer(site.path));
}

const anyText: SchemaSet = {
  documents: { text: { type: 'string' } },
  validator: () => (value) => typeof value === 'string',
};

/** Any text: `textEdges`, and random strings that are mostly short. */
export function texts(): Cases<string> {
  return validValues({ schemas: anyText, name: 'text' }) as Cases<string>;
}
