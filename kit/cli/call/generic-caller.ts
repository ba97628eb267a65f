import { isObject, systemClock, valueAt, withValueAt } from '../../base/index.js';
import { Connection } from '../../session/connection.js';
import type { Outcome, Reply, Sent } from '../../session/outcome.js';
import { Session } from '../../session/session.js';
import type { ConfiguredProtocol } from '../../spec/configured-protocol.js';
import { idSpecsOf, replyIds } from '../../spec/messages.js';
import { matches } from '../../spec/pattern/index.js';
import type { Caller } from '../../spec/reference.js';
import { UNIQUE } from '../../spec/steps.js';
import { UniqueNames } from '../../spec/unique-names.js';
import type { Stream } from '../../transport/stream.js';
import { TlsError } from '../../transport/tls.js';
import { playHandshake } from './handshake.js';
import { type CallSetup, connectTo } from './route.js';

/** How long a close waits for the server's, so that the last request is not lost to a reset. */
const LINGER_MS = 250;

/** A caller that follows a protocol's states tells where it is. */
export interface StatefulCaller extends Caller {
  /** The protocol as it is in the connection's state. */
  readonly view?: ConfiguredProtocol;
  /** What the handshake and the replies have captured. */
  readonly variables?: Map<string, unknown>;
}

/** One connection, on which the manifest alone tells replies from pushes. */
class ManifestCaller implements StatefulCaller {
  readonly variables = new Map<string, unknown>([[UNIQUE, new UniqueNames().next()]]);
  readonly #session: Session;
  #greetingDue: boolean;
  #isOpening = false;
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
  }

  get view(): ConfiguredProtocol {
    return this.#session.view;
  }

  /** Where there is a session, a client has to wait for the greeting, and then shakes hands. */
  async open(): Promise<void> {
    const { greeting, handshake, states } = this.protocol.manifest;
    const { timeoutMs, shakesHands } = this.options;
    if (greeting && (handshake || states)) {
      const [outcome] = await this.#session.receive(timeoutMs, { isPush: () => true });
      if (outcome.kind !== 'reply') throw this.#failure(outcome, 'greeting');
    }
    this.#isOpening = true;
    if (shakesHands) {
      await playHandshake({
        session: this.#session,
        scope: this.protocol.scope(undefined, this.variables),
        timeoutMs,
        failure: (outcome) => new Error(`The handshake did not succeed. ${this.#failure(outcome, 'reply').message}`),
        startTls: () => this.#startTls(),
      });
    }
    this.#isOpening = false;
    void this.#readOn();
  }

  async call(typed: unknown): ReturnType<Caller['call']> {
    if (this.#ended) throw this.#ended;
    const { timeoutMs } = this.options;
    const { view } = this;
    const sent = this.#session.encode(this.#withId(typed), {});
    this.#session.connection.write(sent.bytes);
    const reply = view.getsReply(sent.request) ? await this.#replyTo(sent, timeoutMs) : undefined;
    const name = view.operationOf(sent.request);
    if (name !== undefined && (!reply || view.isSuccess(name, sent.request, reply.value))) {
      const { expect, startsTls } = view.operation(name);
      // For what it captures.
      if (reply && expect !== undefined) matches(expect, reply.value, view.scope(sent.request, this.variables));
      if (startsTls) await this.#startTls();
    }
    return reply && { reply: reply.value, refused: view.isError(reply.value) };
  }

  close(): Promise<void> {
    return this.#session.connection.close(LINGER_MS);
  }

  async #replyTo(sent: Sent, timeoutMs: number): Promise<Reply> {
    // A request that times out stays pending, so that its late reply is not taken for the next one's.
    this.#session.pending.add(sent);
    const [outcome] = await this.#session.receive(timeoutMs, { requests: [sent] });
    if (outcome.kind !== 'reply') throw this.#failure(outcome, 'reply');
    return outcome;
  }

  #failure(outcome: Outcome, awaited: string): Error {
    return outcome.kind === 'timeout'
      ? new Error(`No ${awaited} within ${this.options.timeoutMs} ms.`)
      : this.#end(outcome);
  }

  #startTls(): Promise<void> {
    return this.#session.connection.startTls(this.options.timeoutMs).catch((error: unknown) => {
      throw error instanceof TlsError ? new Error(`The TLS handshake failed: ${error.message}.`) : error;
    });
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
    const { view } = this;
    if (view.specOf(request)) return request;
    const isOpen = (pointer: string): boolean =>
      valueAt(request, pointer) === undefined && isObject(valueAt(request, pointer.slice(0, pointer.lastIndexOf('/'))));
    const pointers = idSpecsOf(view.manifest)
      .map((ids) => ids.request)
      .filter(isOpen);
    if (pointers.length === 0) return request;
    const isUsed = ({ request: other }: Sent): boolean =>
      pointers.some((at) => String(valueAt(other, at)) === String(this.#lastId));
    do this.#lastId += 1;
    while (this.#session.pending.all.some(isUsed));
    const candidates = pointers.flatMap((at) =>
      [this.#lastId, String(this.#lastId)].map((id) => withValueAt(request, at, id)),
    );
    // Where only some operations have an id, a request that is none of them may have no place for one.
    return candidates.find((each) => view.specOf(each)) ?? (view.manifest.ids ? candidates[0] : request);
  }

  /** Nothing is judged here, so whatever answers no request is shown as a push. */
  #isReply(message: unknown): boolean {
    const { protocol } = this;
    const { pending } = this.#session;
    const isGreeting = this.#greetingDue;
    this.#greetingDue = false;
    if (isGreeting || protocol.fits(protocol.manifest.interim, message)) return false;
    if (this.#isOpening) return this.#session.kindOf(message) === 'reply';
    // An error about a request whose id the server could not read carries none.
    const hasNoId = replyIds(protocol.manifest, message).every((id) => id === undefined || id === null);
    const sent = pending.match(message) ?? (hasNoId && protocol.isError(message) ? pending.oldest : undefined);
    if (!sent) return false;
    const promised = protocol.in(sent.state).specOf(sent.request)?.reply;
    return this.#session.kindOf(message) === 'reply' || protocol.fits(promised, message);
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

async function open(protocol: ConfiguredProtocol, options: CallSetup): Promise<StatefulCaller> {
  const caller = new ManifestCaller(protocol, options, await connectTo(options));
  await caller.open().catch(async (error: unknown) => {
    await caller.close();
    throw error;
  });
  return caller;
}

/** A caller for a protocol that has no reference client. */
export async function openGenericCaller(protocol: ConfiguredProtocol, options: CallSetup): Promise<StatefulCaller> {
  if (!protocol.manifest.oneRequestPerConnection) return open(protocol, options);
  return {
    async call(request) {
      const caller = await open(protocol, { ...options, onClose: () => undefined });
      return caller.call(request).finally(() => caller.close());
    },
    close: async () => undefined,
  };
}
