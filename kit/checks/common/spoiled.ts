// Requests whose bytes are wrong. The kit's own reader tells what a server can make of each, and so what can be asked of it.
import { catching, quoted, sameValue, toPointer, typeOf, valueAt, withValueAt } from '../../base/index.js';
import type { SendOptions } from '../../session/outcome.js';
import type { Fault, FaultKind } from '../../spec/messages.js';
import type { Mutation } from '../../values/index.js';
import { Payload, WireError } from '../../wire/index.js';
import type { Scalar } from '../../wire/layout/scalars/scalar.js';
import { rewritten, type Spoiling, spoilingsOf } from '../../wire/layout/spoil.js';
import { type Tag, Tags } from '../../wire/layout/tags.js';
import { type Field, sharedFields } from '../../wire/layout/tree.js';
import { piecesOf } from '../../wire/layout/writer.js';
import type { Peer } from '../peer.js';
import { FREE, IGNORED, type Rule } from '../rule.js';
import type { PreparedProtocol } from '../types.js';

/** An operation's edges are simplest first, and by this many its optional fields have shown. */
const MOST_REQUESTS = 40;
const LF = 0x0a;
const MADE_UP_WORDS = ['kit.unknown', 'kit.No-Such_Operation.2'];

/**
 * `valid`: one message. `several`: one, and more behind it. `whole`: one bad frame, and the next can follow.
 * `unfinished`: a reader still waits. `broken`: it has lost its place.
 */
type Reading = 'valid' | 'several' | 'whole' | 'unfinished' | 'broken';

export interface Spoiled {
  readonly kind: FaultKind;
  readonly member: string;
  /** The request that it was meant to be. Patterns refer to this. */
  readonly value: unknown;
  readonly fault: Fault & { readonly member: string };
  readonly reading: Reading;
  readonly isAbsurd?: boolean | undefined;
  /** Every request has the field, so one operation will do to test it. */
  readonly isShared?: boolean;
  write(request: unknown): Buffer;
}

function readingOf(prepared: PreparedProtocol, bytes: Buffer, isExcess = false): Reading {
  const isText = prepared.layout?.charset !== undefined && !prepared.layout.isFramed;
  // With a limit, a length that is only large would look broken.
  const session = prepared.sessionAfter(bytes, Number.MAX_SAFE_INTEGER);
  const first = session.next('client');
  if (first === undefined) return 'unfinished';
  const isAll = session.unfinished('client').length === 0;
  if (first.kind === 'message') return isAll ? 'valid' : 'several';
  if (first.kind === 'bad-payload' && isAll && !(isExcess && isText)) return 'whole';
  // The kit stops at the first wrong byte. A server may as well wait for all that it was promised.
  return isExcess ? 'unfinished' : 'broken';
}

/** The frame around bytes that the layout has written. Throws `WireError`. */
export function framedBy(prepared: PreparedProtocol, bytes: Buffer): Buffer {
  const frame = prepared.layout?.isFramed ? prepared.bytesOf(new Payload(bytes)) : bytes;
  if (!frame) throw new WireError('the framing cannot carry it');
  return frame;
}

function spoiledBy(
  prepared: PreparedProtocol,
  value: unknown,
  spoiling: Omit<Spoiling, 'field' | 'kind'> & { kind: FaultKind },
  isInEveryRequest = false,
): Spoiled | undefined {
  const { kind, member, how, isAbsurd, isExcess } = spoiling;
  const write = (request: unknown): Buffer => framedBy(prepared, spoiling.write(request));
  const bytes = catching(WireError, () => write(value));
  const types = kind === 'wrongType' && ({ sent: 'string', wanted: ['integer'] } as const);
  if (!bytes) return undefined;
  const reading = readingOf(prepared, bytes, isExcess);
  // How far a length inside the frame may reach is for each operation's own code to see.
  const isShared = isInEveryRequest && !(isExcess && reading === 'whole');
  return {
    kind,
    member,
    value,
    fault: { kind, member, how, ...types },
    reading,
    isAbsurd,
    isShared,
    write,
  };
}

/** A change can give another message. A line that lacks its last words is still wrong if no operation takes it so. */
function isFaulty(prepared: PreparedProtocol, { kind, reading, write, value }: Spoiled): boolean {
  if (reading !== 'valid') return reading !== 'several';
  const read = kind === 'missingMember' ? prepared.sessionAfter(write(value)).next('client') : undefined;
  return read?.kind === 'message' && prepared.operationOf(read.value) === undefined;
}

/** Each field of the operation's requests, spoiled in each way. */
export function spoiledRequests(prepared: PreparedProtocol, name: string): Spoiled[] {
  const { layout } = prepared;
  if (!layout) return [];
  return prepared.once(`spoiled ${name}`, () => {
    const shared = sharedFields(layout.root);
    const covered = new Set<Field>();
    const sent = new Set<string>();
    const isNew = ({ write, value }: Spoiled): boolean => sent.size < sent.add(write(value).toString('latin1')).size;
    const isSent = ({ fault, value }: Spoiled): boolean =>
      !prepared.declared.withholds({ ...fault, operation: name }, value);
    return prepared
      .valid(name)
      .edges.slice(0, MOST_REQUESTS)
      .flatMap((request) => {
        const fresh = new Set(piecesOf(layout, request).flatMap(({ field }) => (covered.has(field) ? [] : field)));
        for (const field of fresh) covered.add(field);
        const spoilings = fresh.size === 0 ? [] : spoilingsOf(layout, request).filter(({ field }) => fresh.has(field));
        return spoilings
          .flatMap((spoiling) => spoiledBy(prepared, request, spoiling, shared.includes(spoiling.field)) ?? [])
          .filter((each) => isFaulty(prepared, each) && isSent(each) && isNew(each));
      });
  });
}

/** The operation's sample with each tag that the manifest calls unassigned, or else with a made-up verb. */
export function withUnknownTags(prepared: PreparedProtocol, name: string): (Mutation | Spoiled)[] {
  const { layout, manifest } = prepared;
  const sample = prepared.sample(name);
  const pieces = layout ? piecesOf(layout, sample) : [];
  const verb = pieces.find(({ field, value }) => field.isTag && typeof value === 'string');
  const tags = manifest.unassigned ?? (verb ? { [toPointer(verb.path)]: MADE_UP_WORDS } : {});
  const unknown = (member: string, tag: Tag): Mutation | Spoiled | undefined => {
    const [kind, known, value] = [
      'unknownOperation',
      valueAt(sample, member),
      withValueAt(sample, member, tag),
    ] as const;
    if (sameValue(prepared.asRead(value), value))
      return { kind, value, member, sent: typeOf(tag), wanted: [typeOf(known)] };
    if (!layout) return undefined;
    const write = (request: unknown): Buffer =>
      rewritten(layout, withValueAt(request, member, known), ({ field, path }) =>
        toPointer(path) === member ? (field.shape as Scalar).write(tag) : undefined,
      );
    return spoiledBy(prepared, value, { kind, member, how: `no operation has the tag ${quoted(tag)}`, write });
  };
  return Object.entries(tags)
    .filter(([member]) => valueAt(sample, member) !== undefined)
    .flatMap(([member, given]) => Tags.of(given).ends.flatMap((tag) => unknown(member, tag) ?? []));
}

/** A server may refuse the first line of a request at once, and then takes the block behind it for requests. */
function mayLeaveLines({ layout }: PreparedProtocol, { value, member }: { value: unknown; member?: string }): boolean {
  if (!layout || layout.lineEnds.length === 0) return false;
  if (value instanceof Payload) return Buffer.from(value.content).includes(LF);
  const pieces = catching(WireError, () => piecesOf(layout, value)) ?? [];
  const end = pieces.findIndex(({ chunk }) => Buffer.isBuffer(chunk) && chunk.at(-1) === LF) + 1;
  // A member that is missing has no piece, so the fault is in the first line unless a later one has it.
  const isBehind = pieces
    .slice(end)
    .some(({ path }) => path.length > 0 && `${toPointer(path)}/`.startsWith(`${member}/`));
  return end < pieces.length && !isBehind;
}

/**
 * Whether more can be sent on the connection afterwards. A length that lies never allows it, since a server may rightly
 * find the end by another field, and would then take the rest for a request that nobody meant.
 */
export function keepsStep(prepared: PreparedProtocol, input: { readonly value: unknown }): boolean {
  if (mayLeaveLines(prepared, input)) return false;
  if (!('reading' in input)) return true;
  const { reading, kind } = input as Spoiled;
  return (reading === 'whole' || reading === 'valid') && kind !== 'wrongLength' && kind !== 'truncated';
}

/** Any answer to it will do, so it is for the checks of survival. */
export const isImpossibleLength = ({ isAbsurd, reading }: Spoiled): boolean => isAbsurd === true && reading !== 'whole';

/** Judges the first answer and leaves. In place of a follow-up request, a half-close shows that no answer is coming. */
export async function playOutOfStep(
  peer: Peer,
  input: object,
  sending: SendOptions,
  given: readonly Rule[],
): Promise<void> {
  const { value, reading } = input as Spoiled;
  const rules = given.filter((each) => each !== FREE);
  // A payload of several lines may be a block that is cut short.
  const mayWait = reading === 'unfinished' || value instanceof Payload;
  const mayStaySilent = mayWait || rules.every(({ when, allow }) => when !== undefined || allow.includes(IGNORED));
  await peer.send(value, { ...sending, keepId: true });
  let outcome = await peer.receive(mayStaySilent ? { waitMs: 2 + 1.5 * peer.latencyMs } : {});
  if (mayStaySilent && outcome.kind === 'timeout') {
    await peer.leave('half');
    outcome = await peer.receive({ waitMs: 30 + 4 * peer.latencyMs });
  }
  if (!mayStaySilent || outcome.kind === 'reply' || outcome.kind === 'garbled') peer.judge(outcome, rules);
  await peer.leave('fin');
}
