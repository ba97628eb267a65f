import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { type SecureContext, TLSSocket } from 'node:tls';
import type { Quirks } from './types.js';

/** What the writing halves of a server share, if it has such a defect. */
export interface Outbox {
  reply?: Buffer;
  /** Settles when the connection that keeps all the others waiting has drained or closed. */
  blocked?: Promise<unknown>;
}

/** The writing half of a connection. Writes and the close happen in the order of the calls. */
export class Output {
  private queue = Promise.resolve();
  private batch: Buffer[] = [];

  constructor(
    private socket: Socket,
    private readonly quirks: Quirks,
    private readonly outbox: Outbox,
  ) {}

  send(reply: Buffer): void {
    const bytes = this.quirks.mangleWrite?.(reply) ?? reply;
    if (!this.quirks.batches) this.enqueue(() => this.write(bytes));
    else if (this.batch.push(bytes) === 1) this.enqueue(() => this.writeBatch());
  }

  close(closed: () => void): void {
    this.enqueue(async () => {
      if (this.quirks.resets) {
        // A reset discards what has not left yet.
        await new Promise((written) => this.socket.write('', written));
        await sleep(10);
        if (!this.socket.destroyed) this.socket.resetAndDestroy();
      } else this.socket.end();
      closed();
    });
  }

  /** Returns the socket that it writes to from then on, or nothing if the client has gone. */
  async startTls(secureContext: SecureContext): Promise<Socket | undefined> {
    let secure: Socket | undefined;
    this.enqueue(async () => {
      secure = this.socket = new TLSSocket(this.socket, { isServer: true, secureContext });
    });
    await this.queue;
    return secure;
  }

  private enqueue(step: () => Promise<void>): void {
    this.queue = this.queue.then(() => (this.socket.destroyed ? undefined : step()));
  }

  private async writeBatch(): Promise<void> {
    await sleep(2);
    const replies = this.batch.splice(0);
    await this.write(Buffer.concat(this.quirks.batches === 'reversed' ? replies.reverse() : replies));
  }

  private async write(reply: Buffer): Promise<void> {
    const { socket, outbox, quirks } = this;
    outbox.reply = reply;
    if (quirks.delayMs) await sleep(quirks.delayMs);
    if (quirks.whenFull === 'blocks') await outbox.blocked;
    if (quirks.whenFull === 'drops' && socket.writableLength > 0) return;
    await this.writePieces(quirks.sharedReply ? outbox.reply : reply);
    if (quirks.whenFull === 'blocks' && socket.writableLength > 0) {
      outbox.blocked = new Promise((written) => socket.write('', written));
    }
  }

  private async writePieces(bytes: Buffer): Promise<void> {
    let start = 0;
    // Inside the header, inside the body, and inside a two-byte line end.
    for (const end of this.quirks.inPieces ? [1, bytes.length >> 1, bytes.length - 1] : []) {
      if (end <= start) continue;
      this.socket.write(bytes.subarray(start, end));
      start = end;
      await sleep(1);
    }
    if (start < bytes.length) this.socket.write(bytes.subarray(start));
  }
}
