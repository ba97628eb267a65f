import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { RunOptions } from '../options.js';
import { answersProbe, type Candidate, isTelltale, MOST_BYTES } from './recognise.js';
import { stepsOf, stretchOf } from './steps.js';

/** After this, a hurried probe closes its sending half. A server of some other protocol then closes at once. */
const HURRY_MS = 220;
/** A close later than this after the last step may just be an idle timeout. */
const PROMPT_CLOSE_MS = 450;
/** Bytes that fit no protocol so far may be the first piece of a message. */
const REST_MS = 250;
/** A server that turns a client away does so within this time. */
const DOOR_MS = 15;
const POLL_MS = 2;

/** One protocol's probe on one connection. It listens for every protocol in the answer. */
export class Probing {
  received: Buffer = Buffer.alloc(0);
  #sent: Buffer = Buffer.alloc(0);
  #closed = false;
  #hurried = false;

  constructor(
    readonly socket: Socket,
    readonly own: Candidate,
    readonly candidates: readonly Candidate[],
    readonly run: RunOptions,
  ) {
    socket.on('data', (chunk: Buffer) => {
      if (this.received.length < MOST_BYTES) this.received = Buffer.concat([this.received, chunk]);
      else socket.destroy();
    });
    for (const event of ['end', 'error', 'close']) socket.on(event, () => (this.#closed = true));
  }

  /** The server closed with nothing said. It may have been hurried, or still busy with the last connection. */
  get wasCutShort(): boolean {
    return this.#closed && !this.#spoke;
  }

  /** Waits a moment with nothing sent, so that a close cannot be an answer to the probe. */
  async isTurnedAway(): Promise<boolean> {
    await sleep(DOOR_MS, undefined, { signal: this.run.signal });
    return this.wasCutShort;
  }

  async play(hurry: boolean): Promise<Candidate | undefined> {
    const steps = stepsOf(this.own, this.run);
    for (const [at, { bytes, waitMs }] of steps.entries()) {
      const isLast = at === steps.length - 1;
      this.#sent = Buffer.concat([this.#sent, bytes]);
      this.socket.write(bytes);
      const began = performance.now();
      const found = await this.#listen(waitMs, hurry && isLast);
      if (found || this.#spoke) return found ?? this.#recognised(true);
      if (!this.#closed) continue;
      const isOnCue = isLast && !this.#hurried && performance.now() - began < PROMPT_CLOSE_MS;
      return isOnCue && this.received.length === 0 && this.own.protocol.manifest.probe?.acceptClose
        ? this.own
        : undefined;
    }
    return undefined;
  }

  /** A server that takes one client at a time may refuse the next until it has seen this one go. */
  async leave(): Promise<void> {
    this.socket.end();
    for (let waitedMs = 0; !this.#closed && waitedMs < 50; waitedMs += POLL_MS) await sleep(POLL_MS);
    this.socket.destroy();
  }

  async #listen(waitMs: number, hurry: boolean): Promise<Candidate | undefined> {
    const began = performance.now();
    const stretch = stretchOf(this.run);
    let until = began + waitMs;
    for (let judged = 0; !this.#closed && performance.now() < until; ) {
      await sleep(POLL_MS, undefined, { signal: this.run.signal });
      if (this.received.length > judged) {
        const found = this.#recognised(false);
        if (found) return found;
        if (judged === 0 && this.#spoke) until = Math.min(began + waitMs, performance.now()) + REST_MS * stretch;
        judged = this.received.length;
      }
      if (hurry && !this.#hurried && !this.#closed && performance.now() - began > HURRY_MS * stretch) {
        this.#hurried = true;
        this.socket.end();
      }
    }
    return undefined;
  }

  /** What a plain echo server sends back looks like a message of every protocol. */
  get #spoke(): boolean {
    return !this.received.equals(this.#sent.subarray(0, this.received.length));
  }

  /** One byte is a whole reply in some protocols and the start of one in others, so those wait for the end. */
  #recognised(isFinal: boolean): Candidate | undefined {
    if (!this.#spoke) return undefined;
    const { own, received } = this;
    const mayTell = ({ protocol }: Candidate): boolean => isFinal || !protocol.manifest.oneRequestPerConnection;
    const telltale = [own, ...this.candidates].find((each) => mayTell(each) && isTelltale(each, received));
    return telltale ?? (answersProbe(own, received) ? own : undefined);
  }
}
