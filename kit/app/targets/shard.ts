import { createHash } from 'node:crypto';
import { count, UsageError } from '../../base/index.js';
import type { RunShard } from '../../result/result.js';
import type { ManyOptions } from '../options.js';
import type { Planned } from './plan.js';

/** The targets that one command judges. */
export interface Share {
  readonly planned: readonly Planned[];
  readonly shard?: RunShard;
}

/** Dealt out in turn, so that neighbours in the list, which are often alike, go to different machines. */
export function shareOf(all: readonly Planned[], { shard, only = [], skip = [] }: ManyOptions): Share {
  if (!shard) return { planned: all };
  const { index, count: shards } = shard;
  const planned = all.filter((_, at) => at % shards === index - 1);
  if (planned.length === 0) {
    const most = `Use at most ${count(all.length, 'shard')}.`;
    throw new UsageError(`--shard ${index}/${shards} holds none of the ${count(all.length, 'target')}. ${most}`);
  }
  // Commands, folders and random seeds may differ from one machine to the next, and so are left out.
  const targets = all.map(({ name, target, protocol }) => [name ?? target, protocol?.id]);
  const digest = createHash('sha256').update(JSON.stringify([targets, only.toSorted(), skip.toSorted()]));
  return { planned, shard: { index, count: shards, split: digest.digest('hex').slice(0, 12) } };
}
