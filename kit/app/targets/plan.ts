import type { Protocol } from '../../checks/types.js';
import { bundledProtocols, findProtocol, findProtocols, projectProtocols } from '../../project/find.js';
import type { RunResult } from '../../result/result.js';
import { checkOptions, readOptions } from '../../spec/options.js';
import { parseAddress } from '../../transport/address.js';
import { readCredentials, tlsOptionsOf } from '../../transport/credentials.js';
import type { GateContext } from '../baseline/gate.js';
import type { ManyOptions, TargetOptions } from '../options.js';
import type { SharedOptions } from './shared-options.js';

export type Watch = Pick<ManyOptions, 'signal' | 'onProgress'>;

/** Runs that are ready to begin, and what a baseline will ask about them. */
export interface RunPlan extends GateContext {
  run(watch: Watch): Promise<RunResult[]>;
}

/** A target with its protocol loaded, unless that is to be detected. Its `options` are only its own. */
export interface Planned extends TargetOptions {
  readonly protocol: Protocol | undefined;
}

/** The targets of all shards. Throws `UsageError` for every mistake that shows without a server. */
export async function planTargets(options: ManyOptions, shared: SharedOptions): Promise<Planned[]> {
  const all = options.reference ? await references(options) : await servers(options);
  for (const each of all) readCredentials({ ...options, ...each });
  if (!shared.isEmpty) await shared.demand(await possibleProtocols(all));
  const wanted: Planned[] = [];
  // A reference without a selected check is nobody's server, so nothing needs saying about it.
  for (const each of all) {
    if (!options.reference || !each.protocol || (await shared.partFor(each.protocol))) wanted.push(each);
  }
  return wanted;
}

async function references({ protocol }: ManyOptions): Promise<Planned[]> {
  const protocols = typeof protocol === 'object' ? [protocol] : await findProtocols(protocol);
  return protocols.map((each) => ({ protocol: each }));
}

async function servers(options: ManyOptions): Promise<Planned[]> {
  const loaded = new Map<string, Protocol>();
  const planned: Planned[] = [];
  for (const own of options.targets ?? [{ target: options.target }]) {
    const { start = options.start, cwd = options.cwd, protocol: named = options.protocol } = own;
    if (typeof named === 'string' && !loaded.has(named)) loaded.set(named, await findProtocol(named));
    const protocol = typeof named === 'string' ? loaded.get(named) : named;
    // A target's own value for an option that is secret elsewhere stays a secret.
    const settings = { options: readOptions(own), optionEnv: { ...options.optionEnv, ...own.optionEnv } };
    if (protocol) checkOptions(protocol, settings.options);
    if (own.target !== undefined) parseAddress(String(own.target));
    planned.push({
      ...own,
      ...tlsOptionsOf(options),
      ...tlsOptionsOf(own),
      ...settings,
      target: own.target,
      start,
      cwd,
      protocol,
    });
  }
  return planned;
}

async function possibleProtocols(planned: readonly Planned[]): Promise<Protocol[]> {
  const named = new Set(planned.flatMap(({ protocol }) => protocol ?? []));
  if (planned.every(({ protocol }) => protocol)) return [...named];
  return [...named, ...(await projectProtocols()), ...(await bundledProtocols())];
}
