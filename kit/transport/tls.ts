import { isIP, type Socket } from 'node:net';
import {
  checkServerIdentity,
  connect,
  createSecureContext,
  createServer,
  type SecureContext,
  type TLSSocket,
} from 'node:tls';
import { type Clock, systemClock, UsageError } from '../base/index.js';
import { type Credentials, readCredentials, type TlsOptions } from './credentials.js';
import type { Stream } from './stream.js';
import { distrustOf, handshakeFailure, refusalOf, TlsError } from './tls-errors.js';

export { TlsError };

/** How long a server that asked for a certificate is watched for its refusal, beside a few times its handshake. */
const REFUSAL_MS = 250;
/** No limit of Node's own: whoever waits for a handshake has a deadline. */
const NEVER_MS = 2 ** 31 - 1;

/** One run's TLS settings, and the handshakes that are made with them. The files are read and checked at once. */
export class Tls {
  readonly #credentials: Credentials;
  /** Made once, since the system's authorities are slow to load. */
  #context: SecureContext | undefined;
  /** The server has kept a connection, so it is content with the certificate that it got, or with none. */
  #isWelcome = false;

  constructor(readonly options: TlsOptions = {}) {
    this.#credentials = readCredentials(options);
  }

  /** Shakes hands as the client of `host`. Rejects with `UsageError` if a setting is at fault, or else `TlsError`. */
  async connect(plain: Socket, host: string): Promise<TLSSocket> {
    const { tlsName: name = host, tlsInsecure } = this.options;
    const began = performance.now();
    this.#context ??= createSecureContext(this.#credentials);
    const socket = connect({
      socket: plain,
      secureContext: this.#context,
      // RFC 6066 allows no address as a server name, and no dot at its end.
      servername: isIP(name) ? '' : name.replace(/\.$/, ''),
      checkServerIdentity: (_, certificate) => checkServerIdentity(name, certificate),
      // Judged below, where the certificate is at hand to say what is wrong with it.
      rejectUnauthorized: false,
    });
    // Only a request for a certificate gives a client signature algorithms. It comes before the last keys are made.
    let wasAsked = false;
    socket.on('keylog', () => {
      wasAsked = socket.getSharedSigalgs().length > 0;
    });
    try {
      const failure = await firstOf(socket, 'secureConnect');
      const mayBeRefused = wasAsked && !this.#isWelcome;
      if (failure) throw mayBeRefused ? refusalOf(this.options, failure) : handshakeFailure(failure);
      if (!socket.authorized && !tlsInsecure) throw distrustOf(socket, name, this.options);
      if (mayBeRefused) await this.#awaitRefusal(socket, REFUSAL_MS + 4 * (performance.now() - began));
      this.#isWelcome = true;
      return socket;
    } catch (error) {
      socket.destroy();
      throw error;
    }
  }

  /** Refuses settings with which the kit cannot be a server. */
  checkCanAccept(): void {
    if (this.#credentials.cert !== undefined) return;
    throw new UsageError('To be the server of a TLS connection, the kit needs --tls-cert FILE and --tls-key FILE.');
  }

  /** Shakes hands as the server. With `--tls-ca`, the client must show a certificate that this authority signed. */
  accept(plain: Socket): Promise<TLSSocket> {
    return new Promise((resolve, reject) => {
      this.checkCanAccept();
      const requestCert = this.#credentials.ca !== undefined;
      const rejectUnauthorized = !this.options.tlsInsecure;
      const server = createServer({
        ...this.#credentials,
        requestCert,
        rejectUnauthorized,
        handshakeTimeout: NEVER_MS,
      });
      server.on('secureConnection', (socket) => resolve(Object.assign(socket, { allowHalfOpen: true })));
      server.on('tlsClientError', (error, socket) => {
        reject(handshakeFailure(error, socket.authorizationError));
        socket.destroy();
      });
      // Half open, the socket would wait for the rest of a handshake after its client has gone.
      plain.allowHalfOpen = false;
      server.emit('connection', plain);
    });
  }

  /** In TLS 1.3 a client's handshake is over before the server has looked at its certificate, and some look later still. */
  async #awaitRefusal(socket: TLSSocket, waitMs: number): Promise<void> {
    const failure = await firstOf(socket, 'readable', waitMs);
    if (failure !== LATE && socket.readableLength === 0) throw refusalOf(this.options, failure);
  }
}

export interface HandshakeOptions {
  readonly clock?: Clock;
  readonly signal?: AbortSignal | undefined;
  readonly unread?: Buffer;
}

/** Upgrades a stream, and closes it if the peer takes too long. */
export function handshakeWithin(stream: Stream, timeoutMs: number, options: HandshakeOptions = {}): Promise<void> {
  const { clock = systemClock, signal, unread } = options;
  return new Promise((resolve, reject) => {
    const giveUp = (error: unknown): void => {
      reject(error);
      stream.destroy();
    };
    const onAbort = (): void => giveUp(signal?.reason);
    const cancel = clock.after(timeoutMs, () => giveUp(new TlsError(`no answer within ${timeoutMs} ms`)));
    signal?.addEventListener('abort', onAbort);
    void stream
      .startTls(unread)
      .then(resolve, reject)
      .finally(() => {
        cancel();
        signal?.removeEventListener('abort', onAbort);
      });
  });
}

const LATE = new Error('late');

/** Waits for an event. Resolves to the error that came instead, which is `LATE` once `waitMs` have passed. */
function firstOf(socket: Socket, event: string, waitMs = NEVER_MS): Promise<Error | undefined> {
  return new Promise((resolve) => {
    const settle = (error?: Error): void => {
      cancel();
      socket.off(event, onEvent).off('close', onClose);
      resolve(error);
    };
    const onEvent = (): void => settle();
    const onClose = (): void => settle(Object.assign(new Error('closed'), { code: 'ECONNRESET' }));
    const cancel = systemClock.after(waitMs, () => settle(LATE));
    // The listener for errors stays, so that none can end the process.
    socket.on(event, onEvent).on('close', onClose).on('error', settle);
  });
}
