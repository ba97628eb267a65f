import { isObject, systemClock, valueAt, withValueAt } from '../../base/index.js';
import { Connection } from '../../session/connection.js';
import type { Outcome } from '../../session/outcome.js';
import { Session } from '../../session/session.js';
import type { ConfiguredProtocol } from '../../spec/configured-protocol.js';
import { replyIds } from '../../spec/messages.js';
import type { Caller } from '../../spec/reference.js';
import type { Stream } from '../../transport/stream.js';
import { type CallSetup, connectTo } from './route.js';

/** How long a close waits for the server's, so that the last request is not lost to a reset. */
const LINGER_MS = 250;

/** One connection, on which the manifest alone tells replies from pushes. */
class ManifestCaller implements Caller {
  readonly #session: Session;
  #greetingDue: boolean;
  #lastId = 0;
  #ended: Error | undefined;

  constructor(
    readonly protocol: ConfiguredProtocol,
    readonly options: CallSetup,
    stream: Stream,
  ) {
    const connection = new Connection(stream, { wire: protocol.wire, side: 'client', clock: systemClock });
    this.#greetingDue = protocol.manifest.greeting !== undefined;
    this.#session = new Session(protocol, connection);
    this.#session.listener = {
      kindOf: (message) => (this.#isReply(message) ? 'reply' : 'push'),
      onMessage: ({ value }, kind) => void (kind === 'push' && options.onMessage(value)),
    };
    this.#session.begin();
    void this.#readOn();
  }

  async call(typed: unknown): ReturnType<Caller['call']> {
    if (this.#ended) throw this.#ended;
    const { timeoutMs } = this.options;
    const sent = this.#session.encode(this.#withId(typed), {});
    this.#session.connection.write(sent.bytes);
    if (!this.protocol.getsReply(sent.request)) return undefined;
    // A request that times out stays pending, so that its late reply is not taken for the next one's.
    this.#session.pending.add(sent);
    const [outcome] = await this.#session.receive(timeoutMs, { requests: [sent] });
    if (outcome.kind === 'reply') return { reply: outcome.value, refused: this.protocol.isError(outcome.value) };
    throw outcome.kind === 'timeout' ? new Error(`No reply within ${timeoutMs} ms.`) : this.#end(outcome);
  }

  close(): Promise<void> {
    return this.#session.connection.close(LINGER_MS);
  }

  /** Takes what no call waits for, so that pushes are heard as they come. */
  async #readOn(): Promise<void> {
    for (;;) {
      const [outcome] = await this.#session.receive(Number.POSITIVE_INFINITY);
      if (outcome.kind !== 'reply') return void this.#end(outcome);
    }
  }

  /** Adds an id to a request that has none, unless it is whole without one. */
  #withId(request: unknown): unknown {
    const { protocol } = this;
    const pointer = protocol.manifest.ids?.request;
    if (pointer === undefined || valueAt(request, pointer) !== undefined || protocol.specOf(request)) return request;
    if (!isObject(valueAt(request, pointer.slice(0, pointer.lastIndexOf('/'))))) return request;
    do this.#lastId += 1;
    while (this.#session.pending.all.some((sent) => String(valueAt(sent.request, pointer)) === String(this.#lastId)));
    const asText = withValueAt(request, pointer, String(this.#lastId));
    const asNumber = withValueAt(request, pointer, this.#lastId);
    return !protocol.specOf(asNumber) && protocol.specOf(asText) ? asText : asNumber;
  }

  /** Nothing is judged here, so whatever answers no request is shown as a push. */
  #isReply(message: unknown): boolean {
    const { protocol } = this;
    const { pending } = this.#session;
    const isGreeting = this.#greetingDue;
    this.#greetingDue = false;
    if (isGreeting || protocol.fits(protocol.manifest.interim, message)) return false;
    // An error about a request whose id the server could not read carries none.
    const hasNoId = replyIds(protocol.manifest, message).every((id) => id === undefined || id === null);
    const sent = pending.match(message) ?? (hasNoId && protocol.isError(message) ? pending.oldest : undefined);
    if (!sent) return false;
    return protocol.kindOf(message) === 'reply' || protocol.fits(protocol.specOf(sent.request)?.reply, message);
  }

  #end(outcome: Outcome): Error {
    if (this.#ended) return this.#ended;
    this.#ended = new Error(
      outcome.kind === 'garbled'
        ? `The server sent something unreadable: ${outcome.reason}.`
        : `The server ${outcome.kind === 'closed' && outcome.reset ? 'reset' : 'closed'} the connection.`,
    );
    this.#session.connection.destroy();
    this.options.onClose();
    return this.#ended;
  }
}

async function open(protocol: ConfiguredProtocol, options: CallSetup): Promise<Caller> {
  return new ManifestCaller(protocol, options, await connectTo(options));
}

/** A caller for a protocol that has no reference client. */
export async function openGenericCaller(protocol: ConfiguredProtocol, options: CallSetup): Promise<Caller> {
  if (!protocol.manifest.oneRequestPerConnection) return open(protocol, options);
  return {
    async call(request) {
      const caller = await open(protocol, { ...options, onClose: () => undefined });
      return caller.call(request).finally(() => caller.close());
    },
    close: async () => undefined,
  };
}
