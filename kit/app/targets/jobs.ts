import { resolve } from 'node:path';
import { groupBy } from '../../base/index.js';
import { isLeftToTheKit, parseAddress } from '../../transport/address.js';
import type { TargetOptions } from '../options.js';

const THIS_MACHINE = /^(localhost|127\.[\d.]+|0\.0\.0\.0|::1?)$/i;

/** What a target needs to itself. Undefined for one that gets a free port. */
function placeOf({ target, start }: TargetOptions): string | undefined {
  if (target === undefined || isLeftToTheKit(target)) return undefined;
  const address = parseAddress(String(target));
  if (address.transport === 'unix') return resolve(address.path);
  const { host, port } = address;
  return `${start !== undefined || THIS_MACHINE.test(host) ? '' : host.toLowerCase()}:${port}`;
}

/** Works on up to `jobs` targets at once, but never on two with the same port. The results keep the targets' order. */
export async function inJobs<Target extends TargetOptions, Result>(
  targets: readonly Target[],
  jobs: number,
  work: (target: Target) => Promise<Result>,
): Promise<Result[]> {
  const groups = groupBy(targets.entries(), ([at, target]) => placeOf(target) ?? at);
  // The longest group takes longest, so it starts first.
  const waiting = [...groups.values()].sort((a, b) => b.length - a.length);
  const results: Result[] = [];
  const worker = async (): Promise<void> => {
    for (let group = waiting.shift(); group; group = waiting.shift()) {
      for (const [at, target] of group) results[at] = await work(target);
    }
  };
  await Promise.all(Array.from({ length: Math.min(jobs, waiting.length) }, worker));
  return results;
}
