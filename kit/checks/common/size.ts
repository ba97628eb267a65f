import { constantFrom, integer, tuple } from 'fast-check';
import { below, isObject, valueAt, withValueAt } from '../../base/index.js';
import { REQUIRED_SIZE } from '../../spec/configured-protocol.js';
import type { Cases } from '../../values/cases.js';
import { check, forAll } from '../check.js';
import type { Peer } from '../peer.js';
import type { CaseSetup, Check, PreparedProtocol } from '../types.js';

export const LARGE_SIZE = 1024 * 1024;
/** Past the sign bit of the low byte, one segment, and the usual sizes of a buffer. */
const REQUIRED_SIZES = [200, 1500, 4200, 8300, 16500, REQUIRED_SIZE];
const SIZES_ON_A_BUDGET = [8300, REQUIRED_SIZE];
/** Past a signed and an unsigned 16-bit length. */
const LARGE_SIZES = [40_000, 70_000, LARGE_SIZE];
/** 61 of them, a prime, so that a block in the wrong place shows. */
const FILLING = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ123456789';
const UNKNOWN_MEMBER = '/padding';

/** Where a request is made long. `head` stays in front of the filling, as the verb of a line does. */
interface Room {
  readonly pad: string;
  readonly head: string;
}

const filling = (length: number): string => FILLING.repeat(Math.ceil(length / FILLING.length)).slice(0, length);

function stringsIn(value: unknown, pad = ''): Room[] {
  if (typeof value === 'string') return ['', value].map((head) => ({ pad, head }));
  const members = typeof value === 'object' && value !== null ? Object.entries(value) : [];
  return members.flatMap(([key, member]) => stringsIn(member, below(pad, key)));
}

/** The manifest's `pad`, or else an unknown member, or else a string whose schema sets no limit. */
function roomIn(prepared: PreparedProtocol, name: string, mayBeUnknown = true): Room | undefined {
  return prepared.once(`room in ${name} ${mayBeUnknown}`, () => {
    const { pad } = prepared.operation(name);
    const sample = prepared.sample(name);
    const takes = (length: number) => (room: Room) =>
      prepared.operationOf(withValueAt(sample, room.pad, room.head + filling(length))) === name;
    if (pad !== undefined) return [{ pad, head: '' }, ...stringsIn(valueAt(sample, pad), pad)].find(takes(100));
    const takesUnknown = mayBeUnknown && prepared.isJson && prepared.binds('COM-JSON-UNKNOWN') && isObject(sample);
    // Who narrows the generated requests does not want any string in any member.
    const isNarrowed = prepared.narrowing(name) !== undefined || prepared.suite.generates !== undefined;
    const strings = isNarrowed ? [] : stringsIn(sample).filter((room) => room.pad !== prepared.idsOf(sample)?.request);
    return [...(takesUnknown ? [{ pad: UNKNOWN_MEMBER, head: '' }] : []), ...strings].find(takes(REQUIRED_SIZE));
  });
}

/** The operation's sample, grown to at most `size` bytes. Undefined if it is then no longer valid. */
export function padded(prepared: PreparedProtocol, name: string, size: number): unknown {
  // Shrinking tries many sizes once, and a run tries each usual one several times.
  if (!REQUIRED_SIZES.includes(size) && !LARGE_SIZES.includes(size))
    return grow(prepared, name, size, roomIn(prepared, name));
  return prepared.once(`padded ${name} ${size}`, () => grow(prepared, name, size, roomIn(prepared, name)));
}

/** As `padded`, but only in a member that the server knows, and so may repeat. */
export function paddedInside(prepared: PreparedProtocol, name: string, size: number): unknown {
  return grow(prepared, name, size, roomIn(prepared, name, false));
}

function grow(prepared: PreparedProtocol, name: string, size: number, room: Room | undefined): unknown {
  if (!room) return undefined;
  const { pad, padEchoed = pad === undefined } = prepared.operation(name);
  const { client, server } = prepared.wire;
  const build = (length: number): unknown => withValueAt(prepared.sample(name), room.pad, room.head + filling(length));
  // A header does not count, so that a buffer of exactly this size is filled.
  const sizeOf = (request: unknown): number | undefined => {
    const framed = prepared.framed(request);
    return framed && framed.bytes.length - framed.header;
  };
  const overhead = sizeOf(build(1)) ?? size;
  // A server may repeat an unknown member too, and its reply needs some room around that.
  const replyRoom = padEchoed ? server.framing.maxPayload * 0.94 : size;
  let length = Math.floor(Math.min(size, client.framing.maxPayload, replyRoom)) - overhead + 1;
  while (length > 0) {
    const request = build(length);
    const bytes = sizeOf(request) ?? 2 * size;
    if (bytes <= size) return prepared.operationOf(request) === name ? request : undefined;
    length = Math.floor((length * size) / bytes) - 1;
  }
  return undefined;
}

function paddable({ prepared, operations }: Omit<CaseSetup, 'sample'>): string[] {
  const declared = operations.filter((name) => prepared.operation(name).pad !== undefined);
  const grows = (name: string): boolean => padded(prepared, name, 200) !== undefined;
  return declared.length > 0 ? declared.filter(grows) : [operations.find(grows) ?? []].flat();
}

function sizeCheck(prepared: PreparedProtocol, id: string, requirement: string, sizes: number[], least = 100): Check[] {
  const names = paddable({ prepared, operations: prepared.repeatable });
  const most = sizes.at(-1) ?? least;
  if (names.length === 0 || prepared.wire.client.framing.maxPayload <= least) return [];
  const cases = (setup: CaseSetup): Cases<[number, string]> => {
    const offered = paddable(setup);
    const edges = offered.flatMap((name, at) =>
      (at === 0 ? sizes : [most]).map((size): [number, string] => [size, name]),
    );
    const valid = edges.filter(([size, name]) => size <= 200 || padded(prepared, name, size) !== undefined);
    const arbitrary = offered[0] ? tuple(integer({ min: least, max: most }), constantFrom(...offered)) : undefined;
    return { edges: valid, arbitrary };
  };
  const body = async (peer: Peer, [size, name]: [number, string]): Promise<void> => {
    const plain = (): unknown => prepared.sample(name);
    await peer.verify(padded(prepared, name, size) ?? plain(), { as: requirement, plain });
  };
  const withoutCases = 'No operation that the server offers can be made that long.';
  const usesUnknownMember = roomIn(prepared, names[0] ?? '')?.pad === UNKNOWN_MEMBER;
  const assumes = ['COM-SIZE', ...(usesUnknownMember ? ['COM-JSON-UNKNOWN'] : [])];
  return [check(id, [requirement], forAll(cases, body, { share: 0, withoutCases }), { stage: 'size', assumes })];
}

export function sizeChecks(prepared: PreparedProtocol): Check[] {
  const [required, large] = prepared.manifest.budget
    ? [SIZES_ON_A_BUDGET, [LARGE_SIZE]]
    : [REQUIRED_SIZES, LARGE_SIZES];
  return [
    ...sizeCheck(prepared, 'size/up-to-32-kib', 'COM-SIZE', required),
    ...sizeCheck(prepared, 'size/up-to-1-mib', 'COM-SIZE-LARGE', large, REQUIRED_SIZE + 1),
  ];
}
