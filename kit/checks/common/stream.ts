import { isObject } from '../../base/json.js';
import type { SendOptions } from '../../session/outcome.js';
import { check, forAll } from '../check.js';
import type { Peer } from '../peer.js';
import type { CaseSetup, Check, CheckOptions, PreparedProtocol } from '../types.js';

/** Longer than the polling interval of the servers that poll. */
const LONG_PAUSE_MS = 250;
/** Past this many parts, the rest of a message goes in one. */
const MOST_SINGLE_BYTES = 120;

const SPLIT: CheckOptions = { stage: 'stream' };

export const beforeTheEnd: SendOptions['cuts'] = (bytes) => [bytes.length - 3];

export function headerLengthOf(prepared: PreparedProtocol, request: unknown): number {
  return prepared.framed(request)?.header ?? 0;
}

function verifySplit(peer: Peer, request: unknown, cuts: SendOptions['cuts'], pauseMs?: number): Promise<unknown> {
  return peer.verify(request, { as: 'COM-SPLIT', cuts, pauseMs });
}

/** A negative cut counts from the end. */
function splitAt(cutsOf: (header: number, length: number) => number[]) {
  const cases = ({ prepared, sample }: CaseSetup) => ({
    edges: [...new Set(cutsOf(headerLengthOf(prepared, sample), prepared.bytesOf(sample)?.length ?? 0))],
  });
  return forAll(cases, (peer, cut) => verifySplit(peer, peer.sample, (bytes) => [cut < 0 ? bytes.length + cut : cut]));
}

/** A valid request with characters of several bytes. */
function nonAsciiRequest({ prepared, operations, sample }: CaseSetup): unknown[] {
  const isWide = (request: unknown): boolean =>
    /[\u0800-\uffff]/.test(JSON.stringify(request)) && JSON.stringify(request).length < 300;
  const withNote = prepared.isJson && isObject(sample) ? { ...sample, note: 'é€😀' } : undefined;
  const candidates = [
    prepared.suite.nonAsciiRequest,
    operations.flatMap((name) => prepared.valid(name).edges).find(isWide),
    prepared.binds('COM-JSON-UNKNOWN') && prepared.operationOf(withNote) ? withNote : undefined,
  ];
  return candidates.filter((candidate) => candidate !== undefined).slice(0, 1);
}

/** The offsets inside the last two characters that have several bytes. */
function insideCharacters(bytes: Buffer): number[] {
  return [...bytes.keys()].filter((at) => ((bytes[at] ?? 0) & 0xc0) === 0x80).slice(-4);
}

function splitChecks(prepared: PreparedProtocol, sample: unknown): (Check | false)[] {
  const { framing, codec, transform } = prepared.wire.client;
  const { preamble } = framing;
  const everything: CaseSetup = { prepared, sample, operations: prepared.repeatable };
  const [wide] =
    codec.charset !== undefined && codec.charset !== 'latin1' && !transform ? nonAsciiRequest(everything) : [];
  const requirements = ['COM-SPLIT'];
  return [
    headerLengthOf(prepared, sample) > 0 &&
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
        const header = headerLengthOf(prepared, peer.sample);
        await verifySplit(peer, peer.sample, (bytes) => [Math.floor((header + bytes.length) / 2)], LONG_PAUSE_MS);
      },
      { ...SPLIT, waits: true },
    ),
    preamble !== undefined &&
      !prepared.manifest.greeting &&
      !prepared.suite.handshake &&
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
export function streamChecks(prepared: PreparedProtocol): Check[] {
  const [first] = prepared.repeatable;
  return first === undefined ? [] : splitChecks(prepared, prepared.sample(first)).filter((each) => each !== false);
}
