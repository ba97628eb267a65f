import type { ProtocolOptions } from 'tcp-conformance';
import {
  type Connection,
  ConnectionError,
  type Fault,
  reasonOf,
  type Server,
  type ServerOptions,
  safeLog,
  startServer,
  type WaitingOptions,
} from 'tcp-conformance/reference';
import { answerWith, builtIn, type Handlers, idOf, type ReaperHandler, respond } from './answer.js';
import { connectionClasses } from './classes.js';
import { Peer } from './peer.js';
import { Status, wireWith } from './wire.js';

export interface ReaperServerOptions extends ServerOptions, WaitingOptions {
  /** For every connection, by request type. */
  readonly handlers?: Handlers;
  /** Connection classes by identifier, each with its own handlers. With any, a client has to register as one. */
  readonly classes?: Readonly<Record<string, Handlers>>;
  /** Encrypts every line. */
  readonly key?: string;
  /** As on the command line: `identifier` adds a class without handlers, and `key` encrypts. */
  readonly options?: ProtocolOptions;
  /** Hears of a client whose `register` has been answered with 200. */
  readonly onRegister?: (peer: Peer) => unknown;
}

export interface ReaperServer extends Server {
  /** The clients that are connected now. */
  peers(): Peer[];
}

/** A fault that belongs to no request, and ends the connection, is told in a voiding request. */
function refuse({ kind, message, request }: Fault): unknown {
  if (kind === 'limit' || kind === 'broken-frame') return { type: 'error', data: { reason: message } };
  return respond(idOf(request), { status: Status.internal, reason: message });
}

const lost = (): Error => new ConnectionError("The client's connection has ended.");

export async function serve(options: ReaperServerOptions = {}): Promise<ReaperServer> {
  const { identifier, key } = options.options ?? {};
  const named = identifier === undefined ? {} : { [identifier]: {} };
  const classes = connectionClasses(options.handlers, { ...named, ...options.classes });
  const log = safeLog(options.log);
  const peers = new WeakMap<Connection, Peer>();

  function peerOf(connection: Connection): Peer {
    const known = peers.get(connection);
    if (known) return known;
    const send = (message: unknown): void => {
      if (connection.signal.aborted) throw lost();
      connection.send(message);
    };
    const peer = new Peer({ send, close: () => connection.close() }, options);
    peers.set(connection, peer);
    return peer;
  }

  const register: ReaperHandler = (data, peer) => {
    const outcome = classes.register(data.identifier, peer);
    if (outcome.status === Status.ok && options.onRegister) {
      // Later, so that the response goes out before anything that the listener sends.
      Promise.resolve(peer)
        .then(options.onRegister)
        .catch((error: unknown) => log(`onRegister threw: ${reasonOf(error)}`));
    }
    return outcome;
  };

  const answer = answerWith({ ...builtIn, register }, classes.find);
  const handle = (message: unknown, connection: Connection): unknown => answer(message, peerOf(connection));
  const inputEnded = (connection: Connection): void => peerOf(connection).lose(lost());
  const wire = wireWith(options.key ?? key);
  const server = await startServer({ wire, handle, refuse, inputEnded, unordered: true }, options);
  return Object.assign(server, { peers: () => server.connections.map(peerOf) });
}
