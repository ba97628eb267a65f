import { UsageError, withBigInts, withPlainNumbers } from '../../base/index.js';
import type { Protocol } from '../../checks/types.js';
import type { Progress, RunOptions } from '../../engine/options.js';
import { runServer } from '../../engine/server/run.js';
import { runLabel } from '../../report/labels.js';
import { failuresOf } from '../../result/failures.js';
import type { RunResult } from '../../result/result.js';
import { checkOptions } from '../../spec/options.js';
import { DEFAULT_JOBS, type ManyOptions } from '../options.js';
import { inJobs } from './jobs.js';
import type { Planned, RunPlan, Watch } from './plan.js';
import type { Share } from './shard.js';
import type { SharedOptions } from './shared-options.js';

interface Ended {
  readonly result: RunResult;
  readonly protocol: Protocol | undefined;
  /** The selection holds no check of its protocol. */
  readonly isIdle: boolean;
}

/** Several targets, each judged by a run of its own. */
export class TargetRuns implements RunPlan {
  readonly byTarget: boolean;
  readonly #protocols = new Map<RunResult, Protocol | undefined>();

  constructor(
    readonly options: ManyOptions,
    readonly shared: SharedOptions,
    readonly share: Share,
  ) {
    this.byTarget = options.targets !== undefined;
  }

  protocolOf(result: RunResult): Protocol | undefined {
    return this.#protocols.get(result);
  }

  async run({ signal, onProgress }: Watch): Promise<RunResult[]> {
    const tally = { done: 0, total: this.share.planned.length, failed: 0 };
    // An oracle that served two runs at once would answer each by the other's data.
    const { oracle, jobs = DEFAULT_JOBS } = this.options;
    const ended = await inJobs(this.share.planned, oracle === undefined ? jobs : 1, async (target) => {
      const label = target.name ?? target.target ?? target.protocol?.id;
      const tell = (state: Progress): void =>
        onProgress?.(tally.total === 1 ? state : { ...tally, doing: `${label}: ${state.doing}` });
      const end = await this.#runOne(target, { signal, onProgress: tell });
      tally.done++;
      if (end.result.verdict !== 'pass' && !end.isIdle) tally.failed++;
      return end;
    });
    for (const { result, protocol } of ended) this.#protocols.set(result, protocol);
    await this.#refuseIdleSettings(ended);
    return withoutIdle(ended);
  }

  async #runOne(target: Planned, watch: Watch): Promise<Ended> {
    let { protocol } = target;
    let isIdle = false;
    const fit = async (known: Protocol): Promise<Partial<RunOptions>> => {
      protocol = known;
      const part = await this.shared.partFor(known);
      isIdle = part === undefined;
      if (!part) throw new UsageError(`No check of ${known.id} is selected.`);
      checkOptions(known, target.options ?? {});
      const options = { ...part.options, ...target.options };
      const variables = Object.entries(target.optionEnv ?? this.options.optionEnv ?? {});
      return { ...part, options, optionEnv: Object.fromEntries(variables.filter(([key]) => key in options)) };
    };
    const options = { ...this.options.options, ...target.options };
    const result = await runServer({ ...this.options, ...target, ...watch, options, adapt: fit });
    const { planned, shard } = this.share;
    return { result: slim({ ...result, ...(shard && { shard }) }, planned.length), protocol, isIdle };
  }

  /** Only now is it known which protocols there are, unless one is missing: dead, or in another shard. */
  async #refuseIdleSettings(ended: readonly Ended[]): Promise<void> {
    const protocols = ended.flatMap(({ protocol }) => protocol ?? []);
    if (this.options.shard || this.options.reference || protocols.length < ended.length) return;
    await this.shared.demand([...new Set(protocols)]).catch((error: Error) => {
      for (const { result } of ended) Object.assign(result, { verdict: 'error', message: error.message });
    });
  }
}

function withoutIdle(ended: readonly Ended[]): RunResult[] {
  const kept = ended.filter(({ isIdle }) => !isIdle).map(({ result }) => result);
  for (const { result } of ended.filter(({ isIdle }) => isIdle)) {
    kept[0]?.notes.push(`${runLabel(result)} is left out: no check of ${result.protocol} is selected.`);
  }
  return kept.length > 0 ? kept : ended.map(({ result }) => result);
}

/** What the transcripts of all targets may take together. One failure's can take megabytes. */
const TRANSCRIPT_BYTES = 64 * 2 ** 20;

/** The run as it is kept among so many: without its longest transcripts, if they are more than its share. */
export function slim(run: RunResult, targets: number): RunResult {
  // A short excerpt of a long string keeps all of it alive, and a copy does not.
  const copy = withPlainNumbers(structuredClone(withBigInts(run)));
  const sizes = copy.checks
    .flatMap(failuresOf)
    .flatMap((failure) => (failure.transcript ? [{ failure, size: JSON.stringify(failure.transcript).length }] : []));
  let left = TRANSCRIPT_BYTES / targets;
  for (const { failure, size } of sizes.sort((a, b) => a.size - b.size)) {
    left -= size;
    if (left < 0) delete failure.transcript;
  }
  return copy;
}
