import { writeJson } from '../base/index.js';
import { arrayOfLength, arrayWith, bareObject, type Entry, objectWith } from './containers.js';
import { distinct, withMember } from './json.js';
import { plainOf, plainOfShape, plainsOf, whyNoValue } from './plain.js';
import { tierOf, tiers } from './scalars/edge-lists.js';
import { numberEdgesFor } from './scalars/numbers.js';
import { stringEdgesFor } from './scalars/strings.js';
import type { ArrayShape, ObjectShape, Shape, Slot } from './schema/index.js';
import { examplesOf, fits, fitsShape, intendedShapes, isFree, Visits } from './schema/index.js';
import { chunks, type Edge, edgeOf, join, mapEdge, passing, zip } from './zip.js';

/** A larger `maxItems` is not tried. */
export const longestArray = 1000;
const longArray = 100;
const edgesPerContainer = 8;
const anyValues = ['a', 1, -0.5, true, false, null, '', [], {}, [1, 'a', [null]], { a: { b: [] } }, '"é\\\n😀'];
const awkwardNames = ['__proto__', 'constructor', 'a.b/c~d'];

/** The values that are always tried for a slot, simplest first. All of them fit it. */
export function edgesOf(slot: Slot, visits = new Visits()): Edge[] {
  if (isFree(slot)) return distinct([...examplesOf(slot.shapes), ...anyValues]).map(edgeOf);
  const enter = (): Edge[] => {
    const live = intendedShapes(slot).filter((shape) => plainOfShape(shape) !== undefined);
    if (live.length === 0 && slot.shapes.some((shape) => shape.excluded.length === 0)) throw whyNoValue(slot);
    const first = [...examplesOf(live).filter((value) => fits(slot, value)), ...live.map(plainOfShape)];
    const rest = live.flatMap((shape) => passing(shapeEdges(shape, visits), (value) => fitsShape(shape, value)));
    return distinct([...first.map(edgeOf), ...rest.sort((a, b) => a.tier - b.tier)], (e) => writeJson(e.value));
  };
  return visits.visit(slot, enter, () => plainsOf(slot).map(edgeOf));
}

function shapeEdges(shape: Shape, visits: Visits): Edge[] {
  if (shape.values) return shape.values.map((value) => ({ value, tier: tiers.ordinary }));
  if (shape.type === 'object') return [...memberEdges(shape, visits), ...mapEdges(shape, visits)];
  if (shape.type === 'array') return arrayEdges(shape, visits);
  if (shape.type === 'string') return stringEdgesFor(shape).map(edgeOf);
  return shape.type === 'integer' || shape.type === 'number' ? numberEdgesFor(shape).map(edgeOf) : [];
}

function memberEdges(shape: ObjectShape, visits: Visits): Edge[] {
  const bare = bareObject(shape);
  const columns = shape.names
    .map((name) => edgesOf(shape.member(name), visits).map((edge) => mapEdge(edge, (value): Entry => [name, value])))
    .filter(([first, second]) => second || (first && !shape.required.has(first.value[0])));
  // Rotation keeps members apart, but all of them zero or empty at once is an edge too.
  const zeros = columns.flatMap((column) => column.find(({ value }) => value[1] === 0 || value[1] === '') ?? []);
  const rows = zeros.length > 1 ? [zeros, ...zip(columns)] : zip(columns);
  return [edgeOf(bare), ...rows.map((row) => join(row, (entries) => objectWith(shape, bare, entries)))];
}

function mapEdges(shape: ObjectShape, visits: Visits): Edge[] {
  const bare = bareObject(shape);
  const room = Math.max(1, shape.maxProperties - Object.keys(bare as object).length);
  return shape.mapKeys.flatMap((keys) => {
    const names = [...edgesOf(keys, visits).map(({ value }) => value as string), ...awkwardNames].filter(
      (name) => fits(keys, name) && !shape.names.includes(name) && shape.member(name).shapes.length > 0,
    );
    const [first] = names;
    if (first === undefined) return [];
    const values = edgesOf(shape.member(first), visits);
    const plainNames = names.filter((name) => tierOf(name) === tiers.ordinary && name.length < 100);
    const entries = [
      ...values.map((edge, at) =>
        mapEdge(edge, (value): Entry => [plainNames[at % plainNames.length] ?? first, value]),
      ),
      ...names
        .filter((name) => !plainNames.slice(0, values.length).includes(name))
        .map((name) => mapEdge(edgeOf(name), (): Entry => [name, plainOf(shape.member(name))])),
    ];
    const size = Math.min(edgesPerContainer, room, plainNames.length || 1);
    return chunks(entries, size).map((chunk) => join(chunk, (some) => objectWith(shape, bare, some)));
  });
}

function arrayEdges(shape: ArrayShape, visits: Visits): Edge[] {
  const { minItems, maxItems } = shape;
  const start = Math.min(shape.tupleLength, maxItems);
  const tuple = arrayWith(shape, start, []);
  const columns = Array.from({ length: Math.min(start, tuple.length) }, (_, index) =>
    edgesOf(shape.item(index), visits).map((edge) => mapEdge(edge, (value) => [index, value] as const)),
  );
  const tuples = zip(columns).map((row) =>
    join(row, (items) => items.reduce<unknown>((sum, [index, value]) => withMember(sum, index, value), tuple)),
  );
  // What follows an open tuple is like an unknown member: allowed, but not part of a plain value.
  const hasRest = maxItems > start && !(start > 0 && minItems <= start && isFree(shape.item(start)));
  const items = hasRest ? edgesOf(shape.item(start), visits) : [];
  const ordinary = items.filter(({ tier, value }) => tier === tiers.ordinary && writeJson(value).length < 60);
  const pool = (ordinary.length > 0 ? ordinary : items.slice(0, 1)).map(({ value }) => value);
  const longest = maxItems <= longestArray ? maxItems : Math.max(longArray, minItems);
  const packed = chunks(items, Math.max(1, Math.min(edgesPerContainer, maxItems - start)));
  return [
    edgeOf(arrayOfLength(shape, minItems, pool)),
    ...tuples,
    ...pool.slice(0, 1).flatMap((one) => [[one], [one, one]].map((some) => edgeOf(arrayWith(shape, start, some)))),
    ...packed.map((chunk) => join(chunk, (some) => arrayWith(shape, start, some))),
    ...(pool.length > 0 ? [longEdge(shape, longest, pool)] : []),
  ];
}

function longEdge(shape: ArrayShape, length: number, pool: readonly unknown[]): Edge {
  const uniform = (): Edge[] => [edgeOf(arrayOfLength(shape, length, pool.slice(0, 1)))];
  return { ...edgeOf(arrayOfLength(shape, length, pool)), split: uniform };
}
