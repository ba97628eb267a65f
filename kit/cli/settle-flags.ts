import { checkProtocolName } from '../protocol/find.js';
import { checkServerNamed } from '../run/server-named.js';
import { parseAddress } from '../target/address.js';
import { configured, flagsOver, type GivenFlags } from './config.js';
import type { RunFlags } from './run.js';

/** The flags of a run, with the configuration's. The commonest mistakes are refused before the engine is loaded. */
export async function settleFlags(given: GivenFlags): Promise<RunFlags> {
  const flags = flagsOver(await configured(given), given);
  for (const address of flags.target ?? []) parseAddress(address);
  if (flags.protocol !== undefined) checkProtocolName(flags.protocol);
  if (flags.targets === undefined) checkServerNamed({ ...flags, target: flags.target?.[0] });
  return flags;
}
