import { type Check, check as makeCheck, mayOverlap, type Setup, STAGES, type Stage } from '../../checks/check.js';
import { FIRST_CONTACT } from '../../checks/common/basics.js';
import type { Progress } from '../options.js';
import { explainCrash } from './blame/crash.js';
import { ALONE, CaseQueue } from './cases/case-queue.js';
import { type Runner, runCheck } from './check-runner.js';
import { attempt, signOfDeath } from './conversation/play-case.js';
import { firstContact } from './first-contact.js';
import type { Scoreboard } from './scoreboard.js';
import { randomCases } from './state/budget.js';
import type { Exam } from './state/context.js';
import { Aside } from './strategies/background.js';
import { Sweeper } from './strategies/pipelined.js';

/** Takes a server through the checks in their order. */
export class Schedule implements Runner {
  readonly sweeper: Sweeper;
  readonly #queues = new Map<Check, CaseQueue>();
  /** Why each feature that the server lacks is missing. */
  readonly #lacking = new Map<string, string>();
  #hasAskedForFeatures = false;
  readonly #asides: Aside[] = [];
  /** Checks whose edges have passed. Their random cases wait until it is known whether they can be pipelined. */
  readonly #postponed: Check[] = [];
  #knowsTheStream = false;

  constructor(
    readonly exam: Exam,
    readonly checks: readonly Check[],
    readonly scores: Scoreboard,
    readonly onProgress?: (progress: Progress) => void,
  ) {
    this.sweeper = new Sweeper(exam);
  }

  /** Resolves to why the run ended early, if it did. `contact` is the check that a failed first contact is reported under. */
  async run(contact: Check): Promise<string | undefined> {
    const { exam, checks, scores } = this;
    const unanswered = await firstContact(exam, contact);
    if (unanswered) {
      scores.report(unanswered);
      return 'The server gave no usable answer to a first valid request, so nothing else could be judged.';
    }
    for (const [at, check] of checks.entries()) {
      await this.#catchUp(check.stage, checks.slice(at), contact);
      this.onProgress?.({ doing: check.id, done: at, total: checks.length, failed: scores.failed });
      const rest = checks.slice(at + 1);
      if (!exam.dead && !(await this.#setAside(check, rest))) await this.#take(check, rest, contact);
      if (exam.dead) return this.#death();
    }
    await this.#catchUp('hostile', [], contact);
    if (exam.dead) return this.#death();
    await this.#lastLook();
    for (const [requirement, sighting] of exam.sightings) {
      const owner = checks.find(({ requirements }) => requirements[0] === requirement);
      if (!exam.broken.has(requirement)) scores.report(sighting, owner);
    }
    return exam.dead ? this.#death() : undefined;
  }

  async #setAside(check: Check, rest: readonly Check[]): Promise<boolean> {
    if (!check.waits || rest.length === 0 || this.#obstacle(check) !== undefined) return false;
    const aside = await Aside.begin(this.exam, this.#queueOf(check), this.#asides.length);
    if (aside) this.#asides.push(aside);
    return aside !== undefined;
  }

  /** Finishes the checks that have been put off until this stage. */
  async #catchUp(stage: Stage, rest: readonly Check[], contact: Check): Promise<void> {
    const hasPassed = (earlier: Stage): boolean => STAGES.indexOf(stage) > STAGES.indexOf(earlier);
    this.#knowsTheStream = hasPassed('stream');
    const unfinished = this.#knowsTheStream ? this.#postponed.splice(0) : [];
    for (const check of unfinished) if (!this.exam.dead) await this.#take(check, rest, contact);
    const asides = hasPassed('size') ? this.#asides.splice(0) : [];
    await Promise.all(asides.map((aside) => aside.end()));
    for (const { queue } of asides) if (!this.exam.dead) await this.#take(queue.check, rest, contact);
  }

  async #take(check: Check, rest: readonly Check[], contact: Check): Promise<void> {
    const began = performance.now();
    await this.#play(check, rest, contact);
    this.scores.took(check, performance.now() - began);
  }

  async #play(check: Check, rest: readonly Check[], contact: Check): Promise<void> {
    const { exam, scores } = this;
    // The first contact was this check, and each request may be a printed page.
    if (check.id === FIRST_CONTACT) return scores.pass(check);
    if (check.stage !== 'basics') await this.#askForFeatures(contact);
    const obstacle = this.#obstacle(check);
    if (obstacle !== undefined) return scores.skip(check, obstacle);
    exam.upcoming = new Set(rest.flatMap(({ requirements }) => requirements));
    // Where checks are likely to kill, they run one by one, so that the report names the right one.
    const goesAlong = (other: Check): boolean =>
      other.stage === check.stage &&
      check.stage !== 'hostile' &&
      check.stage !== 'basics' &&
      mayOverlap(other) &&
      !this.#obstacle(other);
    const queue = this.#queueOf(check);
    await runCheck(this, queue, () => rest.filter(goesAlong).map((other) => this.#queueOf(other)));
    const isWaiting = this.#waitsForTheStream(queue) && queue.finished && scores.statusOf(check) !== 'fail';
    if (isWaiting) this.#postponed.push(check);
    else this.#queues.delete(check);
  }

  #waitsForTheStream({ check, cases }: Pick<CaseQueue, 'check' | 'cases'>): boolean {
    const canPipeline = check.property.request !== undefined && this.exam.applies('COM-JOINED');
    return canPipeline && !this.#knowsTheStream && cases.edges.length > 0;
  }

  #obstacle({ needs = [], assumes = [] }: Check): string | undefined {
    const broken = assumes.find((requirement) => this.exam.broken.has(requirement));
    const lacking = needs.map((feature) => this.#lacking.get(feature)).find((reason) => reason !== undefined);
    return lacking ?? (broken && `It cannot be judged while ${broken} is broken.`);
  }

  async #askForFeatures(contact: Check): Promise<void> {
    if (this.#hasAskedForFeatures) return;
    this.#hasAskedForFeatures = true;
    const { exam } = this;
    const needed = new Set([...exam.material.repeatable, ...this.checks.flatMap(({ needs = [] }) => needs)]);
    for (const [name, whyMissing] of Object.entries(exam.material.suite.features ?? {})) {
      if (!needed.has(name)) continue;
      const asking = makeCheck(contact.id, contact.requirements, async (peer) => {
        const reason = await whyMissing(peer);
        if (reason !== undefined) this.#lacking.set(name, reason);
      });
      // If asking goes wrong, the feature counts as there, and its own checks tell what is wrong with it.
      const played = await attempt(exam, asking, ALONE);
      if (played.talk.journal.length > 0) exam.recent = [played];
      if (played.violation?.facts.down) return;
    }
  }

  #queueOf(check: Check): CaseQueue {
    const { material, probe, settings } = this.exam;
    let queue = this.#queues.get(check);
    if (!queue) {
      const offered = material.repeatable.filter((name) => !this.#lacking.has(name));
      const setup: Setup = { material, sample: probe.request, operations: [...new Set([probe.operation, ...offered])] };
      const cases = check.property.cases(setup);
      queue = new CaseQueue(check, cases, settings.seed, () =>
        this.#waitsForTheStream({ check, cases }) ? 0 : randomCases(this.exam, check),
      );
      this.#queues.set(check, queue);
    }
    return queue;
  }

  /** A server that the last check has killed may take a moment to go. */
  async #lastLook(): Promise<void> {
    const { exam } = this;
    const [last] = exam.recent;
    if (!last) return;
    await exam.sleep(last.check.stage === 'hostile' ? 15 + exam.pace.gapMs : exam.pace.gapMs);
    const sign = await signOfDeath(exam, last.check);
    if (sign) this.scores.report(await explainCrash(exam, last, sign));
  }

  #death(): string {
    if (this.exam.target.restartable) return 'The server did not come back after a restart, so the run ended there.';
    return 'The server stopped serving, so the run ended there. With --start COMMAND the kit restarts it and finishes every check.';
  }
}
