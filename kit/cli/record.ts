import { quote, visible } from '../base/index.js';
import { prepareProtocol } from '../checks/prepare.js';
import type { Protocol } from '../checks/types.js';
import { optionWords, tlsWords } from '../engine/reproduce.js';
import { findProtocol } from '../project/find.js';
import { Recording } from '../record/recording.js';
import { TAPE_BYTES } from '../record/tape.js';
import { type OptionFlags, type Settings, withSettings } from './option-flags.js';
import { type ProxyFlags, Proxying, tell } from './proxying.js';

export interface RecordFlags extends OptionFlags, ProxyFlags {
  readonly out: string;
  readonly skip?: readonly string[];
}

/** `conformance record`: a proxy that writes a transcript. Returns the exit code. */
export async function recordCommand(name: string, flags: RecordFlags): Promise<number> {
  const protocol = await findProtocol(name);
  return withSettings(protocol, flags, (settings) => record(protocol, flags, settings));
}

async function record(protocol: Protocol, flags: RecordFlags, settings: Settings): Promise<number> {
  const { options, secrets } = settings;
  const proxying = new Proxying(flags);
  const prepared = await prepareProtocol(protocol, options);
  const recording = await Recording.open(flags.out, prepared, { ...settings, skip: flags.skip });
  for (const [key, { secret }] of Object.entries(protocol.manifest.options ?? {})) {
    if (secret && !options[key])
      tell(`If the client sends a ${key}, the recording will show it. --option-env ${key}=NAME keeps it out.`);
  }
  await savingMeanwhile(recording, proxying);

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

/** So that a kill costs only the open connections. It takes a tenth of the time at most, and `finish` tells of a failure. */
async function savingMeanwhile(recording: Recording, proxying: Proxying): Promise<void> {
  let saving: NodeJS.Timeout | undefined;
  let savingMs = 0;
  const saveSoon = (): void => {
    saving ??= setTimeout(() => {
      const began = performance.now();
      try {
        recording.save();
      } catch {}
      [saving, savingMs] = [undefined, performance.now() - began];
    }, 10 * savingMs);
  };
  await proxying
    .run({ protocol: recording.prepared, tape: recording.tape }, saveSoon)
    .finally(() => clearTimeout(saving));
}
