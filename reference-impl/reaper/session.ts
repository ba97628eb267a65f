import {
  type ClientOptions,
  connectSocket,
  isObject,
  Link,
  Operations,
  reasonOf,
  TimeoutError,
} from 'tcp-conformance/reference';
import { answerWith, builtIn, type Handlers, idOf, respond, unknownType } from './answer.js';
import { Peer } from './peer.js';
import { port, Status, wireWith } from './wire.js';

const DEFAULT_HEARTBEAT_MS = 1000;

export interface SessionOptions extends ClientOptions {
  /** The connection class to register as. */
  readonly identifier?: string;
  /** Encrypts every line. */
  readonly key?: string;
  /** For the server's requests, by type. */
  readonly handlers?: Handlers;
  /** Hears every request of the server, before its handler does. */
  readonly onPush?: (request: unknown) => void;
  /** The pause between pings, or false for none. A ping that times out ends the connection. 1 s by default. */
  readonly heartbeatMs?: number | false;
  /** The longest wait for a pong. `timeoutMs` by default. */
  readonly heartbeatTimeoutMs?: number;
}

/** One registered connection of a client. */
export interface Session {
  readonly peer: Peer;
  readonly link: Link;
  stopHeartbeat(): void;
}

function beat(peer: Peer, link: Link, pauseMs: number, timeoutMs: number | undefined): NodeJS.Timeout {
  const ping = async (): Promise<void> => {
    // Any other failure either shows that the server is there, or has ended the connection already.
    await peer.request('ping', undefined, { timeoutMs }).catch((error: unknown) => {
      if (error instanceof TimeoutError) link.fail(error);
    });
    if (!link.closed) pause.refresh();
  };
  const pause = setTimeout(ping, pauseMs).unref();
  return pause;
}

function complaintIn(message: unknown): string | undefined {
  const data = isObject(message) && message.type === 'error' ? message.data : undefined;
  return isObject(data) && typeof data.reason === 'string' ? data.reason : undefined;
}

/** Connects and registers. `onClose` is called only for a connection that got that far. */
export async function openSession(options: SessionOptions): Promise<Session> {
  const { identifier, heartbeatMs = DEFAULT_HEARTBEAT_MS } = options;
  const handlers = new Operations(options.handlers);
  const answer = answerWith(builtIn, (type) => handlers.find(type) ?? unknownType);
  let registered = false;

  async function serve(message: unknown): Promise<void> {
    const send = (response: unknown): void => {
      if (response !== undefined && !link.closed) link.send(response);
    };
    try {
      if (isObject(message) && message.type !== 'response') options.onPush?.(message);
    } catch (error) {
      link.log(`a listener threw: ${reasonOf(error)}`);
    }
    try {
      const response = answer(message, peer);
      send(response instanceof Promise ? await response : response);
    } catch (error) {
      link.log(`a handler threw: ${reasonOf(error)}`);
      send(respond(idOf(message), { status: Status.internal, reason: 'Internal error' }));
    }
  }

  const socket = await connectSocket(options, port);
  const onClose = (reason: Error): void => (registered ? options.onClose?.(reason) : undefined);
  const link: Link = new Link(
    socket,
    wireWith(options.key),
    { ...options, onClose },
    {
      message: (message) => void serve(message).catch((error: Error) => link.fail(error)),
      complaint: complaintIn,
      close: (reason) => peer.lose(reason),
    },
  );
  const close = (): void => queueMicrotask(() => void link.close());
  const peer: Peer = new Peer({ send: (message) => link.send(message), close }, options);
  try {
    await peer.request('register', { identifier });
    if (link.closed) throw link.closed;
  } catch (error) {
    await link.close();
    throw error;
  }
  registered = true;
  const heartbeat = heartbeatMs === false ? undefined : beat(peer, link, heartbeatMs, options.heartbeatTimeoutMs);
  return { peer, link, stopHeartbeat: () => clearTimeout(heartbeat) };
}
