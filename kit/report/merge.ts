import { groupBy, identityOf, shownPath, UsageError } from '../base/index.js';
import type { Report, RunShard } from '../result/result.js';
import { readReport } from './read.js';

interface Part extends RunShard {
  readonly path: string;
}

const MOST_NAMED = 10;

/** The runs of several JSON reports as one. Throws `UsageError` unless each split among them is there whole, and once. */
export async function mergeReports(paths: readonly string[]): Promise<Report> {
  const report: Report = { formatVersion: 1, runs: [] };
  const parts = new Map<string, Part>();
  for (const path of new Map(paths.map((path) => [identityOf(path) ?? path, path])).values()) {
    const { runs } = await readReport(path);
    report.runs = report.runs.concat(runs);
    for (const { shard } of runs) if (shard) parts.set(JSON.stringify([path, shard]), { ...shard, path });
  }
  const splits = [...groupBy(parts.values(), ({ split }) => split).values()];
  for (const split of splits) demandWhole(split, splits.find((other) => other !== split)?.[0]);
  return report;
}

const named = ({ index, count, path }: Part): string => `${shownPath(path)} holds shard ${index}/${count}`;

function demandWhole([first, ...others]: readonly Part[], foreign: Part | undefined): void {
  if (!first) return;
  const seen = new Map([[first.index, first]]);
  for (const part of others) {
    const rival = part.count === first.count ? seen.get(part.index) : first;
    const mend = part.count === first.count ? 'Name each shard once.' : 'Merge the shards of one split.';
    if (rival) throw new UsageError(`${named(rival)}, and ${named(part)} of the same targets. ${mend}`);
    seen.set(part.index, part);
  }
  const missing: string[] = [];
  for (let index = 1; index <= first.count && missing.length <= MOST_NAMED; index++) {
    if (!seen.has(index)) missing.push(missing.length < MOST_NAMED ? `${index}/${first.count}` : '…');
  }
  if (missing.length === 0) return;
  const which = missing.length === 1 ? `shard ${missing[0]} is` : `the shards ${missing.join(', ')} are`;
  const mend = foreign
    ? `${named(foreign)} of another split: its targets, protocol, --only or --skip differ.`
    : 'Name the report of each shard.';
  throw new UsageError(`${named(first)}, but ${which} missing, so there is no verdict. ${mend}`);
}
