import type { ConfiguredProtocol } from '../spec/configured-protocol.js';
import type { Level } from '../spec/types.js';
import type { CheckResult, Failure, RunResult, Verdict } from './result.js';
import { hideInFailure } from './secrets/in-failure.js';
import { Secrets } from './secrets/secrets.js';
import { summarised } from './summary.js';
import { isFailing, verdictOf } from './verdict.js';

export interface Failed {
  readonly reproduce: string;
  readonly failure: Failure;
}

/** What a check has come to. With a failure, the level of the broken requirement decides the status. */
export interface Score {
  readonly id: string;
  readonly requirements: readonly string[];
  /** Absent if it was not run. */
  readonly status?: 'pass' | 'skip' | undefined;
  /** Why it was skipped or not run. */
  readonly reason?: string | undefined;
  readonly failed?: Failed | undefined;
  /** Its other failures, each with its own command. */
  readonly moreFailed?: readonly Failed[] | undefined;
  /** Why some of what it cites got no verdict. */
  readonly unjudged?: string | undefined;
  readonly exchanges: number;
  readonly durationMs: number;
}

type Found = 'protocol' | 'target' | 'fewerCases' | 'transitions' | 'oracle' | 'partial';
type Heading = Pick<RunResult, 'protocol' | 'target' | 'name' | 'role' | 'seed' | 'strict'>;

/** Assembles the result of a run, of a server or of a client, while the run goes on. No secret gets past it. */
export class ResultBuilder {
  secrets = new Secrets();
  readonly #began = performance.now();
  readonly #result: RunResult;

  constructor(heading: Heading) {
    this.#result = { ...heading, verdict: 'error', durationMs: 0, checks: [], requirements: [], notes: [] };
  }

  get target(): string {
    return this.#result.target;
  }

  get checks(): readonly CheckResult[] {
    return this.#result.checks;
  }

  get hasFailed(): boolean {
    return this.checks.some((check) => isFailing(check, this.#result.strict));
  }

  /** Every selected check has a status of its own. */
  get isComplete(): boolean {
    return this.checks.every(({ status }) => status !== 'not-run');
  }

  identify(found: Partial<Pick<RunResult, Found>>): void {
    Object.assign(this.#result, found);
  }

  selected(checks: number, allChecks: number): void {
    if (checks < allChecks) Object.assign(this.#result, { partial: true, allChecks });
  }

  note(...notes: string[]): void {
    this.#result.notes.push(...notes);
  }

  score(configured: ConfiguredProtocol, scores: readonly Score[]): void {
    const { requirements } = configured.protocol;
    const levelOf = (id: string): Level => requirements.get(id)?.level ?? 'MUST';
    this.#result.checks = scores.map((score) => checkResult(hideInScore(score, this.secrets, configured), levelOf));
    const cited = new Set(this.checks.flatMap((check) => check.requirements));
    this.#result.requirements = [...requirements.values()].filter(({ id }) => cited.has(id));
  }

  forgetChecks(): void {
    Object.assign(this.#result, { checks: [], requirements: [], notes: [] });
  }

  /** For a run that reached its end, or that the target ended. `ifUntested` is the message if every check skipped. */
  conclude(ifUntested: string, endedEarly?: string): RunResult {
    const verdict = verdictOf(this.#result);
    return this.finish(verdict, verdict === 'error' ? ifUntested : this.isComplete ? undefined : endedEarly);
  }

  finish(verdict: Verdict, message: string | undefined): RunResult {
    const durationMs = Math.round(performance.now() - this.#began);
    const hide = (text: string): string => this.secrets.hide(text, 'prose');
    const { target, name, notes } = this.#result;
    return summarised({
      ...this.#result,
      // A start command stands for a server until its address is known, and is a client's name.
      target: /\s/.test(target) ? this.secrets.hideInCommand(target) : target,
      ...(name !== undefined && { name: this.#result.role === 'client' ? this.secrets.hideInCommand(name) : name }),
      notes: [...notes.map(hide), ...this.#notesOnVariables()],
      verdict,
      durationMs,
      ...(message !== undefined && { message: hide(message) }),
    });
  }

  #notesOnVariables(): string[] {
    if (!this.checks.some(({ reproduce }) => reproduce)) return [];
    return this.secrets.all
      .filter(({ value, variable }) => process.env[variable] !== value)
      .map(
        ({ key, variable }) =>
          `The option ${key} is secret. Set the variable ${variable} to it before you repeat a failure.`,
      );
  }
}

function hideInScore(score: Score, secrets: Secrets, configured: ConfiguredProtocol): Score {
  const { reason, unjudged, failed, moreFailed } = score;
  const hide = (each: Failed): Failed => ({ ...each, failure: hideInFailure(each.failure, secrets, configured) });
  return {
    ...score,
    reason: reason && secrets.hide(reason, 'prose'),
    unjudged: unjudged && secrets.hide(unjudged, 'prose'),
    failed: failed && hide(failed),
    moreFailed: moreFailed?.map(hide),
  };
}

function checkResult(score: Score, levelOf: (requirement: string) => Level): CheckResult {
  const {
    id,
    status = 'not-run',
    reason = 'The run ended first.',
    failed,
    moreFailed = [],
    unjudged,
    exchanges,
  } = score;
  const cost = { exchanges, durationMs: Math.round(score.durationMs), ...(unjudged !== undefined && { unjudged }) };
  if (!failed) {
    const requirements = [...new Set(score.requirements)];
    const level = requirements.some((each) => levelOf(each) === 'MUST') ? 'MUST' : 'SHOULD';
    const message = reason.replaceAll('\n', '; ');
    return { id, requirements, level, status, ...cost, ...(status !== 'pass' && { message }) };
  }
  const { requirement, expected, actual } = failed.failure;
  const moreFailures = moreFailed.map(({ failure, reproduce }) => ({
    ...failure,
    ...(reproduce !== failed.reproduce && { reproduce }),
  }));
  const requirements = [
    ...new Set([requirement, ...score.requirements, ...moreFailures.map((each) => each.requirement)]),
  ];
  const level = levelOf(requirement);
  const message = `${requirement}: expected ${expected}, but got: ${actual}`.replaceAll('\n', '; ');
  const more = moreFailures.length > 0 && { moreFailures };
  return { id, requirements, level, status: level === 'MUST' ? 'fail' : 'warn', ...cost, message, ...failed, ...more };
}
