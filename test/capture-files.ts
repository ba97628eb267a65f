// Writes packet captures, by the formats' specifications and without the kit's code.

export interface Sent {
  readonly from: 'client' | 'server';
  readonly sequence: number;
  readonly flags?: number;
  readonly data?: string;
  readonly clientPort?: number;
}

export const [FIN, SYN, ACK] = [1, 2, 16];
export const SERVER_PORT = 7000;

/** Fields as pairs of a size in bytes and a value. */
function packed(order: 'BE' | 'LE', ...fields: [number, number][]): Buffer {
  return Buffer.concat(
    fields.map(([size, value]) => {
      const bytes = Buffer.alloc(size);
      bytes[`writeUInt${order}`](value, 0, size);
      return bytes;
    }),
  );
}

export function datagram(
  { from, sequence, flags = ACK, data = '', clientPort = 50000 }: Sent,
  version: 4 | 6 = 4,
): Buffer {
  const ports = from === 'client' ? [clientPort, SERVER_PORT] : [SERVER_PORT, clientPort];
  const head = packed('BE', [2, ports[0]], [2, ports[1]], [4, sequence >>> 0], [4, 0], [1, 0x50], [1, flags], [6, 0]);
  const tcp = Buffer.concat([head, Buffer.from(data)]);
  if (version === 6)
    return Buffer.concat([packed('BE', [4, 0x60000000], [2, tcp.length], [1, 6], [1, 64]), Buffer.alloc(32), tcp]);
  return Buffer.concat([
    packed('BE', [2, 0x4500], [2, 20 + tcp.length], [4, 0], [1, 64], [1, 6], [2, 0], [4, 1], [4, 1]),
    tcp,
  ]);
}

/** With a VLAN tag, and the padding that a short frame gets. */
export const ethernet = (ip: Buffer): Buffer =>
  Buffer.concat([Buffer.alloc(12), packed('BE', [2, 0x8100], [2, 1], [2, 0x0800]), ip, Buffer.alloc(6)]);

/** Its packets are a tenth of a second apart. */
export function pcap(linkType: number, packets: Buffer[], order: 'BE' | 'LE' = 'LE'): Buffer {
  const header = packed(order, [4, 0xa1b2c3d4], [2, 2], [2, 4], [4, 0], [4, 0], [4, 65535], [4, linkType]);
  const records = packets.flatMap((bytes, at) => [
    packed(order, [4, Math.floor(at / 10)], [4, (at % 10) * 1e5], [4, bytes.length], [4, bytes.length]),
    bytes,
  ]);
  return Buffer.concat([header, ...records]);
}

/** The packets are on its second interface, which counts in milliseconds. */
export function pcapng(linkType: number, packets: Buffer[], order: 'BE' | 'LE' = 'LE'): Buffer {
  const block = (type: number, ...parts: Buffer[]): Buffer => {
    const body = Buffer.concat(parts);
    const length = 12 + 4 * Math.ceil(body.length / 4);
    return Buffer.concat([
      packed(order, [4, type], [4, length]),
      body,
      Buffer.alloc(length - 12 - body.length),
      packed(order, [4, length]),
    ]);
  };
  return Buffer.concat([
    block(0x0a0d0d0a, packed(order, [4, 0x1a2b3c4d], [2, 1], [2, 0]), Buffer.alloc(8, 0xff)),
    block(1, packed(order, [2, 127], [2, 0], [4, 0])),
    block(1, packed(order, [2, linkType], [2, 0], [4, 0], [2, 9], [2, 1], [1, 3], [3, 0], [4, 0])),
    ...packets.map((bytes, at) =>
      block(6, packed(order, [4, 1], [4, 0], [4, 100 * at], [4, bytes.length], [4, bytes.length]), bytes),
    ),
  ]);
}

/** One whole connection, whose sequence numbers wrap round. The texts are the client's and the server's by turns. */
export function connection(texts: string[], clientPort?: number): Sent[] {
  const next = { client: 2 ** 32 - 4, server: 100 };
  const sent = (from: Sent['from'], flags: number, data = ''): Sent => {
    const sequence = next[from];
    next[from] += Buffer.byteLength(data) + (flags & SYN ? 1 : 0);
    return { from, sequence, flags, data, clientPort };
  };
  return [
    sent('client', SYN),
    sent('server', SYN | ACK),
    ...texts.map((text, at) => sent(at % 2 === 0 ? 'client' : 'server', ACK, text)),
    sent('client', FIN | ACK),
    sent('server', FIN | ACK),
  ];
}
