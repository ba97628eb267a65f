import { resolve } from 'node:path';
import { UsageError, visible } from '../base/index.js';
import { type ProxySetup, startProxy } from '../record/proxy.js';
import { type Endpoint, formatAddress, parseAddress, parseRunningAddress } from '../transport/address.js';
import type { TlsOptions } from '../transport/credentials.js';
import { Listener } from '../transport/listener.js';
import { Tls } from '../transport/tls.js';
import { CertificateError } from '../transport/tls-errors.js';
import { STOP_SIGNALS } from './signals.js';

export interface ProxyFlags extends TlsOptions {
  readonly listen?: string;
  readonly target: string;
  readonly connections?: number;
}

const LOCAL = ['localhost', '127.0.0.1', '::1', '0.0.0.0', '::'];

export const tell = (line: string): void => void process.stderr.write(`${visible(line)}\n`);

/** The proxy of `record` and `learn`. */
export class Proxying {
  readonly #listen: Endpoint;
  readonly #target: Endpoint;
  readonly #tls: Tls;

  /** Throws `UsageError` for flags that make no sense. */
  constructor(private readonly flags: ProxyFlags) {
    this.#listen = parseAddress(flags.listen ?? '0', { listening: true });
    this.#target = parseRunningAddress(flags.target);
    if (isSamePlace(this.#listen, this.#target)) {
      const mend = 'Let the client connect to another port than the server has.';
      throw new UsageError(`--listen and --target are the same. ${mend}`);
    }
    this.#tls = new Tls(flags);
  }

  /** Listens until Ctrl-C, or until `--connections` have ended. `onEnded` hears of each before the last. */
  async run(taping: Pick<ProxySetup, 'tape' | 'protocol' | 'patienceMs'>, onEnded = (): void => {}): Promise<void> {
    const { connections: most, tlsCert, tlsKey } = this.flags;
    // --tls-ca is about the server here, so the client is not asked for a certificate.
    const listener = await Listener.open(this.#listen, new Tls({ tlsCert, tlsKey }));
    let ended = 0;
    let stopProxy = (): void => {};
    await new Promise<void>((done, fail) => {
      for (const signal of STOP_SIGNALS) process.on(signal, () => done());
      listener.onFailedHandshake = (cause) => tell(`The TLS handshake with a client failed: ${cause}.`);
      stopProxy = startProxy(listener, {
        ...taping,
        target: this.#target,
        tls: this.#tls,
        onEnded: () => (++ended === most ? done() : onEnded()),
        onFailedUpgrade(peer, error) {
          if (error instanceof UsageError) fail(error);
          else tell(`The TLS handshake with the ${peer} failed: ${error.message}.`);
        },
        onUnreachable: (error) => {
          // No later client would fare better.
          if (error instanceof CertificateError) fail(error);
          else tell(`Cannot connect to ${formatAddress(this.#target)}: ${error.message.replace(/\.$/, '')}.`);
        },
      });
      process.stdout.write(`listening on ${formatAddress(listener.address)}\n`);
      if (most === undefined) tell('Point the client there, and press Ctrl-C when it is done.');
    }).finally(() => stopProxy());
  }
}

function isSamePlace(listen: Endpoint, target: Endpoint): boolean {
  if (listen.transport === 'unix' || target.transport === 'unix') {
    return 'path' in listen && 'path' in target && resolve(listen.path) === resolve(target.path);
  }
  const sameHost = listen.host === target.host || [listen, target].every(({ host }) => LOCAL.includes(host));
  return sameHost && listen.port === target.port;
}
