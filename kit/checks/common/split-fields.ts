import { constant, subarray, tuple } from 'fast-check';
import { below, valueAt, withValueAt } from '../../base/index.js';
import { type Cases, mergeCases } from '../../values/cases.js';
import { forAll } from '../check.js';
import { operationsToReach, placesOfOperations } from '../routes.js';
import type { CaseSetup, PreparedProtocol, Property } from '../types.js';

/** Long enough to have an inside. */
const TEXT = 'abcdefgh1234';
const MOST_BYTES = 2000;
/** For each operation. Each cut costs a pause. */
const MOST_REQUESTS = 4;
const MOST_CUTS = 24;

type Leaf = readonly [pointer: string, value: unknown];
/** With a state, it is sent there and not at home. */
type Split = [request: unknown, cuts: number[]] | [request: unknown, cuts: number[], state: string];

function leavesOf(value: unknown, pointer = ''): Leaf[] {
  if (typeof value !== 'object' || value === null || Buffer.isBuffer(value)) return [[pointer, value]];
  return Object.entries(value).flatMap(([key, member]) => leavesOf(member, below(pointer, key)));
}

/** Its members, and whether each list has a second item. */
function fieldsOf(request: unknown): string[] {
  return leavesOf(request).map(([pointer]) => pointer.replace(/\/[1-9]\d*(?=\/|$)/g, '/1'));
}

/** A few short requests that have, between them, every field that the operation's edges have. */
function fullest(prepared: PreparedProtocol, name: string, edges: readonly unknown[]): unknown[] {
  const chosen: unknown[] = [];
  const covered = new Set<string>();
  const candidates = edges.map((request) => ({ request, fields: [...new Set(fieldsOf(request))] }));
  while (chosen.length < (prepared.manifest.budget?.requests ? 1 : MOST_REQUESTS)) {
    const gains = candidates.map(({ fields }) => fields.filter((field) => !covered.has(field)).length);
    const best = candidates[gains.indexOf(Math.max(1, ...gains))];
    if (!best) break;
    for (const field of best.fields) covered.add(field);
    chosen.push(best.request);
  }
  return chosen.length > 0 ? chosen : [prepared.sample(name)];
}

/** The request with some plain text in each string that is short, where that leaves it valid. */
function lengthened(prepared: PreparedProtocol, name: string, request: unknown, edges: readonly unknown[]): unknown {
  const { accepts = () => true } = prepared.source(name);
  // Who narrows the generated requests does not want any text in any member.
  const own = prepared.narrowing(name) ? [] : [TEXT];
  let longer = request;
  for (const [pointer, value] of leavesOf(request)) {
    if (typeof value !== 'string' || value.length >= 4) continue;
    const seen = edges.map((edge) => valueAt(edge, pointer)).filter((text) => typeof text === 'string');
    const texts = [
      ...seen.filter((text) => text.length > Math.max(value.length, 3) && text.length <= 100),
      ...own,
      ...seen.filter((text) => text.length > value.length),
    ];
    const variants = texts.map((text) => withValueAt(longer, pointer, text));
    longer = variants.find((each) => prepared.operationOf(each) === name && accepts(each)) ?? longer;
  }
  return longer;
}

/** The same value, changed in its middle or its last digit. Where the bytes then differ is inside its field. */
function altered(value: unknown): unknown[] {
  if (typeof value === 'number') return [value + 1, value - 1];
  if (typeof value !== 'string' || value.length < 2) return [];
  const middle = value.length >> 1;
  return [...'abA0'].map((letter) => value.slice(0, middle) + letter + value.slice(middle + 1));
}

function cutsInside(prepared: PreparedProtocol, request: unknown): number[] {
  const bytes = prepared.bytesOf(request) ?? Buffer.alloc(0);
  const offsetOf = (variant: unknown): number => {
    const other = prepared.bytesOf(variant);
    return other?.length === bytes.length ? bytes.findIndex((byte, at) => byte !== other[at]) : -1;
  };
  const inFields = leavesOf(request).map(([pointer, value]) =>
    altered(value)
      .map((other) => offsetOf(withValueAt(request, pointer, other)))
      .find((offset) => offset > 0),
  );
  const cuts = [...new Set([...inFields, bytes.length >> 1, bytes.length - 1])];
  return cuts
    .filter((cut): cut is number => cut !== undefined && cut > 0)
    .slice(0, MOST_CUTS)
    .sort((left, right) => left - right);
}

function splitsOf(prepared: PreparedProtocol, name: string): Cases<[unknown, number[]]>[] {
  const isPlain = (request: unknown): boolean =>
    leavesOf(request).every(([, value]) => typeof value !== 'string' || /^[ -~]*$/.test(value)) &&
    (prepared.bytesOf(request)?.length ?? MOST_BYTES) < MOST_BYTES;
  const edges = prepared.valid(name).edges.filter(isPlain);
  return fullest(prepared, name, edges).map((full) => {
    const request = lengthened(prepared, name, full, edges);
    const cuts = cutsInside(prepared, request);
    const fewerCuts = tuple(constant(request), subarray(cuts, { minLength: Math.min(1, cuts.length) }));
    return { edges: [[request, cuts]], arbitrary: fewerCuts };
  });
}

/** Every operation, cut inside each of its fields. A failure shrinks to the cut that it needs. */
export function splitFields(prepared: PreparedProtocol): Property<Split> {
  const cases = ({ operations, offers = () => true }: CaseSetup): Cases<Split> => {
    const others = prepared.generated.filter(
      (name) => !prepared.repeatable.includes(name) && !prepared.suite.features?.[name] && offers(name),
    );
    const { edges, arbitrary } = mergeCases([...operations, ...others].flatMap((name) => splitsOf(prepared, name)));
    // These come last, since a state that is out of reach ends the check.
    const away = [...placesOfOperations(prepared)].flatMap(([name, state]) =>
      state === undefined || state === prepared.state || ![name, ...operationsToReach(prepared, state)].every(offers)
        ? []
        : splitsOf(prepared.in(state), name).flatMap((each) => each.edges.map((split): Split => [...split, state])),
    );
    return { edges: [...edges, ...away], arbitrary };
  };
  return forAll(
    cases,
    async (peer, [request, cuts, state]) => {
      if (state !== undefined) await peer.reach(state);
      await peer.verify(request, { as: 'COM-SPLIT', cuts: () => cuts, keepId: true });
      if (prepared.in(state).specOf(request)?.closes) await peer.leave('fin');
    },
    { share: 0 },
  );
}
