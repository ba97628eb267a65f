import type { OutgoingFile } from './files.js';

export interface Queued {
  readonly hash: number;
  readonly files: readonly OutgoingFile[] | undefined;
  /** False if the request could not be sent. */
  send(): boolean;
}

/**
 * A server cannot tell a block from a frame. So after a request that lists files, later requests wait here until
 * its blocks have gone or its final response has come. The client's `maxWaiting` bounds their number.
 */
export class SendQueue {
  readonly #waiting = new Map<number, Queued>();
  #offer: { readonly hash: number; readonly files: readonly OutgoingFile[]; asked: boolean } | undefined;

  add(request: Queued): void {
    this.#waiting.set(request.hash, request);
    this.#advance();
  }

  /** The server has asked for a request's files. They are sent once, however often it asks. */
  async upload(hash: number, send: (files: readonly OutgoingFile[]) => Promise<void>): Promise<void> {
    const offer = this.#offer;
    if (offer?.hash !== hash || offer.asked) return;
    offer.asked = true;
    await send(offer.files);
    if (this.#offer === offer) this.answered(hash);
  }

  /** A request has its final response. */
  answered(hash: number): void {
    if (this.#offer?.hash !== hash) return;
    this.#offer = undefined;
    this.#advance();
  }

  /** Forgets a request. True if it was sent with files that the server may still expect. */
  drop(hash: number): boolean {
    this.#waiting.delete(hash);
    return this.#offer?.hash === hash;
  }

  #advance(): void {
    for (const { hash, files, send } of this.#waiting.values()) {
      if (this.#offer) return;
      this.#waiting.delete(hash);
      if (send() && files?.length) this.#offer = { hash, files, asked: false };
    }
  }
}
