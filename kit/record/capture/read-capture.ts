import { gunzipSync } from 'node:zlib';
import { catching, count, fileError, readBytes } from '../../base/index.js';
import type { Side } from '../../wire/index.js';
import { Tape } from '../tape.js';
import { packetsIn } from './packets.js';
import { type End, FLAGS, isKnownLink, type Segment, segmentOf } from './segments.js';

const LARGEST_FILE = 512 * 2 ** 20;

/** Puts one direction's segments in order, and drops what was sent twice. */
class Reassembly {
  #next: number | undefined;
  #waiting: Segment[] = [];
  #isOver = false;

  /** The capture lacks some bytes, and so nothing after them was given. */
  get hasGap(): boolean {
    return this.#waiting.some(({ data }) => data.length > 0);
  }

  *add(segment: Segment): Generator<Buffer | 'fin'> {
    const isSyn = (segment.flags & FLAGS.syn) !== 0;
    const sequence = (segment.sequence + Number(isSyn)) >>> 0;
    this.#next ??= sequence;
    if (this.#isOver || (segment.data.length === 0 && !(segment.flags & FLAGS.fin))) return;
    this.#waiting.push({ ...segment, sequence });
    // Sequence numbers wrap round, so only their difference counts.
    const known = (each: Segment): number => ((this.#next ?? 0) - each.sequence) | 0;
    for (
      let due = this.#waiting.find((each) => known(each) >= 0);
      due;
      due = this.#waiting.find((each) => known(each) >= 0)
    ) {
      this.#waiting.splice(this.#waiting.indexOf(due), 1);
      const fresh = due.data.subarray(known(due));
      this.#next = (this.#next + fresh.length) >>> 0;
      if (fresh.length > 0) yield fresh;
      this.#isOver = (due.flags & FLAGS.fin) !== 0;
      if (this.#isOver) return yield 'fin';
    }
  }
}

interface Connection extends Readonly<Record<Side, Reassembly>> {
  readonly on: number;
  readonly firstSequence: number;
  /** False if the capture began after it had opened. */
  readonly isWhole: boolean;
}

const nameOf = ({ address, port }: End): string => `${address} ${port}`;
const opens = ({ flags }: Segment): boolean => (flags & (FLAGS.syn | FLAGS.ack)) === FLAGS.syn;

function segmentsIn(path: string): Segment[] {
  const bytes = readBytes(path, LARGEST_FILE);
  const unzipped = bytes[0] === 0x1f && catching(Error, () => gunzipSync(bytes, { maxOutputLength: LARGEST_FILE }));
  const found = packetsIn(unzipped || bytes);
  if (!found) throw fileError(path, undefined, 'this is neither a pcap nor a pcapng file.');
  const packets = [...found];
  const [first] = packets;
  if (first && !packets.some(({ linkType }) => isKnownLink(linkType))) {
    const mend = 'Capture on Ethernet, on loopback or with "-i any".';
    throw fileError(path, undefined, `the kit cannot read packets of the link type ${first.linkType}. ${mend}`);
  }
  return packets.flatMap((packet) => segmentOf(packet) ?? []);
}

function refusePort(path: string, port: number | undefined, segments: readonly Segment[]): never {
  const talking = segments.filter(({ data }) => data.length > 0).map(({ from, to }) => Math.min(from.port, to.port));
  const opened = segments.filter(opens).map(({ to }) => to.port);
  const ports = [...new Set(opened.length > 0 ? opened : talking)].filter((each) => each !== port).slice(0, 10);
  const cause =
    port === undefined ? "say with --port which port is the server's." : `nothing was said on the port ${port}.`;
  throw fileError(
    path,
    undefined,
    `${cause} ${ports.length > 0 ? `There are connections to ${ports.join(', ')}.` : 'There is no other TCP traffic.'}`,
  );
}

/** The conversations with one port in a pcap or pcapng file, and what the user should know of them. */
export function readCapture(path: string, port: number | undefined): { tape: Tape; notes: string[] } {
  const all = segmentsIn(path);
  const segments = all.filter(({ from, to }) => from.port === port || to.port === port);
  if (segments.some(({ isCut }) => isCut))
    throw fileError(path, undefined, 'this capture kept only the beginning of each packet. Capture with "-s 0".');
  const tape = new Tape();
  const connections: Connection[] = [];
  const current = new Map<string, Connection>();
  for (const segment of segments) {
    const [forth, back] = [
      `${nameOf(segment.from)} ${nameOf(segment.to)}`,
      `${nameOf(segment.to)} ${nameOf(segment.from)}`,
    ];
    // Both ends may have the same port.
    const side: Side = segment.to.port === port && !current.has(back) ? 'client' : 'server';
    const key = side === 'client' ? forth : back;
    let connection = current.get(key);
    if (!connection || (opens(segment) && segment.sequence !== connection.firstSequence)) {
      const [client, server] = [new Reassembly(), new Reassembly()];
      connection = {
        on: connections.length + 1,
        firstSequence: segment.sequence,
        isWhole: opens(segment),
        client,
        server,
      };
      connections.push(connection);
      current.set(key, connection);
    }
    const events = segment.flags & FLAGS.reset ? (['reset'] as const) : connection[side].add(segment);
    for (const what of events) tape.add(connection.on, side, what, segment.at);
  }

  const spoken = new Set(tape.events.flatMap(({ did, on }) => (did === 'write' ? on : [])));
  if (spoken.size === 0) refusePort(path, port, all);
  const late = connections.filter(({ on, isWhole }) => spoken.has(on) && !isWhole).map(({ on }) => on);
  const leavesOut = late.length < spoken.size;
  if (leavesOut) tape.keep(({ on }) => !late.includes(on));
  const broken = connections.filter(({ client, server }) => client.hasGap || server.hasGap);
  const lacking = leavesOut ? 'Those are left out.' : 'A greeting or a login may be missing.';
  const notes = [
    ...(late.length > 0 ? [`The capture lacks the beginning of ${count(late.length, 'connection')}. ${lacking}`] : []),
    ...(broken.length > 0
      ? [`Packets of ${count(broken.length, 'connection')} are lost, so each is read up to its gap.`]
      : []),
  ];
  return { tape, notes };
}
