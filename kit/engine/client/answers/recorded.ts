import {
  catching,
  isObject,
  mapMembers,
  memberOf,
  sameValue,
  UsageError,
  valueAt,
  withValueAt,
} from '../../../base/index.js';
import type { PreparedProtocol } from '../../../checks/types.js';
import { idsOfOperation } from '../../../spec/messages.js';
import { fillMessage } from '../../../spec/pattern/index.js';
import { type Exchange, exchangesOf } from './exchanges.js';

/** Finds in the transcripts how a request was answered in a state. */
export class Recorded {
  /** What the replies so far have captured. */
  readonly variables = new Map<string, unknown>();

  readonly #exchanges: readonly Exchange[];
  #next = 0;

  constructor(prepared: PreparedProtocol) {
    this.#exchanges = prepared.once('recorded exchanges', () => exchangesOf(prepared));
  }

  /** A request that occurs several times gets the answer that follows the last one given, as state would have it. */
  find(protocol: PreparedProtocol, request: unknown, operation: string | undefined): Exchange | undefined {
    const { length } = this.#exchanges;
    const idAt = idsOfOperation(protocol.manifest, operation)?.request;
    for (let offset = 0; offset < length; offset++) {
      const at = (this.#next + offset) % length;
      const exchange = this.#exchanges[at] as Exchange;
      if (exchange.state !== protocol.state || !this.#isSame(protocol, exchange.template, request, idAt)) continue;
      this.#next = at + 1;
      return exchange;
    }
    return undefined;
  }

  /** The answered requests of an operation, whatever their values. */
  allOf(protocol: PreparedProtocol, operation: string): Exchange[] {
    const isOne = ({ request, state, replies }: Exchange): boolean =>
      state === protocol.state && replies.length > 0 && protocol.operationOf(request) === operation;
    return protocol.once(`recorded exchanges of ${operation}`, () => this.#exchanges.filter(isOne));
  }

  #isSame(protocol: PreparedProtocol, template: unknown, request: unknown, idAt: string | undefined): boolean {
    // It may use a value that no reply has given yet.
    const filled = catching(UsageError, () => fillMessage(template, protocol.scope(undefined, this.variables)));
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
