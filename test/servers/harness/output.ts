import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Quirks } from './types.js';

/** The writing half of a connection. Writes and the close happen in the order of the calls. */
export class Output {
  private queue = Promise.resolve();
  private batch: Buffer[] = [];

  constructor(
    private readonly socket: Socket,
    private readonly quirks: Quirks,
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

  private enqueue(step: () => Promise<void>): void {
    this.queue = this.queue.then(() => (this.socket.destroyed ? undefined : step()));
  }

  private async writeBatch(): Promise<void> {
    await sleep(2);
    const replies = this.batch.splice(0);
    await this.write(Buffer.concat(this.quirks.batches === 'reversed' ? replies.reverse() : replies));
  }

  private async write(bytes: Buffer): Promise<void> {
    if (this.quirks.delayMs) await sleep(this.quirks.delayMs);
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
