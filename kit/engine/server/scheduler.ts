import { getOrAdd } from '../../base/index.js';
import { isAfter, check as makeCheck, mayOverlap, STAGES } from '../../checks/check.js';
import { firstContactCheck } from '../../checks/common/basics.js';
import type { Check, Stage } from '../../checks/types.js';
import { cannotBeJudged } from '../../result/unjudged.js';
import { COMMON } from '../../spec/requirements.js';
import type { Progress } from '../options.js';
import { explainCrash } from './blame/crash.js';
import { CaseQueue } from './cases/case-queue.js';
import { CheckRunner } from './check-runner.js';
import { playCase, signOfDeath } from './conversation/play-case.js';
import { askForFeatures } from './features.js';
import { firstContact } from './first-contact.js';
import type { Obstacle } from './state/capabilities.js';
import type { RunContext } from './state/context.js';
import { Alone } from './strategies/alone.js';
import { Background } from './strategies/background.js';
import { Overlapped } from './strategies/overlapped.js';
import { Parallel } from './strategies/parallel.js';
import { Pipelined } from './strategies/pipelined.js';
import { isPostponed, Postponed } from './strategies/postponed.js';
import type { Deferral, Strategy } from './strategies/strategy.js';

/** In the order of preference. */
const STRATEGIES = [Background, Parallel, Pipelined, Overlapped, Alone, Postponed];

/** Takes a server through the checks in their order. */
export class Scheduler {
  readonly #runner: CheckRunner;
  readonly #queues = new Map<Check, CaseQueue>();
  readonly #deferred = new Map<Check, Deferral>();
  #stage: Stage = 'basics';
  #features: Promise<void> | undefined;

  constructor(
    readonly run: RunContext,
    readonly checks: readonly Check[],
    strategies: readonly (new (run: RunContext) => Strategy)[] = STRATEGIES,
    /** Plays the checks that need an oracle. */
    compared?: Strategy,
  ) {
    const ready = strategies.map((Way) => new Way(run));
    this.#runner = new CheckRunner(run, compared ? [compared, ...ready] : ready);
  }

  /** Resolves to why the run ended early, if it did. */
  async play(onProgress?: (progress: Progress) => void): Promise<string | undefined> {
    const { checks } = this;
    const { findings, health, target, capabilities } = this.run;
    // What the options leave out does not apply, however early the run ends.
    for (const check of checks) {
      const obstacle = capabilities.obstacleTo(check);
      if (obstacle) this.#skip(check, obstacle);
    }
    const unanswered = await firstContact(this.run);
    if (unanswered) {
      findings.report(unanswered);
      return 'The server gave no usable answer to a first valid request, so nothing else could be judged.';
    }
    for (const [at, check] of checks.entries()) {
      await this.#enter(check.stage, checks.slice(at));
      onProgress?.({ doing: check.id, done: at, total: checks.length, failed: findings.failedChecks });
      await this.#take(check, checks.slice(at + 1));
      if (health.dead) break;
    }
    if (!health.dead) await this.#enter('hostile', []);
    if (!health.dead) await this.#resume('hostile', []);
    if (!health.dead) await this.#conclude();
    if (!health.dead) return undefined;
    return target.restartable
      ? 'The server did not come back after a restart, so the run ended there.'
      : 'The server stopped serving, so the run ended there. With --start COMMAND the kit restarts it and finishes every check.';
  }

  /** Finishes the checks that have been put off until an earlier stage was over. */
  async #enter(stage: Stage, rest: readonly Check[]): Promise<void> {
    this.#stage = stage;
    for (const over of STAGES.filter((earlier) => isAfter(stage, earlier))) await this.#resume(over, rest);
  }

  async #resume(over: Stage, rest: readonly Check[]): Promise<void> {
    const due = [...this.#deferred].filter(([, { after }]) => after === over);
    for (const [check] of due) this.#deferred.delete(check);
    await Promise.all(due.map(([, deferral]) => deferral.settle?.()));
    const checks = due.map(([check]) => check);
    for (const [at, check] of checks.entries()) await this.#take(check, [...checks.slice(at + 1), ...rest]);
  }

  async #take(check: Check, rest: readonly Check[]): Promise<void> {
    const { clock, findings, health, capabilities } = this.run;
    if (health.dead) return;
    // The first contact was this check, and each request may be a printed page.
    if (check.id === firstContactCheck.id) return findings.pass(check);
    const began = clock.now();
    if (check.stage !== 'basics') this.#features ??= askForFeatures(this.run, this.checks);
    await this.#features;
    const obstacle = capabilities.obstacleTo(check);
    if (obstacle) return this.#skip(check, obstacle);
    findings.expect(rest);
    this.run.budget.expect(rest);
    const later = (isWanted: (other: Check) => boolean): CaseQueue[] =>
      rest.filter((other) => isWanted(other) && !capabilities.obstacleTo(other)).map((other) => this.#queueOf(other));
    const deferral = await this.#runner.take({
      queue: this.#queueOf(check),
      stage: this.#stage,
      isLast: rest.length === 0,
      companions: () => later((other) => this.#goesWith(check, other)),
      later,
    });
    if (deferral) this.#deferred.set(check, deferral);
    else this.#queues.delete(check);
    findings.took(check, clock.now() - began);
  }

  #skip(check: Check, { reason, broken }: Obstacle): void {
    if (broken !== undefined) this.run.findings.leaveUnjudged(check, cannotBeJudged(broken));
    this.run.findings.skip(check, reason);
  }

  /** Where checks are likely to kill, they run one by one, unless restarts can show which one it was. */
  #goesWith({ stage }: Check, other: Check): boolean {
    const isSafe = isAfter(stage, 'size') ? this.run.target.restartable && !other.exclusive : stage !== 'basics';
    return isSafe && other.stage === stage && mayOverlap(other);
  }

  #queueOf(check: Check): CaseQueue {
    const { prepared, probe, settings, capabilities, budget } = this.run;
    return getOrAdd(this.#queues, check, () => {
      const offers = (name: string): boolean => capabilities.offers(name);
      const operations = [...new Set([probe.operation, ...prepared.repeatable.filter(offers)])];
      const cases = check.property.cases({ material: prepared, sample: probe.request, operations, offers });
      const queue: CaseQueue = new CaseQueue(check, cases, settings.seed, () =>
        isPostponed(this.run, queue, this.#stage) ? 0 : budget.randomCases(check),
      );
      return queue;
    });
  }

  /** A server that the last check has killed may take a moment to go. */
  async #conclude(): Promise<void> {
    const { run } = this;
    const last = run.health.lastSuspect;
    if (last) {
      await run.sleep(run.timing.gapMs + (last.check.stage === 'hostile' ? 15 : 0));
      const sign = await signOfDeath(run, last.check);
      if (sign) run.findings.report(await explainCrash(run, last, sign));
    }
    // The engine plays the reset before a case, so an empty one leaves the server clean.
    if (run.prepared.manifest.reset && !run.health.dead)
      await playCase(
        run,
        makeCheck('basics/reset', [COMMON.answer], async () => {}),
      );
    run.findings.settle();
  }
}
