import type { CodecSpec, FramingSpec, WireSpec } from '../../generated/kit/manifest.js';
import { UsageError } from '../base/index.js';
import { jsonCodec } from './codecs/json.js';
import { textCodec } from './codecs/text.js';
import { xmlCodec } from './codecs/xml.js';
import { fields } from './fields/fields.js';
import { closingTag } from './framings/closing-tag.js';
import { contentLength } from './framings/content-length.js';
import { delimiter } from './framings/delimiter.js';
import { fixedSize } from './framings/fixed-size.js';
import { javaObjectStream } from './framings/java-object-stream.js';
import { jsonStream } from './framings/json-stream.js';
import { lengthPrefix, writeUtf } from './framings/length-prefix.js';
import { netstring } from './framings/netstring.js';
import { varint } from './framings/varint.js';
import { otherSide } from './payload.js';
import type { Codec, Format, Framing, Side, Wire, WireModule } from './types.js';

interface FramingType {
  readonly takes: readonly string[];
  build(spec: FramingSpec): Framing | Format;
}

const FRAMINGS: Readonly<Record<FramingSpec['type'], FramingType>> = {
  'length-prefix': { takes: ['bytes', 'endian', 'signed', 'includesHeader'], build: lengthPrefix },
  varint: { takes: [], build: varint },
  delimiter: { takes: ['delimiter', 'lineEnd', 'ignore'], build: delimiter },
  'content-length': { takes: [], build: contentLength },
  'json-stream': { takes: [], build: jsonStream },
  netstring: { takes: [], build: netstring },
  fixed: { takes: ['bytes'], build: (spec) => fixedSize(required(spec, 'bytes')) },
  'write-utf': { takes: [], build: writeUtf },
  'java-object-stream': { takes: [], build: javaObjectStream },
  'closing-tag': { takes: ['tag', 'ignore'], build: (spec) => closingTag({ ...spec, tag: required(spec, 'tag') }) },
  fields: { takes: ['fields', 'endian'], build: (spec) => fields(required(spec, 'fields'), spec.endian) },
};

const CODECS = { json: jsonCodec, text: textCodec, xml: xmlCodec };

/**
 * The wire that a manifest's `wire` member describes, with the parts from a `wire.ts` in their place.
 * Throws `UsageError` for one that makes no sense; the message starts with the member, as in `wire.framing.bytes`.
 */
export function buildWire(spec: WireSpec | undefined, overrides: ReturnType<WireModule> = {}): Wire {
  const client = buildFormat(spec ?? {}, 'client', overrides.client ?? {});
  const server = buildFormat(spec ?? {}, 'server', overrides.server ?? {});
  return overrides.modeSwitch ? { client, server, modeSwitch: overrides.modeSwitch } : { client, server };
}

function buildFormat(spec: WireSpec, side: Side, override: Partial<Format>): Format {
  const own = spec[side];
  const framingSpec = own?.framing ?? spec.framing;
  const built = framingSpec && buildFraming(framingSpec, own?.framing ? `wire.${side}.framing` : 'wire.framing');
  // A shared codec may be meant for the other side alone.
  if (built?.codec && (own?.codec || (spec.codec && !own?.framing && !spec[otherSide(side)]?.framing))) {
    throw new UsageError(`wire.${own?.codec ? `${side}.` : ''}codec is not needed: a fields framing is its own codec.`);
  }
  const framing = override.framing ?? built?.framing;
  const mend = `Give it, wire.${side}.framing or a wire.ts.`;
  if (!framing) throw new UsageError(`wire.framing is missing for what the ${side} sends. ${mend}`);
  const codec = override.codec ?? built?.codec ?? buildCodec(own?.codec ?? spec.codec ?? 'json', framing);
  return override.transform ? { framing, codec, transform: override.transform } : { framing, codec };
}

function buildFraming(spec: FramingSpec, path: string): { framing: Framing; codec?: Codec } {
  const { takes, build } = FRAMINGS[spec.type];
  const stray = Object.keys(spec).find((key) => key !== 'type' && !takes.includes(key));
  const mend = `which takes ${takes.join(', ') || 'nothing'}`;
  if (stray !== undefined) throw new UsageError(`${path}.${stray} does not apply to "${spec.type}", ${mend}.`);
  try {
    const built = build(spec);
    return 'framing' in built ? built : { framing: built };
  } catch (error) {
    // A factory's message starts with the name of its parameter.
    throw error instanceof UsageError ? new UsageError(`${path}.${error.message}`) : error;
  }
}

function required<Key extends keyof FramingSpec>(spec: FramingSpec, key: Key): NonNullable<FramingSpec[Key]> {
  const value = spec[key];
  if (value === undefined) throw new UsageError(`${key} is missing: "${spec.type}" needs it.`);
  return value;
}

function buildCodec(spec: CodecSpec, framing: Framing): Codec {
  return typeof spec === 'string' ? CODECS[spec](framing.charset) : CODECS[spec.type](spec.charset ?? framing.charset);
}
