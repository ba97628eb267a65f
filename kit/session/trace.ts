import { type Clock, systemClock } from '../base/index.js';
import { showChunk } from '../wire/show.js';
import type { Side, Wire } from '../wire/types.js';

export interface TraceEvent {
  /** Counts from 1 within one conversation. */
  connection: number;
  from: Side;
  /** Since the first event of the conversation. */
  atMs: number;
  kind: 'open' | 'data' | 'close' | 'reset';
  /** The first bytes of a `data` event. */
  hex?: string;
  /** How many bytes there were in all. */
  length?: number;
  /** The bytes as readable text, shortened. */
  text?: string;
}

/** One operation of a history, as a report shows it. */
export interface TimedOperation {
  /** Counts from 1. */
  connection: number;
  /** Since the first operation that is shown began. */
  startMs: number;
  endMs: number;
  input: string;
  output: string;
}

/** One request with the answers of both servers, as a report shows them. */
export interface ComparedAnswers {
  /** Counts from 1. */
  connection: number;
  request: string;
  oracle: string;
  target: string;
}

interface RawEvent {
  readonly connection: object;
  readonly from: Side;
  readonly kind: TraceEvent['kind'];
  readonly at: number;
  readonly bytes: Buffer | undefined;
  readonly length: number;
}

const KEPT_EVENTS = 40;
const KEPT_BYTES = 512;

/** The last events of one conversation. Recording is cheap; rendering waits until something has failed. */
export class Trace {
  #events: RawEvent[] = [];

  constructor(
    readonly wire: Wire,
    readonly clock: Clock = systemClock,
  ) {}

  add(connection: object, from: Side, kind: TraceEvent['kind'], bytes?: Buffer): void {
    if (this.#events.length === 2 * KEPT_EVENTS) this.#events = this.#events.slice(KEPT_EVENTS);
    const length = bytes?.length ?? 0;
    const kept = bytes && length > KEPT_BYTES ? Buffer.from(bytes.subarray(0, KEPT_BYTES)) : bytes;
    this.#events.push({ connection, from, kind, at: this.clock.now(), bytes: kept, length });
  }

  render(): TraceEvent[] {
    const events = this.#events.slice(-KEPT_EVENTS);
    const connections = [...new Set(events.map((event) => event.connection))];
    const began = events[0]?.at ?? 0;
    return events.map(({ connection, from, kind, at, bytes, length }) => ({
      connection: connections.indexOf(connection) + 1,
      from,
      atMs: Math.round((at - began) * 10) / 10,
      kind,
      ...(bytes && { hex: bytes.toString('hex'), length, text: showChunk(this.wire[from], bytes, length) }),
    }));
  }
}
