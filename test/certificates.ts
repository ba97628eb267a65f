import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { generate } from 'selfsigned';

/** A certificate and its key, as PEM text and as files. */
export interface Identity {
  readonly cert: string;
  readonly key: string;
  readonly certFile: string;
  readonly keyFile: string;
}

export interface Certificates {
  readonly folder: string;
  readonly ca: Identity;
  /** For `localhost`, `127.0.0.1` and `::1`. */
  readonly server: Identity;
  readonly client: Identity;
  /** One more that `ca` has signed. */
  issue(file: string, options?: { names?: string[]; expired?: boolean }): Promise<Identity>;
  remove(): void;
}

type Options = NonNullable<Parameters<typeof generate>[1]>;

const DAY_MS = 86_400_000;

/** A new authority with a server's and a client's certificate, in a folder of its own. */
export async function makeCertificates(authority = 'Test authority'): Promise<Certificates> {
  // Late, so that a server of the tables which is bundled as a program loads it only if it has a use for it.
  const library = await import('selfsigned');
  const folder = mkdtempSync(join(tmpdir(), 'certificates-'));
  const make = async (file: string, name: string, options: Options): Promise<Identity> => {
    const { cert, private: key } = await library.generate([{ name: 'commonName', value: name }], {
      keyType: 'ec',
      algorithm: 'sha256',
      notBeforeDate: new Date(Date.now() - 2 * DAY_MS),
      ...options,
    });
    const [certFile, keyFile] = [join(folder, `${file}.crt`), join(folder, `${file}.key`)];
    writeFileSync(certFile, cert);
    writeFileSync(keyFile, key);
    return { cert, key, certFile, keyFile };
  };
  const ca = await make('ca', authority, {
    extensions: [
      { name: 'basicConstraints', cA: true, critical: true },
      { name: 'keyUsage', keyCertSign: true, critical: true },
    ],
  });
  const issue: Certificates['issue'] = (file, { names = ['localhost', '127.0.0.1', '::1'], expired } = {}) =>
    make(file, file, {
      ca,
      notAfterDate: new Date(Date.now() + (expired ? -DAY_MS : DAY_MS)),
      extensions: [
        { name: 'extKeyUsage', serverAuth: true, clientAuth: true },
        {
          name: 'subjectAltName',
          altNames: names.map((name) => (isIP(name) ? { type: 7, ip: name } : { type: 2, value: name })),
        },
      ],
    });
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  return { folder, ca, server: await issue('server'), client: await issue('client'), issue, remove };
}
