import { renamed } from '../../../checks/oracle/names.js';
import { type Script, withSteps } from '../../../checks/oracle/script.js';
import { placesOfOperations } from '../../../checks/routes.js';
import type { Check } from '../../../checks/types.js';
import type { OperationResult, OracleResult } from '../../../result/result.js';
import { COMMON } from '../../../spec/requirements.js';
import { type Attempt, hasPassed } from '../cases/attempt.js';
import type { CaseQueue, TestCase } from '../cases/case-queue.js';
import { Excused, Skipped, Violation } from '../cases/violation.js';
import type { RunContext } from '../state/context.js';
import type { CheckTurn, Round, Strategy } from '../strategies/strategy.js';
import { Comparison, type Difference } from './comparison.js';
import { Confirmer, Interrupted, upTo } from './confirm.js';
import { factsOf } from './evidence.js';
import { joined, mayJoin, partsOf } from './joined.js';
import { findKeys } from './keys.js';
import type { Oracle } from './oracle.js';
import { Pair } from './pair.js';

/** A reply that both may give by chance comes this often from the target alone once in 1,000 times. */
const LAPSES = 10;
/** How many scripts go in one write. If they kill a server that cannot be restarted, the report has to show them all. */
const JOINED = 16;
const NOT_OFFERED = 'The server does not offer the operation.';
const NOT_GENERATED = 'The kit makes no requests for it.';
const UNSTEADY = 'The target does this only now and then. The oracle gave one answer every time.';
const NOT_FRESH =
  'The kit could not clear the servers, so this may also rest on earlier requests. A "reset" in the manifest, or --start with --oracle-start, would tell.';

/** Plays the cases of the checks that compare, each on the target and on the oracle. */
export class Compared implements Strategy {
  readonly #pair: Pair;
  readonly #comparison: Comparison;
  #keys: readonly string[] | undefined;
  #lapses = 0;

  constructor(
    readonly run: RunContext,
    readonly oracle: Oracle,
  ) {
    this.#pair = new Pair(run, oracle);
    this.#comparison = new Comparison(run.prepared, this.#pair.freshness !== 'names');
  }

  get notes(): string[] {
    return this.#comparison.notes();
  }

  /** The table of operations. */
  get result(): OracleResult {
    const { findings, capabilities, prepared } = this.run;
    const names = new Set(findings.checks.flatMap(({ compares }) => compares?.operation ?? []));
    const operations = [...names].map((name) => {
      const isLacking = !capabilities.offers(name) && !prepared.barred.has(name);
      return { ...this.#comparison.resultOf(name), ...(isLacking && { status: 'not-offered' as const }) };
    });
    return { target: this.oracle.run.target.label, operations: [...operations, ...this.#leftOut(names)] };
  }

  /** A table of all that can be compared also says what cannot. */
  #leftOut(compared: ReadonlySet<string>): OperationResult[] {
    const { prepared } = this.run;
    if (prepared.suite.oracle || [...placesOfOperations(prepared).keys()].some((name) => !compared.has(name)))
      return [];
    const names = Object.keys(prepared.manifest.operations).filter((name) => !compared.has(name));
    return names.map((name) => ({ name, status: 'not-compared', requests: 0, reason: NOT_GENERATED }));
  }

  async play({ queue }: CheckTurn): Promise<Round | undefined> {
    if (this.#takesJoined(queue)) return this.#playJoined(queue);
    const testCase = queue.check.compares && queue.next();
    if (!testCase) return undefined;
    try {
      return { attempt: await this.#compare(queue.check, testCase) };
    } catch (error) {
      if (error instanceof Interrupted) return { attempt: error.attempt };
      throw error;
    }
  }

  /** The first case goes alone, and shows whether both offer the operation. */
  #takesJoined({ check, passed, hasFreshCases }: CaseQueue): boolean {
    const { prepared, health } = this.run;
    const own = check.compares?.operation;
    const isCalm = own !== undefined && passed > 0 && !this.#comparison.differs(own) && health.restarts === 0;
    return isCalm && hasFreshCases && prepared.suite.oracle?.pipelines === true;
  }

  /** It only counts passes. Every other case goes back, to be played alone. */
  async #playJoined(queue: CaseQueue): Promise<Round> {
    const { check } = queue;
    const taken = queue.take(JOINED);
    const cases = taken.filter(({ value }) => mayJoin(value as Script));
    const scripts = cases.map((each) => this.#scriptOf(check, each));
    const trial = cases[0] && (await this.#pair.play(check, cases[0], joined(scripts)));
    const parts =
      trial && hasPassed(trial.target.attempt) && hasPassed(trial.oracle.attempt) ? partsOf(trial, scripts) : [];
    const same = cases.filter(
      (_, at) => parts[at] && !this.#comparison.differenceIn(parts[at], check.compares?.operation),
    );
    queue.countPassed(same.length);
    queue.giveBack(taken.filter((each) => !same.includes(each)));
    return { suspects: trial ? [trial.target.attempt] : [] };
  }

  async #compare(check: Check, testCase: TestCase): Promise<Attempt> {
    const comparison = this.#comparison;
    const own = check.compares?.operation;
    const script = await this.#pair.fitted(check, this.#scriptOf(check, testCase));
    // The case of one operation keeps its keys, which are among its edges.
    const keys = own === undefined ? await this.#keysFor(check, testCase) : [];
    const trial = await this.#pair.play(check, testCase, renamed(this.run.prepared, script, keys));
    const { attempt } = trial.target;
    const { violation, skipped } = trial.oracle.attempt;
    if (violation) comparison.foundOracleBreaking(violation.facts.requirement, violation.facts.outcome);
    if (attempt.violation || attempt.skipped || attempt.excused) return attempt;
    const seen = comparison.differenceIn(trial, own);
    const lacking = own !== undefined && comparison.isLacking(own) && (comparison.resultOf(own).reason ?? NOT_OFFERED);
    if (lacking) return { ...attempt, skipped: new Skipped(lacking) };
    if (skipped) return { ...attempt, skipped: new Skipped(`On the oracle: ${skipped.message}`) };
    if (!seen) return attempt;
    const failed = this.#failing(seen);
    if (failed.violation && this.run.findings.knows({ attempt: failed, facts: failed.violation.facts })) return failed;
    const confirmer = new Confirmer(this.#pair, comparison, check, testCase, await this.#keysFor(check, testCase));
    const { difference, lapses = [] } = await confirmer.confirm(seen);
    this.#lapses += lapses.length;
    if (!difference) return lapses[0] && this.#lapses >= LAPSES ? this.#blame(lapses[0], UNSTEADY) : attempt;
    const involved = upTo(difference).steps.map(({ operation }) => operation);
    const isAnothers =
      own !== undefined && !involved.includes(own) && involved.some((name) => comparison.differs(name));
    if (isAnothers) return { ...attempt, excused: new Excused(COMMON.oracle) };
    const smallest = upTo(difference);
    const isOnOldKeys = renamed(this.run.prepared, smallest, confirmer.keys) !== smallest;
    return this.#blame(difference, isOnOldKeys ? NOT_FRESH : undefined);
  }

  async #keysFor(check: Check, testCase: TestCase): Promise<readonly string[]> {
    this.#keys ??= this.#comparison.isFresh ? [] : await findKeys(this.#pair, this.#comparison, check, testCase);
    return this.#keys;
  }

  /** What a server lacks is left out. So is, from a sequence, what is known to differ: it would hide all behind it. */
  #scriptOf(check: Check, { value }: TestCase): Script {
    const script = value as Script;
    const own = check.compares?.operation;
    const isLeftOut = (name: string): boolean =>
      name !== own && (this.#comparison.isLacking(name) || (own === undefined && this.#comparison.differs(name)));
    const steps = script.steps.filter(({ operation }) => !isLeftOut(operation));
    return steps.length === script.steps.length ? script : withSteps(script, steps);
  }

  #blame(difference: Difference, note?: string): Attempt {
    const { attempt } = difference.trial.target;
    this.#comparison.resultOf(attempt.check.compares?.operation ?? difference.operation).status = 'different';
    return this.#failing(difference, note);
  }

  #failing(difference: Difference, note?: string): Attempt {
    const violation = new Violation({ ...factsOf(this.run.prepared, difference), note });
    return { ...difference.trial.target.attempt, violation };
  }
}
