import { isObject, sameValue } from '../../../base/json.js';
import { valueAt, withValueAt } from '../../../base/pointer.js';
import { UsageError } from '../../../base/usage-error.js';
import type { PreparedProtocol } from '../../../checks/types.js';
import { PendingRequests } from '../../../session/pending.js';
import { fillMessage, type Pattern } from '../../../spec/pattern/index.js';
import type { Transcript } from '../../../spec/types.js';
import { Payload } from '../../../wire/index.js';

/** One request of a transcript, with what it got. */
export interface Exchange {
  readonly request: unknown;
  readonly replies: Pattern[];
  closes: boolean;
}

/** Pairs each expectation with its request: by id where it shows one, and else in order. */
function exchangesOf(prepared: PreparedProtocol, { steps }: Transcript): Exchange[] {
  const exchanges: Exchange[] = [];
  const connections = new Map<string, { waiting: PendingRequests<Exchange>; last?: Exchange }>();
  for (const step of steps) {
    const name = String(step.on ?? 'main');
    const connection = connections.get(name) ?? { waiting: new PendingRequests<Exchange>(prepared.manifest) };
    connections.set(name, connection);
    const { waiting } = connection;
    if ('send' in step || step.sendText !== undefined || step.sendHex !== undefined) {
      const request = step.sendText === undefined ? step.send : prepared.asRead(new Payload(step.sendText));
      connection.last = { request, replies: [], closes: false };
      exchanges.push(connection.last);
      if (prepared.getsReply(request)) waiting.add(connection.last);
    }
    for (const pattern of 'expect' in step ? [step.expect] : (step.expectAnyOrder ?? [])) {
      (waiting.take(pattern) ?? connection.last)?.replies.push(pattern);
    }
    if (step.expectHex !== undefined) waiting.remove(waiting.oldest);
    if (step.expectSilence) waiting.clear();
    if (step.expectClose && connection.last) connection.last.closes = true;
  }
  return exchanges;
}

/** Finds in the transcripts how a request was answered. */
export class Recorded {
  /** What the replies so far have captured. */
  readonly variables = new Map<string, unknown>();
  readonly #prepared: PreparedProtocol;
  readonly #exchanges: readonly Exchange[];
  #next = 0;

  constructor(prepared: PreparedProtocol) {
    this.#prepared = prepared;
    this.#exchanges = prepared.once('recorded exchanges', () =>
      Object.values(prepared.protocol.transcripts).flatMap((transcript) => exchangesOf(prepared, transcript)),
    );
  }

  /** A request that occurs several times gets the answer that follows the last one given, as state would have it. */
  find(request: unknown): Exchange | undefined {
    const { length } = this.#exchanges;
    for (let offset = 0; offset < length; offset++) {
      const at = (this.#next + offset) % length;
      const exchange = this.#exchanges[at] as Exchange;
      if (!this.#isSame(exchange.request, request)) continue;
      this.#next = at + 1;
      return exchange;
    }
    return undefined;
  }

  /** The answered requests of an operation, whatever their values. */
  allOf(operation: string): Exchange[] {
    return this.#prepared.once(`recorded exchanges of ${operation}`, () =>
      this.#exchanges.filter(
        ({ request, replies }) => replies.length > 0 && this.#prepared.operationOf(request) === operation,
      ),
    );
  }

  #isSame(recorded: unknown, request: unknown): boolean {
    const idAt = this.#prepared.manifest.ids?.request;
    try {
      const filled = fillMessage(recorded, { variables: this.variables });
      const hasId = idAt !== undefined && isObject(filled) && valueAt(filled, idAt) !== undefined;
      return (
        recorded !== undefined && sameValue(hasId ? withValueAt(filled, idAt, valueAt(request, idAt)) : filled, request)
      );
    } catch (error) {
      // It uses a value that no reply has given yet.
      if (error instanceof UsageError) return false;
      throw error;
    }
  }
}
