// Which of the built-in framings and codecs reads all that a side has sent.
import type { CodecSpec, FramingSpec } from '../../../generated/kit/manifest.js';
import { catching, groupBy, memo, showBytes, UsageError, withBigInts } from '../../base/index.js';
import { describeFraming } from '../../project/draft/describe-wire.js';
import { MESSAGE_LIMIT } from '../../session/connection.js';
import { buildWire, type Codec, decodeText, openSession, type Side, WireError } from '../../wire/index.js';
import type { TapeEvent } from '../tape.js';
import type { Conversation, Message } from './traffic.js';

type Write = TapeEvent & { did: 'write' };

export interface Format {
  readonly framing: FramingSpec;
  readonly codec: CodecSpec;
}

interface Frame {
  readonly write: Write;
  readonly payload: Buffer;
}

interface Fit extends Format {
  readonly frames: readonly Frame[];
  /** What the codec makes of each frame, or undefined where it cannot read one. */
  readonly values: readonly unknown[];
  /** Bytes that make no whole frame. */
  readonly leftOver: number;
}

const RAW: Codec = { name: 'raw', encode: (value) => value as Buffer, decode: (payload) => Buffer.from(payload) };
const CODECS: readonly CodecSpec[] = ['json', 'xml', 'text', { type: 'text', charset: 'latin1' }];
const CONTROL = /[^\P{Cc}\t\r\n]/u;
/** The XML codec passes over attributes, so it could neither send nor check them. */
const ATTRIBUTE = /<[\w:.-]+\s+[\w:.-]+\s*=/;
/** These find an end in what another framing has delimited too, and so are no rivals of it. */
const SELF_DELIMITING = ['json-stream', 'closing-tag', 'fixed'];

const LENGTHS = [4, 2, 8, 1].flatMap((bytes) =>
  (['big', 'little'] as const).slice(0, bytes).flatMap((endian): FramingSpec[] => [
    { type: 'length-prefix', bytes, endian },
    { type: 'length-prefix', bytes, endian, includesHeader: true },
  ]),
);

/** The likelier goes first. Some take their parameters from the traffic. */
function framingsFor(writes: readonly Write[], isJava: boolean): FramingSpec[] {
  const all = Buffer.concat(writes.map(({ bytes }) => bytes)).toString('latin1');
  const tag = /^\s*(?:<\?.*?\?>\s*)?<([A-Za-z_][\w.-]*)/s.exec(all)?.[1];
  const own = /(?:(?![\t\r\n])[\p{Cc}$;|#~^@]){1,2}$/u.exec(all.replace(/[^\0-\x7f]/g, 'a'))?.[0] ?? '';
  const prompt = /\r?\n([^\r\n]{0,12}[>$#:] )$/.exec(all) ?? [];
  const lineEnds = [...new Set(all.match(/\r\n|\n|\r/g))];
  const delimiters = [
    ...new Set([
      prompt[all.startsWith(prompt[1] ?? '') ? 1 : 0],
      own.slice(-1),
      own,
      ...(lineEnds.length === 1 ? lineEnds : []),
      '\r\n\r\n',
      '\n\n',
    ]),
  ];
  const [size, other] = new Set(writes.map(({ bytes }) => bytes.length));
  return [
    ...(['java-object-stream', 'content-length', 'netstring'] as const).map((type) => ({ type })),
    ...(isJava ? [{ type: 'write-utf' } as const, ...LENGTHS] : [...LENGTHS, { type: 'write-utf' } as const]),
    { type: 'varint' },
    ...delimiters.flatMap((delimiter): FramingSpec[] => (delimiter ? [{ type: 'delimiter', delimiter }] : [])),
    ...(lineEnds.length > 1 ? [{ type: 'delimiter', delimiter: '\n', lineEnd: 'any' } as const] : []),
    { type: 'json-stream' },
    ...(tag ? [{ type: 'closing-tag', tag } as const] : []),
    ...(other === undefined && writes.length > 2 ? [{ type: 'fixed', bytes: size } as const] : []),
  ];
}

function cut(framing: FramingSpec, writes: readonly Write[]): Pick<Fit, 'frames' | 'leftOver'> {
  const format = { framing: buildWire({ framing }).client.framing, codec: RAW };
  const frames: Frame[] = [];
  let leftOver = 0;
  for (const own of groupBy(writes, ({ on }) => on).values()) {
    const session = openSession({ client: format, server: format }, MESSAGE_LIMIT);
    let isBroken = false;
    for (const write of own) {
      if (isBroken) leftOver += write.bytes.length;
      session.feed('client', write.bytes);
      for (let next = session.next('client'); next && !isBroken; next = session.next('client')) {
        if (next.kind === 'message') frames.push({ write, payload: next.value as Buffer });
        else [isBroken, leftOver] = [true, leftOver + Math.max(write.bytes.length, next.bytes.length)];
      }
    }
    if (!isBroken) leftOver += session.unfinished('client').length;
  }
  return { frames, leftOver };
}

function valuesOf(format: Format, frames: readonly Frame[]): unknown[] {
  const { codec } = buildWire(format).client;
  return frames.map(({ payload }) => withBigInts(catching(WireError, () => codec.decode(payload))));
}

export const isStructured = ({ codec }: Format): boolean => codec === 'json' || codec === 'xml';

/** A client may send a broken message on purpose. */
function reads({ frames, values, ...format }: Fit, side: Side): boolean {
  if (format.framing.type === 'json-stream' && format.codec !== 'json') return false;
  if (!isStructured(format)) return values.every((text) => typeof text === 'string' && !CONTROL.test(text));
  if (format.codec === 'xml' && frames.some(({ payload }) => ATTRIBUTE.test(payload.toString()))) return false;
  const compound = values.filter((value) => typeof value === 'object' && value !== null);
  // Between JSON values that nothing delimits, a number is a length.
  if (format.framing.type === 'json-stream') return compound.length === values.length;
  return 2 * compound.length >= values.length && (side === 'client' || !values.includes(undefined));
}

/** What speaks against a fit, the weightiest first. */
const flawsOf = memo((fit: Fit): number[] => {
  const isText = !isStructured(fit);
  // A line's first letter may happen to be the length of all that follows.
  const spansLines = isText && fit.frames.some(({ payload }) => payload.includes('\n'));
  // To a reader of 4-byte lengths, an 8-byte one is an empty message and a length.
  const unread = fit.values.filter((value) => value === undefined || value === '');
  return [isText, fit.leftOver, spansLines, unread.length].map(Number);
});

const worse = (left: Fit, right: Fit): number =>
  flawsOf(left)
    .map((flaw, at) => flaw - (flawsOf(right)[at] ?? 0))
    .find(Boolean) ?? 0;

/** The best first, and then those that fit as well. */
function fitsOf(side: Side, writes: readonly Write[], isJava: boolean): Fit[] {
  const total = writes.reduce((sum, { bytes }) => sum + bytes.length, 0);
  const fits = framingsFor(writes, isJava).flatMap((framing): Fit[] => {
    const { frames, leftOver } = cut(framing, writes);
    if (frames.length === 0 || 3 * leftOver >= total) return [];
    for (const codec of CODECS) {
      const fit = { framing, codec, frames, leftOver, values: valuesOf({ framing, codec }, frames) };
      if (reads(fit, side)) return [fit];
    }
    return [];
  });
  const [best, ...others] = fits.sort(worse);
  return best
    ? [best, ...others.filter((each) => worse(each, best) === 0 && !SELF_DELIMITING.includes(each.framing.type))]
    : [];
}

function noFit(side: Side, [first]: readonly Write[]): UsageError {
  if (!first) return new UsageError(`The ${side} said nothing, so there is nothing to learn.`);
  if (first.bytes[0] === 0x16 && first.bytes[1] === 3)
    return new UsageError(
      'The traffic is TLS, which the kit cannot read from outside. Let it end TLS: give --listen and --target as tls://HOST:PORT.',
    );
  // Only so much, since it may go on to a password.
  const cause = `No built-in framing and codec fits what the ${side} sent, which begins ${showBytes(first.bytes.subarray(0, 16))}`;
  return new UsageError(
    `${cause}\nFor binary fields, or a framing of your own, begin with "conformance init DIR --layout binary".`,
  );
}

export interface FoundWire extends Readonly<Record<Side, Format>> {
  readonly conversations: readonly Conversation[];
  readonly notes: readonly string[];
}

/** Throws `UsageError` if nothing fits a side. A connection on which the client said nothing is left out. */
export function findWire(tape: readonly TapeEvent[]): FoundWire {
  const spoken = new Set(tape.flatMap(({ did, from, on }) => (did === 'write' && from === 'client' ? on : [])));
  const events = tape.filter(({ on }) => spoken.has(on));
  const notes: string[] = [];
  const fitOf = (side: Side, isJava: boolean): Fit => {
    const writes = events.filter((each): each is Write => each.did === 'write' && each.from === side);
    const [best, ...rivals] = fitsOf(side, writes, isJava);
    if (!best) throw noFit(side, writes);
    const others = rivals.map(({ framing }) => describeFraming(framing)).join('; or ');
    if (others)
      notes.push(
        `Several framings fit what the ${side} sent. It may also be that each message ${others}. If so, change "wire" in the manifest.`,
      );
    if (best.leftOver > 0)
      notes.push(`${best.leftOver} of the ${side}'s bytes make no whole message, and are left out.`);
    return best;
  };
  const client = fitOf('client', false);
  const server = fitOf('server', client.framing.type === 'java-object-stream');

  const order = new Map(events.map((event, at) => [event, at]));
  const messages = [client, server]
    .flatMap(({ frames, values }) => frames.map((frame, at) => ({ ...frame, value: values[at] })))
    .sort((left, right) => (order.get(left.write) ?? 0) - (order.get(right.write) ?? 0))
    .map(({ write: { on, from, at }, payload, value }, index): [number, Message] => {
      const text = value === undefined ? catching(WireError, () => decodeText(payload)) : undefined;
      return [on, { from, at, index, value, text }];
    });
  const closes = groupBy(events.filter(({ did }) => did === 'close').reverse(), ({ on }) => on);
  const conversations = [...groupBy(messages, ([on]) => on)].map(([on, own]) => ({
    messages: own.map(([, message]) => message),
    closedAt: Object.fromEntries((closes.get(on) ?? []).map(({ from, at }) => [from, at])),
  }));
  const formatOf = ({ framing, codec }: Fit): Format => ({ framing, codec });
  return { client: formatOf(client), server: formatOf(server), conversations, notes };
}
