import {
  catching,
  getOrAdd,
  isObject,
  mapMembers,
  memberOf,
  sameValue,
  UsageError,
  valueAt,
  withValueAt,
} from '../../../base/index.js';
import type { PreparedProtocol } from '../../../checks/types.js';
import { PendingRequests } from '../../../session/pairing.js';
import { connectionOf, isSending } from '../../../spec/messages.js';
import { fillMessage, type Pattern } from '../../../spec/pattern/index.js';
import type { Transcript } from '../../../spec/types.js';
import { Payload } from '../../../wire/index.js';

/** One request of a transcript, with what it got. */
export interface Exchange {
  readonly request: unknown;
  readonly replies: Pattern[];
  closes: boolean;
}

type Open = { readonly waiting: PendingRequests<Exchange>; last?: Exchange };

/** Pairs each expectation with its request: by id where it shows one, and else in order. */
function exchangesOf(prepared: PreparedProtocol, { steps }: Transcript): Exchange[] {
  const exchanges: Exchange[] = [];
  const connections = new Map<string, Open>();
  const open = (): Open => ({ waiting: new PendingRequests(prepared) });
  for (const step of steps) {
    const connection = getOrAdd(connections, connectionOf(step), open);
    const { waiting } = connection;
    if (isSending(step)) {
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

  readonly #exchanges: readonly Exchange[];
  #next = 0;

  constructor(readonly prepared: PreparedProtocol) {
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
    const isOne = ({ request, replies }: Exchange): boolean =>
      replies.length > 0 && this.prepared.operationOf(request) === operation;
    return this.prepared.once(`recorded exchanges of ${operation}`, () => this.#exchanges.filter(isOne));
  }

  #isSame(recorded: unknown, request: unknown): boolean {
    const idAt = this.prepared.manifest.ids?.request;
    // It may use a value that no reply has given yet.
    const filled = catching(UsageError, () => fillMessage(recorded, this.prepared.scope(undefined, this.variables)));
    if (filled === undefined) return false;
    const hasId = idAt !== undefined && isObject(filled) && valueAt(filled, idAt) !== undefined;
    return sameValue(hasId ? withValueAt(filled, idAt, valueAt(request, idAt)) : filled, request);
  }
}

/** One value of a recorded request, the member that held it, and what the new request has there. */
interface Change {
  readonly key: string;
  readonly from: unknown;
  readonly to: unknown;
}

function changesOf(from: unknown, to: unknown, key = ''): Change[] {
  if (typeof from !== 'object' || from === null)
    return typeof from === typeof to && from !== to ? [{ key, from, to }] : [];
  return Object.entries(from).flatMap(([name, member]) => changesOf(member, memberOf(to, name), name));
}

/** A recorded reply, with the values of a new request where it repeated those of the recorded one. */
export function transposed(reply: unknown, recorded: unknown, request: unknown): unknown {
  const changes = changesOf(recorded, request);
  const change = (value: unknown, key: string): unknown => {
    if (Array.isArray(value)) return value.map((item) => change(item, key));
    if (isObject(value)) return mapMembers(value, change);
    // Equal numbers are often chance, so they have to have one name too.
    const isText = typeof value === 'string' && value !== '';
    return changes.find((each) => each.from === value && (isText || each.key === key))?.to ?? value;
  };
  return change(reply, '');
}
