import type { Socket } from 'node:net';
import type { OperationSpec } from '../../../generated/kit/manifest.js';
import { isObject, pointerParts } from '../../base/pointer.js';
import { replyIds } from '../../checks/declared-rules.js';
import { MESSAGE_LIMIT } from '../../session/connection.js';
import { hasReply } from '../../spec/messages.js';
import type { Caller, CallOptions, Protocol } from '../../spec/types.js';
import { formatAddress } from '../../transport/address.js';
import { dial } from '../../transport/dial.js';
import { valueAt, withValueAt } from '../../values/json.js';
import { type Decoded, openSession, type WireSession } from '../../wire/index.js';
import { operationOf } from './requests.js';

/** How long a close waits for the server's, so that the last request is not lost to a reset. */
const LINGER_MS = 250;

interface Pending {
  readonly id: unknown;
  readonly operation: OperationSpec | undefined;
  resolve(reply: unknown): void;
  reject(error: Error): void;
}

/** One connection, on which the manifest alone tells replies from pushes. */
class ManifestCaller implements Caller {
  readonly #protocol: Protocol;
  readonly #options: CallOptions;
  readonly #socket: Socket;
  readonly #session: WireSession;
  /** A request that timed out stays here, so that its late reply is not taken for the next one's. */
  readonly #pending: Pending[] = [];
  #greetingDue: boolean;
  #lastId = 0;
  #ended: Error | undefined;

  constructor(protocol: Protocol, options: CallOptions, socket: Socket) {
    const wire = protocol.wire(options.options);
    this.#protocol = protocol;
    this.#options = options;
    this.#socket = socket;
    this.#session = openSession(wire, MESSAGE_LIMIT);
    this.#greetingDue = protocol.manifest.greeting !== undefined;
    socket.on('data', (chunk: Buffer) => {
      this.#session.feed('server', chunk);
      for (let next = this.#session.next('server'); next; next = this.#session.next('server')) this.#receive(next);
    });
    socket.on('end', () => this.#end('The server closed the connection.'));
    socket.on('error', (error) => this.#end(`The connection was lost: ${error.message}.`));
    if (wire.client.framing.preamble) socket.write(wire.client.framing.preamble);
  }

  async call(typed: unknown): ReturnType<Caller['call']> {
    if (this.#ended) throw this.#ended;
    const { request, id } = this.#withId(typed);
    const operation = operationOf(this.#protocol, request);
    this.#socket.write(this.#session.encode('client', request));
    if (operation && !hasReply(operation)) return undefined;
    const { timeoutMs } = this.#options;
    let timer: NodeJS.Timeout | undefined;
    const reply = await new Promise((resolve, reject) => {
      this.#pending.push({ id, operation, resolve, reject });
      timer = setTimeout(() => reject(new Error(`No reply within ${timeoutMs} ms.`)), timeoutMs);
    }).finally(() => clearTimeout(timer));
    return { reply, refused: this.#fits(this.#protocol.manifest.error, reply) };
  }

  async close(): Promise<void> {
    if (this.#socket.destroyed) return;
    const linger = setTimeout(() => this.#socket.destroy(), LINGER_MS);
    await new Promise((resolve) => this.#socket.end().once('close', resolve));
    clearTimeout(linger);
  }

  /** Adds an id to a request that has none, unless it is whole without one. */
  #withId(request: unknown): { request: unknown; id: unknown } {
    const { ids } = this.#protocol.manifest;
    if (!ids) return { request, id: undefined };
    const path = pointerParts(ids.request);
    const given = valueAt(request, path);
    if (given !== undefined || !isObject(valueAt(request, path.slice(0, -1))) || operationOf(this.#protocol, request)) {
      return { request, id: given };
    }
    do this.#lastId += 1;
    while (this.#pending.some(({ id }) => String(id) === String(this.#lastId)));
    const asText = withValueAt(request, path, String(this.#lastId));
    const asNumber = withValueAt(request, path, this.#lastId);
    const filled = !operationOf(this.#protocol, asNumber) && operationOf(this.#protocol, asText) ? asText : asNumber;
    return { request: filled, id: valueAt(filled, path) };
  }

  #receive(decoded: Decoded): void {
    if (decoded.kind !== 'message') {
      this.#end(`The server sent something unreadable: ${decoded.reason}.`);
      return;
    }
    const index = this.#greetingDue ? -1 : this.#answered(decoded.value);
    this.#greetingDue = false;
    if (index < 0) this.#options.onMessage(decoded.value);
    else this.#pending.splice(index, 1)[0]?.resolve(decoded.value);
  }

  /** The place of the request that a message answers, or -1. */
  #answered(message: unknown): number {
    const { ids, pushes = [], farewell, interim, error } = this.#protocol.manifest;
    if (this.#fits(interim, message)) return -1;
    const carried = replyIds(this.#protocol.manifest, message);
    const byId = carried.map((id) => this.#pending.findIndex((each) => each.id === id)).find((place) => place >= 0);
    // An error about a request whose id the server could not read carries none.
    const unaddressed = !ids || (this.#fits(error, message) && carried.every((id) => id === undefined || id === null));
    const index = byId ?? (unaddressed && this.#pending.length > 0 ? 0 : -1);
    const unasked = [...pushes, farewell].some((schema) => this.#fits(schema, message));
    return unasked && !this.#fits(this.#pending[index]?.operation?.reply, message) ? -1 : index;
  }

  #fits(schema: string | undefined, message: unknown): boolean {
    return schema !== undefined && this.#protocol.schemas.validator(schema)(message);
  }

  #end(reason: string): void {
    if (this.#ended) return;
    this.#ended = new Error(reason);
    this.#socket.destroy();
    for (const { reject } of this.#pending.splice(0)) reject(this.#ended);
    this.#options.onClose();
  }
}

async function open(protocol: Protocol, options: CallOptions): Promise<Caller> {
  const socket = await dial(options, options.timeoutMs).catch((error: Error) => {
    throw new Error(`Cannot connect to ${formatAddress(options)}: ${error.message}.`);
  });
  return new ManifestCaller(protocol, options, socket);
}

/** A caller for a protocol that has no reference client. */
export async function openGenericCaller(protocol: Protocol, options: CallOptions): Promise<Caller> {
  if (!protocol.manifest.oneRequestPerConnection) return open(protocol, options);
  return {
    async call(request) {
      const caller = await open(protocol, { ...options, onClose: () => undefined });
      return caller.call(request).finally(() => caller.close());
    },
    close: async () => undefined,
  };
}
