import { isObject } from '../../base/pointer.js';
import { type Check, type CheckOptions, check, forAll, type Setup } from '../check.js';
import type { Peer, SendOptions } from '../peer.js';
import type { Material } from '../prepare.js';

/** Longer than the polling interval of the servers that poll. */
const LONG_PAUSE_MS = 250;
/** Past this many parts, the rest of a message goes in one. */
const MOST_SINGLE_BYTES = 120;

const SPLIT: CheckOptions = { stage: 'stream' };

export const beforeTheEnd: SendOptions['cuts'] = (bytes) => [bytes.length - 3];

export function headerLengthOf(material: Material, request: unknown): number {
  return material.framed(request)?.header ?? 0;
}

function verifySplit(peer: Peer, request: unknown, cuts: SendOptions['cuts'], pauseMs?: number): Promise<unknown> {
  return peer.verify(request, { as: 'COM-SPLIT', cuts, pauseMs });
}

/** A negative cut counts from the end. */
function splitAt(cutsOf: (header: number, length: number) => number[]) {
  const cases = ({ material, sample }: Setup) => ({
    edges: [...new Set(cutsOf(headerLengthOf(material, sample), material.bytesOf(sample)?.length ?? 0))],
  });
  return forAll(cases, (peer, cut) => verifySplit(peer, peer.sample, (bytes) => [cut < 0 ? bytes.length + cut : cut]));
}

/** A valid request with characters of several bytes. */
function nonAsciiRequest({ material, operations, sample }: Setup): unknown[] {
  const isWide = (request: unknown): boolean =>
    /[\u0800-\uffff]/.test(JSON.stringify(request)) && JSON.stringify(request).length < 300;
  const withNote = material.isJson && isObject(sample) ? { ...sample, note: 'é€😀' } : undefined;
  const candidates = [
    material.suite.nonAsciiRequest,
    operations.flatMap((name) => material.valid(name).edges).find(isWide),
    material.protocol.requirements.has('COM-JSON-UNKNOWN') && material.operationOf(withNote) ? withNote : undefined,
  ];
  return candidates.filter((candidate) => candidate !== undefined).slice(0, 1);
}

/** The offsets inside the last two characters that have several bytes. */
function insideCharacters(bytes: Buffer): number[] {
  return [...bytes.keys()].filter((at) => ((bytes[at] ?? 0) & 0xc0) === 0x80).slice(-4);
}

function splitChecks(material: Material, sample: unknown): (Check | false)[] {
  const { framing, codec, transform } = material.wire.client;
  const { preamble } = framing;
  const everything: Setup = { material, sample, operations: material.repeatable };
  const [wide] =
    codec.charset !== undefined && codec.charset !== 'latin1' && !transform ? nonAsciiRequest(everything) : [];
  const requirements = ['COM-SPLIT'];
  return [
    headerLengthOf(material, sample) > 0 &&
      check(
        'stream/split-header',
        requirements,
        splitAt((header) => [1, Math.ceil(header / 2), Math.max(1, header - 1), header]),
        SPLIT,
      ),
    check(
      'stream/split-body',
      requirements,
      splitAt((header, length) => [Math.floor((header + length) / 2), header + 1, -1]),
      SPLIT,
    ),
    wide !== undefined &&
      check(
        'stream/split-character',
        requirements,
        forAll(
          (setup) => ({ edges: nonAsciiRequest(setup) }),
          (peer, request) => verifySplit(peer, request, insideCharacters),
        ),
        { ...SPLIT, assumes: isObject(wide) && 'note' in wide ? ['COM-JSON-UNKNOWN'] : [] },
      ),
    check(
      'stream/byte-by-byte',
      requirements,
      async (peer) =>
        void (await verifySplit(peer, peer.sample, (bytes) => [...bytes.keys()].slice(0, MOST_SINGLE_BYTES), 1)),
      { ...SPLIT, waits: true },
    ),
    check(
      'stream/long-pause',
      requirements,
      async (peer) => {
        const header = headerLengthOf(material, peer.sample);
        await verifySplit(peer, peer.sample, (bytes) => [Math.floor((header + bytes.length) / 2)], LONG_PAUSE_MS);
      },
      { ...SPLIT, waits: true },
    ),
    preamble !== undefined &&
      !material.manifest.greeting &&
      !material.suite.handshake &&
      check(
        'stream/split-stream-header',
        requirements,
        async (peer) => {
          const link = await peer.open({ bare: true });
          await link.write(preamble.subarray(0, preamble.length >> 1));
          await peer.pause(5 + peer.latencyMs);
          await link.write(preamble.subarray(preamble.length >> 1));
          await link.verify(peer.sample, { as: 'COM-SPLIT' });
        },
        // Late, because a server that takes half a header for a wrong one may well exit.
        { stage: 'leaving', exclusive: true },
      ),
  ];
}

/** One message that arrives in parts. */
export function streamChecks(material: Material): Check[] {
  const [first] = material.repeatable;
  return first === undefined ? [] : splitChecks(material, material.sample(first)).filter((each) => each !== false);
}
