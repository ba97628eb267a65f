import type { Socket } from 'node:net';
import { UsageError } from '../base/index.js';
import { type Endpoint, formatAddress } from './address.js';
import { DialError, dialEndpoint } from './dial.js';
import { SocketStream, type Stream } from './stream.js';
import { handshakeWithin, Tls, TlsError } from './tls.js';
import { CertificateError } from './tls-errors.js';

/** A socket that has been dialled as a stream, which is still plain. */
export function dialledStream(socket: Socket, endpoint: Endpoint, tls: Tls): Stream {
  const host = endpoint.transport === 'unix' ? 'localhost' : endpoint.host;
  return new SocketStream(socket, endpoint.transport, (plain) => tls.connect(plain, host));
}

/** Connects once, and shakes hands for `tls://`. Throws `DialError`, or `UsageError` if a setting is at fault. */
export async function connect(endpoint: Endpoint, tls: Tls, timeoutMs: number, signal?: AbortSignal): Promise<Stream> {
  const stream = dialledStream(await dialEndpoint(endpoint, timeoutMs, signal), endpoint, tls);
  if (endpoint.transport !== 'tls') return stream;
  await handshakeWithin(stream, timeoutMs, { signal }).catch((error: unknown) => {
    throw error instanceof TlsError ? noHandshake(error) : error;
  });
  return stream;
}

/** For a server that has never finished a handshake. */
export function noHandshake({ message }: TlsError): DialError {
  const advice = message.includes('alert') ? '' : '. If the port is plain, or upgrades later, leave out tls://';
  return new DialError(`the TLS handshake failed (${message})${advice}`, false);
}

const LOOK_MS = 1000;

/** For a server that has said nothing in plain. Throws `UsageError` if that is because it speaks TLS. */
export async function refuseIfTls(endpoint: Endpoint): Promise<void> {
  if (endpoint.transport !== 'tcp') return;
  const secure = { ...endpoint, transport: 'tls' } as const;
  const speaksTls = await connect(secure, new Tls({ tlsInsecure: true }), LOOK_MS).then(
    (stream) => {
      stream.destroy();
      return true;
    },
    (error: Error) => error instanceof CertificateError,
  );
  if (speaksTls) throw new UsageError(`That server speaks TLS. Write --target ${formatAddress(secure)}.`);
}
