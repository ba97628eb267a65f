import type { Tally } from '../harness/types.js';
import { type Message, read } from './mqtt-packets.js';

/** Counts what the packets of a run would do to the most lenient of brokers, whatever the one at hand does with them. */
export class Traces {
  readonly #left = new Set<string>();

  constructor(readonly tally: Pick<Tally, 'foreignTopics' | 'leftBehind'>) {}

  note(bytes: Buffer): void {
    const violations: string[] = [];
    const { connect, message } = read(bytes, (violation) => violations.push(violation));
    // Nobody can come back for a session without a name.
    if (connect?.clientId) this.#set(`session ${connect.clientId}`, !connect.clean);
    if (connect?.will && !violations.includes('no will')) this.#published(connect.will);
    if (message) this.#published(message);
  }

  #published({ topic, payload, retain }: Message): void {
    if (!/^\$?kit\//.test(topic)) this.tally.foreignTopics++;
    if (retain) this.#set(`message ${topic}`, payload.length > 0);
  }

  #set(trace: string, isThere: boolean): void {
    if (isThere) this.#left.add(trace);
    else this.#left.delete(trace);
    this.tally.leftBehind = this.#left.size;
  }
}
