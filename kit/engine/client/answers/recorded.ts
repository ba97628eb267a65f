import { isObject, valueAt, withValueAt } from '../../../base/pointer.js';
import { UsageError } from '../../../base/usage-error.js';
import { replyIds } from '../../../checks/declared-rules.js';
import { Payload } from '../../../checks/peer.js';
import type { Material } from '../../../checks/prepare.js';
import { hasReply } from '../../../spec/messages.js';
import { fillMessage, type Pattern, sameValue } from '../../../spec/pattern/index.js';
import type { Transcript } from '../../../spec/types.js';

/** One request of a transcript, with what it got. */
export interface Exchange {
  readonly request: unknown;
  readonly replies: Pattern[];
  closes: boolean;
}

/** Pairs each expectation with its request: by id where it shows one, and else in order. */
function exchangesOf(material: Material, { steps }: Transcript): Exchange[] {
  const { manifest } = material;
  const exchanges: Exchange[] = [];
  const connections = new Map<string, { waiting: Exchange[]; last?: Exchange }>();
  const isAnswered = (request: unknown): boolean => {
    const operation = manifest.operations[material.operationOf(request) ?? ''];
    return !operation || hasReply(operation);
  };
  for (const step of steps) {
    const name = String(step.on ?? 'main');
    const connection = connections.get(name) ?? { waiting: [] };
    connections.set(name, connection);
    const { waiting } = connection;
    if ('send' in step || step.sendText !== undefined || step.sendHex !== undefined) {
      const request = step.sendText === undefined ? step.send : material.asRead(new Payload(step.sendText));
      connection.last = { request, replies: [], closes: false };
      exchanges.push(connection.last);
      if (isAnswered(request)) waiting.push(connection.last);
    }
    for (const pattern of 'expect' in step ? [step.expect] : (step.expectAnyOrder ?? [])) {
      const [id] = replyIds(manifest, pattern);
      const at = waiting.findIndex(
        ({ request }) => id !== undefined && valueAt(request, manifest.ids?.request ?? '') === id,
      );
      (waiting.splice(Math.max(at, 0), 1)[0] ?? connection.last)?.replies.push(pattern);
    }
    if (step.expectHex !== undefined) waiting.shift();
    if (step.expectSilence) waiting.length = 0;
    if (step.expectClose && connection.last) connection.last.closes = true;
  }
  return exchanges;
}

/** Finds in the transcripts how a request was answered. */
export class Recorded {
  /** What the replies so far have captured. */
  readonly variables = new Map<string, unknown>();
  readonly #material: Material;
  readonly #exchanges: readonly Exchange[];
  #next = 0;

  constructor(material: Material) {
    this.#material = material;
    this.#exchanges = material.once('recorded exchanges', () =>
      Object.values(material.protocol.transcripts).flatMap((transcript) => exchangesOf(material, transcript)),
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
    return this.#material.once(`recorded exchanges of ${operation}`, () =>
      this.#exchanges.filter(
        ({ request, replies }) => replies.length > 0 && this.#material.operationOf(request) === operation,
      ),
    );
  }

  #isSame(recorded: unknown, request: unknown): boolean {
    const idAt = this.#material.manifest.ids?.request;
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
