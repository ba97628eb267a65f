import type { PreparedProtocol } from '../../checks/types.js';
import { hasReply } from '../../spec/messages.js';
import type { WireSession } from '../../wire/index.js';

/** A message of the kit's, and the state in whose wire it is written. */
export interface Outgoing {
  readonly value: unknown;
  readonly state: string | undefined;
}

/** What an answer does to its connection. */
export interface Effect {
  readonly messages: Outgoing[];
  /** A TLS handshake follows it. */
  readonly startsTls: boolean;
}

/**
 * The state of one connection of a client. It moves when the kit decides an answer, and not when that is written,
 * because a client may send its next request without waiting.
 */
export class ConnectionState {
  #protocol: PreparedProtocol;

  constructor(
    prepared: PreparedProtocol,
    readonly session: WireSession,
  ) {
    this.#protocol = prepared.in(prepared.machine?.initial);
    session.use(this.#protocol.wire);
  }

  /** The protocol as it holds for the client's next message. */
  get protocol(): PreparedProtocol {
    return this.#protocol;
  }

  get name(): string | undefined {
    return this.#protocol.state;
  }

  /** Moves on by a request and the messages that answer it. Those behind the reply belong to the new state. */
  follow(request: unknown, operation: string | undefined, answer: readonly unknown[]): Effect {
    const from = this.#protocol;
    const spec = operation !== undefined && from.allows(operation) ? from.operation(operation) : undefined;
    const replyAt = answer.findIndex((each) => from.kindOf(each) === 'reply' || from.fits(spec?.reply, each));
    const reply = answer[replyAt];
    const isAnswered = spec !== undefined && (reply !== undefined || !hasReply(spec));
    if (isAnswered && from.machine) this.#protocol = from.in(from.stateAfter(request, reply, operation));
    this.session.use(this.#protocol.wire);
    return {
      messages: answer.map((value, at) => ({ value, state: at <= replyAt ? from.state : this.name })),
      startsTls:
        isAnswered &&
        spec.startsTls === true &&
        (reply === undefined || from.isSuccess(operation ?? '', request, reply)),
    };
  }

  /** Has the kit's next message written as in that state, which the reading may have left behind. */
  writeAsIn(state: string | undefined): PreparedProtocol {
    const protocol = this.#protocol.in(state);
    this.session.use({ ...this.#protocol.wire, server: protocol.wire.server });
    return protocol;
  }
}
