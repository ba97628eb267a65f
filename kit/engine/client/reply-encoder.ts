import { catching, showValue } from '../../base/index.js';
import type { PreparedProtocol } from '../../checks/types.js';
import { encodeText, WireError } from '../../wire/index.js';
import { cutInto } from '../../wire/payload.js';
import { showChunk } from '../../wire/show.js';
import type { ConnectionState, Outgoing } from './connection-state.js';

/** A message as bytes. `value` is absent for bytes that are no message. */
export interface Written {
  readonly bytes: Buffer;
  readonly value?: unknown;
}

/** Where a careless reader goes wrong: in the header, in the payload, inside a character, and before the last byte. */
export function partsOf(bytes: Buffer): Buffer[] {
  const lead = bytes.findIndex((byte, at) => byte >= 0xc2 && ((bytes[at + 1] ?? 0) & 0xc0) === 0x80);
  return cutInto(bytes, [1, bytes.length >> 1, lead + 1, bytes.length - 1]);
}

/** Turns the messages of one connection into bytes. Each is written when it is due, because it may switch the wire's mode. */
export class ReplyEncoder {
  constructor(
    readonly prepared: PreparedProtocol,
    readonly connection: ConnectionState,
  ) {}

  /** Throws `Unsendable`. */
  plain({ value, state }: Outgoing): Written {
    if (Buffer.isBuffer(value)) return { bytes: value };
    this.connection.writeAsIn(state);
    try {
      return { value, bytes: this.connection.session.encode('server', value) };
    } catch (error) {
      if (error instanceof WireError) throw new Unsendable(`${showValue(value)} cannot be sent: ${error.message}`);
      throw error;
    }
  }

  /** Bytes that are written one after the other, as a report shows them. */
  show(...parts: readonly Buffer[]): string {
    return parts.map((part) => showChunk(this.prepared.wire.server, part, part.length)).join('  …  ');
  }

  /** Undefined if the frame cannot hold this spelling, or if the state has a codec that it was not meant for. */
  spelled({ value, state }: Outgoing, text: string): Written | undefined {
    const { name, charset } = this.connection.writeAsIn(state).wire.server.codec;
    if (name !== this.prepared.wire.server.codec.name) return undefined;
    const { session } = this.connection;
    return catching(WireError, () => ({ value, bytes: session.frame('server', encodeText(text, charset)) }));
  }
}

/** The right answer does not fit the wire, as the echo of a huge text may not. */
export class Unsendable extends Error {}
