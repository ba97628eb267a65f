import type { TLSSocket } from 'node:tls';
import { UsageError } from '../base/index.js';
import type { TlsOptions } from './credentials.js';

/** A handshake failed, and no setting of the kit's is to blame. The message is the cause alone. */
export class TlsError extends Error {
  override name = 'TlsError';
  constructor(
    message: string,
    /** The peer left without a word, as a server at its limit may, or one that is not there yet. */
    readonly dropped = false,
  ) {
    super(message);
  }
}

/** One side does not take the other's certificate, or misses it. */
export class CertificateError extends UsageError {}

const codeOf = (error: Error): string => (error as NodeJS.ErrnoException).code ?? '';

/** OpenSSL's reason, without its file names and numbers. */
function reasonOf(error: Error): string {
  const reason = /SSL routines:[^:]*:([^:]+)/.exec(error.message)?.[1] ?? error.message;
  return reason.replace(/^(ssl|tls)\S* alert (.*)/, 'the alert "$2" came');
}

/** The message of a `TlsError` for a peer that goes on in plain. */
export const NO_TLS = 'what came is not TLS';
const PLAIN_BYTES = /wrong version number|packet length too long|unknown protocol|http request|record layer failure/;

export function handshakeFailure(error: Error, distrust?: unknown): TlsError {
  if (distrust) return new TlsError(`its certificate does not verify against --tls-ca (${distrust})`);
  if (['ECONNRESET', 'EPIPE'].includes(codeOf(error))) return new TlsError('the connection was closed', true);
  const reason = reasonOf(error);
  return new TlsError(PLAIN_BYTES.test(reason) ? NO_TLS : reason);
}

/** The server asked for a certificate, and then ended the connection. */
export function refusalOf({ tlsCert }: TlsOptions, error: Error | undefined): CertificateError {
  const reason = error && codeOf(error).startsWith('ERR_SSL') ? reasonOf(error) : 'it closed the connection';
  return new CertificateError(
    tlsCert === undefined
      ? `The server demands a client certificate: ${reason}. Give one with --tls-cert FILE and --tls-key FILE.`
      : `The server refused the client certificate ${tlsCert}: ${reason}. Give --tls-cert one that it trusts.`,
  );
}

const UNTRUSTED = /SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY_LEAF)|CERT_UNTRUSTED|CERT_SIGNATURE_FAILURE/;

/** Says what is wrong with a server's certificate, and which flag mends it. */
export function distrustOf(socket: TLSSocket, name: string, { tlsCa }: TlsOptions): CertificateError {
  const code = String(socket.authorizationError);
  const { subject, issuer, subjectaltname, valid_from, valid_to } = socket.getPeerCertificate();
  const say = (fault: string, mend: string): CertificateError =>
    new CertificateError(`The server's certificate ${fault}. ${mend}, or skip the verification with --tls-insecure.`);
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') {
    const names = subjectaltname?.replace(/\b(DNS|IP Address):/g, '') ?? subject?.CN ?? 'no name';
    return say(`is for ${names}, and not for ${name}`, 'Give the name to expect with --tls-name');
  }
  if (code === 'CERT_HAS_EXPIRED') {
    const isOwn = Date.parse(valid_to) < Date.now();
    return say(isOwn ? `expired on ${valid_to}` : 'has an expired one in its chain', 'Renew it');
  }
  if (code === 'CERT_NOT_YET_VALID') return say(`is not valid before ${valid_from}`, "Check this machine's clock");
  if (!UNTRUSTED.test(code)) return say(`does not verify (${code})`, 'Replace it');
  const signer = code === 'DEPTH_ZERO_SELF_SIGNED_CERT' ? 'itself' : JSON.stringify(issuer?.CN ?? 'an authority');
  const why = tlsCa === undefined ? 'which this machine does not trust' : `which is not in ${tlsCa}`;
  return say(`is signed by ${signer}, ${why}`, "Give the signer's certificate with --tls-ca FILE");
}
