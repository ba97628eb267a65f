import { quote, UsageError, visible } from '../base/index.js';
import { prepareProtocol } from '../checks/prepare.js';
import { findProtocol } from '../project/find.js';
import { startProxy } from '../record/proxy.js';
import { Recording } from '../record/recording.js';
import { TAPE_BYTES } from '../record/tape.js';
import { checkOptions } from '../spec/options.js';
import { type Address, formatAddress, parseAddress } from '../transport/address.js';
import { Listener } from '../transport/listener.js';
import { STOP_SIGNALS } from './signals.js';

export interface RecordFlags {
  readonly listen?: string;
  readonly target: string;
  readonly out: string;
  readonly connections?: number;
  readonly option: Record<string, string>;
}

const LOCAL = ['localhost', '127.0.0.1', '::1', '0.0.0.0', '::'];

const tell = (line: string): void => void process.stderr.write(`${visible(line)}\n`);

/** `conformance record`: a proxy that writes a transcript. Returns the exit code. */
export async function recordCommand(name: string, flags: RecordFlags): Promise<number> {
  const protocol = await findProtocol(name);
  checkOptions(protocol, flags.option);
  const [listen, target] = [parseAddress(flags.listen ?? '0', { listening: true }), parseAddress(flags.target)];
  const sameHost = listen.host === target.host || [listen, target].every(({ host }) => LOCAL.includes(host));
  if (sameHost && listen.port === target.port) {
    const mend = 'Let the client connect to another port than the server has.';
    throw new UsageError(`--listen and --target are the same. ${mend}`);
  }
  const recording = await Recording.open(flags.out, await prepareProtocol(protocol, flags.option), flags.option);
  await proxyUntilDone(recording, await Listener.open(listen), target, flags.connections);

  if (recording.tape.full) tell(`The transcript ends after ${TAPE_BYTES >> 20} MiB of traffic.`);
  const replay = ['conformance replay', quote(flags.out), '--target', quote(flags.target)];
  if (protocol.locator !== protocol.id) replay.push('--protocol', quote(protocol.locator));
  const lines = [...(await recording.finish()), `Play it: ${replay.join(' ')}`];
  process.stdout.write(`${lines.map(visible).join('\n')}\n`);
  return 0;
}

async function proxyUntilDone(recording: Recording, listener: Listener, target: Address, most?: number): Promise<void> {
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
  await new Promise<void>((done) => {
    for (const signal of STOP_SIGNALS) process.on(signal, () => done());
    stopProxy = startProxy(listener, target, recording.tape, {
      onEnded: () => (++ended === most ? done() : saveSoon()),
      onUnreachable: (cause) => tell(`Cannot connect to ${formatAddress(target)}: ${cause}.`),
    });
    process.stdout.write(`listening on ${formatAddress(listener.address)}\n`);
    if (most === undefined) tell('Point the client there, and press Ctrl-C when it is done.');
  });
  clearTimeout(saving);
  stopProxy();
}
