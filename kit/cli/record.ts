import { resolve } from 'node:path';
import { quote, UsageError, visible } from '../base/index.js';
import { prepareProtocol } from '../checks/prepare.js';
import type { Protocol } from '../checks/types.js';
import { optionWords, tlsWords } from '../engine/reproduce.js';
import { findProtocol } from '../project/find.js';
import { type ProxySetup, startProxy } from '../record/proxy.js';
import { Recording } from '../record/recording.js';
import { TAPE_BYTES } from '../record/tape.js';
import { type Endpoint, formatAddress, parseAddress, parseRunningAddress } from '../transport/address.js';
import type { TlsOptions } from '../transport/credentials.js';
import { Listener } from '../transport/listener.js';
import { Tls } from '../transport/tls.js';
import { CertificateError } from '../transport/tls-errors.js';
import { type OptionFlags, type Settings, withSettings } from './option-flags.js';
import { STOP_SIGNALS } from './signals.js';

export interface RecordFlags extends OptionFlags, TlsOptions {
  readonly listen?: string;
  readonly target: string;
  readonly out: string;
  readonly connections?: number;
}

const LOCAL = ['localhost', '127.0.0.1', '::1', '0.0.0.0', '::'];

const tell = (line: string): void => void process.stderr.write(`${visible(line)}\n`);

/** `conformance record`: a proxy that writes a transcript. Returns the exit code. */
export async function recordCommand(name: string, flags: RecordFlags): Promise<number> {
  const protocol = await findProtocol(name);
  return withSettings(protocol, flags, (settings) => record(protocol, flags, settings));
}

async function record(protocol: Protocol, flags: RecordFlags, settings: Settings): Promise<number> {
  const { options, secrets } = settings;
  const listen = parseAddress(flags.listen ?? '0', { listening: true });
  const target = parseRunningAddress(flags.target);
  if (isSamePlace(listen, target)) {
    const mend = 'Let the client connect to another port than the server has.';
    throw new UsageError(`--listen and --target are the same. ${mend}`);
  }
  const tls = new Tls(flags);
  const recording = await Recording.open(flags.out, await prepareProtocol(protocol, options), settings);
  for (const [key, { secret }] of Object.entries(protocol.manifest.options ?? {})) {
    if (secret && !options[key])
      tell(`If the client sends a ${key}, the recording will show it. --option-env ${key}=NAME keeps it out.`);
  }
  // --tls-ca is about the server here, so the client is not asked for a certificate.
  const listener = await Listener.open(listen, new Tls({ tlsCert: flags.tlsCert, tlsKey: flags.tlsKey }));
  await proxyUntilDone(recording, listener, { target, tls }, flags.connections);

  if (recording.tape.full) tell(`The transcript ends after ${TAPE_BYTES >> 20} MiB of traffic.`);
  const replay = ['conformance replay', quote(flags.out), '--target', quote(flags.target), ...tlsWords(flags)];
  replay.push(...optionWords(Object.fromEntries(secrets.all.map(({ key, value }) => [key, value])), secrets));
  if (protocol.locator !== protocol.id) replay.push('--protocol', quote(protocol.locator));
  const lines = [
    ...(await recording.finish()).map((line) => secrets.hide(line, 'prose')),
    `Play it: ${replay.join(' ')}`,
  ];
  process.stdout.write(`${lines.map(visible).join('\n')}\n`);
  return 0;
}

function isSamePlace(listen: Endpoint, target: Endpoint): boolean {
  if (listen.transport === 'unix' || target.transport === 'unix') {
    return 'path' in listen && 'path' in target && resolve(listen.path) === resolve(target.path);
  }
  const sameHost = listen.host === target.host || [listen, target].every(({ host }) => LOCAL.includes(host));
  return sameHost && listen.port === target.port;
}

async function proxyUntilDone(
  recording: Recording,
  listener: Listener,
  server: Pick<ProxySetup, 'target' | 'tls'>,
  most?: number,
): Promise<void> {
  let ended = 0;
  let stopProxy = (): void => {};
  let saving: NodeJS.Timeout | undefined;
  let savingMs = 0;
  // So that a kill costs only the open connections. It takes a tenth of the time at most, and `finish` tells of a failure.
  const saveSoon = (): void => {
    saving ??= setTimeout(() => {
      const began = performance.now();
      try {
        recording.save();
      } catch {}
      [saving, savingMs] = [undefined, performance.now() - began];
    }, 10 * savingMs);
  };
  try {
    await new Promise<void>((done, fail) => {
      for (const signal of STOP_SIGNALS) process.on(signal, () => done());
      listener.onFailedHandshake = (cause) => tell(`The TLS handshake with a client failed: ${cause}.`);
      stopProxy = startProxy(listener, {
        ...server,
        protocol: recording.prepared,
        tape: recording.tape,
        onEnded: () => (++ended === most ? done() : saveSoon()),
        onFailedUpgrade(peer, error) {
          if (error instanceof UsageError) fail(error);
          else tell(`The TLS handshake with the ${peer} failed: ${error.message}.`);
        },
        onUnreachable(error) {
          // No later client would fare better.
          if (error instanceof CertificateError) fail(error);
          else tell(`Cannot connect to ${formatAddress(server.target)}: ${error.message.replace(/\.$/, '')}.`);
        },
      });
      process.stdout.write(`listening on ${formatAddress(listener.address)}\n`);
      if (most === undefined) tell('Point the client there, and press Ctrl-C when it is done.');
    });
  } finally {
    clearTimeout(saving);
    stopProxy();
  }
}
