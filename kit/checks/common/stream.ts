import { isObject, showValue } from '../../base/index.js';
import type { SendOptions } from '../../session/outcome.js';
import { check, forAll } from '../check.js';
import type { Peer } from '../peer.js';
import { hasOpening } from '../routes.js';
import type { CaseSetup, Check, CheckOptions, PreparedProtocol, Property } from '../types.js';
import { splitFields } from './split-fields.js';

/** Longer than the polling interval of the servers that poll. */
const LONG_PAUSE_MS = 250;
/** Past this many parts, the rest of a message goes in one. */
const MOST_SINGLE_BYTES = 120;

export const beforeTheEnd: SendOptions['cuts'] = (bytes) => [bytes.length - 3];

export function headerLengthOf(prepared: PreparedProtocol, request: unknown): number {
  return prepared.framed(request)?.header ?? 0;
}

async function verifySplit(
  prepared: PreparedProtocol,
  peer: Peer,
  request: unknown,
  cuts: SendOptions['cuts'],
  pauseMs?: number,
): Promise<void> {
  const outcome = await peer.verify(request, { as: 'COM-SPLIT', cuts, pauseMs });
  // Where a refusal may stand for the reply, that of half a message would pass too.
  const isFree = prepared.specOf(request)?.refusals?.some(({ mayServe }) => mayServe);
  if (!isFree || outcome.kind !== 'reply' || !prepared.isError(outcome.value)) return;
  await peer.leave('fin');
  const whole = await (await peer.open()).ask(request);
  if (whole.kind !== 'reply' || prepared.isError(whole.value)) return;
  peer.fail({ expected: 'it is served, as it is when it comes whole', actual: showValue(outcome.value) });
}

/** A negative cut counts from the end. */
function splitAt(prepared: PreparedProtocol, cutsOf: (header: number, length: number) => number[]) {
  const cases = ({ sample }: CaseSetup) => ({
    edges: [...new Set(cutsOf(headerLengthOf(prepared, sample), prepared.bytesOf(sample)?.length ?? 0))],
  });
  return forAll(cases, (peer, cut) =>
    verifySplit(prepared, peer, peer.sample, (bytes) => [cut < 0 ? bytes.length + cut : cut]),
  );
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

async function splitsStreamHeader(peer: Peer, preamble: Buffer): Promise<void> {
  const link = await peer.open({ bare: true });
  await link.write(preamble.subarray(0, preamble.length >> 1));
  await peer.pause(5 + peer.latencyMs);
  await link.write(preamble.subarray(preamble.length >> 1));
  await link.verify(peer.sample, { as: 'COM-SPLIT' });
}

function split<T>(name: string, test: Property<T> | ((peer: Peer) => Promise<void>), options?: CheckOptions): Check {
  return check(`stream/${name}`, ['COM-SPLIT'], test, { stage: 'stream', ...options });
}

/** One message that arrives in parts. */
export function streamChecks(prepared: PreparedProtocol): Check[] {
  const [first] = prepared.repeatable;
  if (first === undefined) return [];
  const sample = prepared.sample(first);
  const { framing, codec, transform } = prepared.wire.client;
  const preamble = prepared.manifest.greeting || hasOpening(prepared) ? undefined : framing.preamble;
  const hasWideCharacters = codec.charset !== undefined && codec.charset !== 'latin1' && !transform;
  const [wide] = hasWideCharacters ? nonAsciiRequest({ prepared, sample, operations: prepared.repeatable }) : [];
  const assumes = isObject(wide) && 'note' in wide ? ['COM-JSON-UNKNOWN'] : [];

  const inHeader = splitAt(prepared, (header) => [1, Math.ceil(header / 2), Math.max(1, header - 1), header]);
  const inBody = splitAt(prepared, (header, length) => [Math.floor((header + length) / 2), header + 1, -1]);
  const inCharacter = forAll(
    (setup) => ({ edges: nonAsciiRequest(setup) }),
    (peer, request) => verifySplit(prepared, peer, request, insideCharacters),
  );
  const everywhere = (bytes: Buffer): number[] => [...bytes.keys()].slice(0, MOST_SINGLE_BYTES);
  const withLongPause = (peer: Peer): Promise<void> => {
    const header = headerLengthOf(prepared, peer.sample);
    return verifySplit(
      prepared,
      peer,
      peer.sample,
      (bytes) => [Math.floor((header + bytes.length) / 2)],
      LONG_PAUSE_MS,
    );
  };
  // Late, because a server that takes half a header for a wrong one may well exit.
  const late: CheckOptions = { stage: 'leaving', exclusive: true };
  return [
    ...(headerLengthOf(prepared, sample) > 0 ? [split('split-header', inHeader)] : []),
    split('split-body', inBody),
    split('split-fields', splitFields(prepared), {
      assumes: ['COM-SPLIT', ...(prepared.machine ? ['COM-KEEP-OPEN', 'COM-NO-EXTRA'] : [])],
    }),
    ...(wide === undefined ? [] : [split('split-character', inCharacter, { assumes })]),
    split('byte-by-byte', (peer) => verifySplit(prepared, peer, peer.sample, everywhere, 1), { waits: true }),
    split('long-pause', withLongPause, { waits: true }),
    ...(preamble ? [split('split-stream-header', (peer) => splitsStreamHeader(peer, preamble), late)] : []),
  ];
}
