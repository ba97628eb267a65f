import { createPrivateKey, X509Certificate } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import { messageOf, readText, UsageError } from '../base/index.js';

/** For `tls://` and for an upgrade in mid-connection. The files are in PEM. */
export interface TlsOptions {
  /** The file of the authorities that may have signed the peer's certificate, in place of the system's. */
  readonly tlsCa?: string | undefined;
  /** The file of the kit's own certificate, and of its chain. */
  readonly tlsCert?: string | undefined;
  /** The file of that certificate's key. Left out, the key is in `tlsCert`. */
  readonly tlsKey?: string | undefined;
  /** The name to ask for and to verify, in place of the target's host. */
  readonly tlsName?: string | undefined;
  /** Takes any certificate. */
  readonly tlsInsecure?: boolean | undefined;
}

export interface Credentials {
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
}

/** Reads the files, and refuses by its flag one that OpenSSL would pass over or refuse in its own words. */
export function readCredentials({ tlsCa, tlsCert, tlsKey }: TlsOptions): Credentials {
  const trusted = tlsCa === undefined ? {} : { ca: readCertificate('--tls-ca', tlsCa).text };
  if (tlsCert === undefined) {
    if (tlsKey !== undefined) throw new UsageError('--tls-key needs --tls-cert, the certificate of that key.');
    return trusted;
  }
  const { text: cert, certificate } = readCertificate('--tls-cert', tlsCert);
  const key = tlsKey === undefined ? cert : read('--tls-key', tlsKey);
  const parsed = attempt(
    () => createPrivateKey({ key, passphrase: '' }),
    () => keyComplaint(key, tlsKey),
  );
  if (!certificate.checkPrivateKey(parsed)) {
    throw new UsageError(`--tls-key: ${tlsKey ?? tlsCert} is not the key of the first certificate in ${tlsCert}.`);
  }
  attempt(
    () => createSecureContext({ cert, key }),
    (error) => `--tls-cert: ${tlsCert} cannot be used (${messageOf(error)}).`,
  );
  return { ...trusted, cert, key };
}

function keyComplaint(text: string, path: string | undefined): string {
  if (text.includes('ENCRYPTED')) return '--tls-key: the key has a passphrase. "openssl pkey" writes it without one.';
  if (path === undefined) return '--tls-cert needs --tls-key, since its file holds no private key.';
  return `--tls-key: ${path} holds no private key in PEM.`;
}

function readCertificate(flag: string, path: string): { text: string; certificate: X509Certificate } {
  const text = read(flag, path);
  const certificate = attempt(
    () => new X509Certificate(text),
    () => `${flag}: ${path} holds no certificate in PEM.`,
  );
  return { text, certificate };
}

function read(flag: string, path: string): string {
  return attempt(
    () => readText(path),
    (error) =>
      `${flag}: ${messageOf(error).replace(/Save it as UTF-8.*/, 'The kit reads PEM, and not DER or PKCS #12.')}`,
  );
}

function attempt<T>(act: () => T, complaint: (error: unknown) => string): T {
  try {
    return act();
  } catch (error) {
    throw new UsageError(complaint(error));
  }
}

export const TLS_FILES = ['tlsCa', 'tlsCert', 'tlsKey'] as const;

/** The TLS settings among others, and only those that are given. */
export function tlsOptionsOf(options: TlsOptions): TlsOptions {
  const given = ([...TLS_FILES, 'tlsName', 'tlsInsecure'] as const).filter((key) => options[key] !== undefined);
  return Object.fromEntries(given.map((key) => [key, options[key]]));
}
