// The two file formats of packet captures. No kept library gives each packet of a pcapng file its link type.

export interface Packet {
  readonly linkType: number;
  /** In milliseconds. */
  readonly at: number;
  readonly bytes: Buffer;
}

/** By the magic number of a pcap file: how many of its time's fractions make a millisecond. */
const PCAP_FRACTIONS = new Map([
  [0xa1b2c3d4, 1e3],
  [0xa1b23c4d, 1e6],
]);
const BLOCK = { section: 0x0a0d0d0a, interface: 1, simplePacket: 3, packet: 6 };
const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
const TIME_RESOLUTION_OPTION = 9;

const reader = (bytes: Buffer, isLittle: boolean) => ({
  u16: (at: number): number => (isLittle ? bytes.readUInt16LE(at) : bytes.readUInt16BE(at)),
  u32: (at: number): number => (isLittle ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at)),
});

/** Undefined for a file of neither format. One that was cut short gives the packets that are whole. */
export function packetsIn(file: Buffer): Iterable<Packet> | undefined {
  if (file.length < 24) return undefined;
  if (file.readUInt32BE(0) === BLOCK.section) return fromPcapng(file);
  const isLittle = [true, false].find((each) => PCAP_FRACTIONS.has(reader(file, each).u32(0)));
  return isLittle === undefined ? undefined : fromPcap(file, isLittle);
}

function* fromPcap(file: Buffer, isLittle: boolean): Generator<Packet> {
  const { u32 } = reader(file, isLittle);
  const [fractions = 1, linkType] = [PCAP_FRACTIONS.get(u32(0)), u32(20) & 0xffff];
  for (let at = 24; at + 16 <= file.length && at + 16 + u32(at + 8) <= file.length; at += 16 + u32(at + 8)) {
    yield {
      linkType,
      at: u32(at) * 1000 + u32(at + 4) / fractions,
      bytes: file.subarray(at + 16, at + 16 + u32(at + 8)),
    };
  }
}

function* fromPcapng(file: Buffer): Generator<Packet> {
  let interfaces: { linkType: number; ticksPerMs: number }[] = [];
  let isLittle = true;
  let at = 0;
  for (let rest = file; rest.length >= 16; ) {
    if (rest.readUInt32BE(0) === BLOCK.section)
      [isLittle, interfaces] = [rest.readUInt32LE(8) === BYTE_ORDER_MAGIC, []];
    const { u16, u32 } = reader(rest, isLittle);
    const [type, length] = [u32(0), u32(4)];
    if (length < 12 || length > rest.length) return;
    if (type === BLOCK.interface) {
      interfaces.push({ linkType: u16(8), ticksPerMs: ticksPerSecond(rest.subarray(16, length - 4), isLittle) / 1000 });
    } else if (type === BLOCK.packet && length >= 32) {
      const { linkType = -1, ticksPerMs = 1 } = interfaces[u32(8)] ?? {};
      at = (u32(12) * 2 ** 32 + u32(16)) / ticksPerMs;
      yield { linkType, at, bytes: rest.subarray(28, Math.min(28 + u32(20), length - 4)) };
    } else if (type === BLOCK.simplePacket) {
      yield {
        linkType: interfaces[0]?.linkType ?? -1,
        at,
        bytes: rest.subarray(12, Math.min(12 + u32(8), length - 4)),
      };
    }
    rest = rest.subarray(length);
  }
}

function ticksPerSecond(options: Buffer, isLittle: boolean): number {
  const { u16 } = reader(options, isLittle);
  for (let at = 0; at + 5 <= options.length; at += 4 + 4 * Math.ceil(u16(at + 2) / 4)) {
    const power = options.readUInt8(at + 4);
    if (u16(at) === TIME_RESOLUTION_OPTION) return power & 0x80 ? 2 ** (power & 0x7f) : 10 ** power;
  }
  return 1e6;
}
