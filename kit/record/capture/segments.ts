// From a captured packet to the TCP segment in it.
import { catching } from '../../base/index.js';
import type { Packet } from './packets.js';

export interface End {
  readonly address: string;
  readonly port: number;
}

export interface Segment {
  readonly from: End;
  readonly to: End;
  readonly at: number;
  readonly sequence: number;
  readonly flags: number;
  readonly data: Buffer;
  /** The capture kept only the beginning of the packet. */
  readonly isCut: boolean;
}

export const FLAGS = { fin: 1, syn: 2, reset: 4, ack: 16 };

const TCP = 6;
const IP_TYPES = [0x0800, 0x86dd];
const VLAN_TYPES = [0x8100, 0x88a8];
/** Hop-by-hop options, routing and destination options. */
const IPV6_EXTENSIONS = [0, 43, 60];

/** By link type: the length of its header, and where that has an EtherType. */
const LINKS = new Map<number, { length: number; typeAt?: number }>([
  [1, { length: 14, typeAt: 12 }], // Ethernet
  [113, { length: 16, typeAt: 14 }], // Linux, "-i any"
  [276, { length: 20, typeAt: 0 }], // the same, in its second version
  ...[0, 108].map((loopback) => [loopback, { length: 4 }] as const),
  ...[12, 14, 101, 228, 229].map((rawIp) => [rawIp, { length: 0 }] as const),
]);

export const isKnownLink = (linkType: number): boolean => LINKS.has(linkType);

function datagramIn({ linkType, bytes }: Packet): Buffer | undefined {
  const link = LINKS.get(linkType);
  if (link?.typeAt === undefined) return link && bytes.subarray(link.length);
  let [type, start] = [bytes.readUInt16BE(link.typeAt), link.length];
  for (; VLAN_TYPES.includes(type); start += 4) type = bytes.readUInt16BE(start + 2);
  return IP_TYPES.includes(type) ? bytes.subarray(start) : undefined;
}

/** A length of 0 is left for the network card to fill in. */
function headerOf(ip: Buffer): { addresses: Buffer; start: number; end: number } | undefined {
  if (ip.readUInt8(0) >> 4 === 4) {
    const isLaterFragment = (ip.readUInt16BE(6) & 0x1fff) !== 0;
    if (ip.readUInt8(9) !== TCP || isLaterFragment) return undefined;
    return { addresses: ip.subarray(12, 20), start: 4 * (ip.readUInt8(0) & 15), end: ip.readUInt16BE(2) || ip.length };
  }
  let [next, start] = [ip.readUInt8(6), 40];
  for (; IPV6_EXTENSIONS.includes(next); start += 8 + 8 * ip.readUInt8(start + 1)) next = ip.readUInt8(start);
  const end = ip.readUInt16BE(4) === 0 ? ip.length : 40 + ip.readUInt16BE(4);
  return ip.readUInt8(0) >> 4 === 6 && next === TCP ? { addresses: ip.subarray(8, 40), start, end } : undefined;
}

/** Undefined for any other packet, and for one that ends inside its headers. */
export function segmentOf(packet: Packet): Segment | undefined {
  return catching(RangeError, () => {
    const ip = datagramIn(packet);
    const header = ip && headerOf(ip);
    if (!ip || !header) return undefined;
    const { addresses, start, end } = header;
    const tcp = ip.subarray(start, end);
    const half = addresses.length / 2;
    return {
      from: { address: addresses.toString('hex', 0, half), port: tcp.readUInt16BE(0) },
      to: { address: addresses.toString('hex', half), port: tcp.readUInt16BE(2) },
      at: packet.at,
      sequence: tcp.readUInt32BE(4),
      flags: tcp.readUInt8(13),
      data: tcp.subarray(4 * (tcp.readUInt8(12) >> 4)),
      isCut: end > ip.length,
    };
  });
}
