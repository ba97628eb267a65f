import { count } from '../../../base/index.js';
import type { Check } from '../../../checks/types.js';
import { thrownIn } from '../../../transport/stack-trace.js';
import type { Attempt, AttemptOptions, Finding } from '../cases/attempt.js';
import { siteOf } from '../cases/defect.js';
import type { RunContext } from '../state/context.js';

const MOST_DEFECTS = 25;
/** Random cases that only show a defect again. Each takes a connection. */
const MOST_REPEATS = 50;
/** A crash or a silence takes seconds to prove. A check proves this many, and a run this many beyond each check's first. */
const COSTLY_IN_A_CHECK = 9;
const COSTLY_IN_A_RUN = { count: 30, ms: 45_000 };
/** No more requests go to an operation or a member after this many crashes there, or this many short silences. */
const AT_A_SITE = { crashes: 3, silences: 3, silencesForABaseline: 6 };
/** A check stops when this much has gone into cases that a known defect keeps it from judging. */
const EXCUSED_MS = 1500;

const isCostly = ({ facts }: Pick<Finding, 'facts'>): boolean => facts.down || facts.outcome?.kind === 'timeout';

const runTally = (): { count: number; ms: number } => ({ count: 0, ms: 0 });

/** How one check goes on after it has failed, so that no defect hides another and no run takes for ever. */
export class Pursuit {
  readonly #costsAt = new Map<string, number>();
  readonly #avoided = new Map<string, string>();
  #costly = 0;
  #repeats = 0;
  #excusedMs = 0;
  #hasMetSilence = false;
  #hasMetKnownCrash = false;

  constructor(
    readonly run: RunContext,
    readonly check: Check,
  ) {}

  /** For a case's first play. A check that changes the server's state cannot be played again, so it is never hurried. */
  get options(): AttemptOptions {
    const { timing, findings, crashes, settings } = this.run;
    // A silence that counts for the check takes the whole timeout in any case.
    const isPatient = this.check.exclusive || this.check.requirements.some((id) => findings.isBroken(id));
    return {
      timeoutMs: this.#hasMetSilence ? timing.quickTimeoutMs : isPatient ? timing.timeoutMs : timing.firstLookMs,
      avoided: this.#avoided,
      killers: settings.provesEdges ? undefined : crashes.killers,
    };
  }

  /** Why the check goes no further, if it does not. */
  get whyStop(): string | undefined {
    const { length } = this.run.findings.defectsOf(this.check);
    const spent = this.run.shared(runTally);
    const isRunSpent = this.#costly > 0 && (spent.count >= COSTLY_IN_A_RUN.count || spent.ms >= COSTLY_IN_A_RUN.ms);
    if (this.#hasMetKnownCrash) return 'It stopped at a crash like an earlier one.';
    if (length >= MOST_DEFECTS) return `It stopped after ${count(length, 'distinct failure')}.`;
    if (this.#repeats >= MOST_REPEATS) return `It stopped after ${count(this.#repeats, 'random case')} had failed.`;
    if (this.#costly >= COSTLY_IN_A_CHECK || isRunSpent)
      return 'It stopped early: each failure takes a restart or a wait.';
    return this.#excusedMs >= EXCUSED_MS ? 'It stopped early: a known defect keeps its cases waiting.' : undefined;
  }

  found(finding: Finding, isNew: boolean, tookMs: number): void {
    const { attempt, facts } = finding.unshrunk ?? finding;
    if (!isNew && attempt.testCase.runs > 0 && this.run.prepared.isMust(facts.requirement)) this.#repeats++;
    if (!isCostly(finding)) return;
    if (this.#costly++ > 0) {
      this.run.shared(runTally).count++;
      this.run.shared(runTally).ms += tookMs;
    }
    this.#hasMetSilence ||= !facts.down;
    // Unless a baseline has to tell the inputs apart, to learn more of a known crash is not worth a restart.
    const isKnown = finding.isRepeat === true && !this.run.settings.provesEdges;
    this.#hasMetKnownCrash ||= isKnown && thrownIn(finding.output) !== undefined;
    this.#chargeSite(attempt, facts.requirement, isKnown ? 1 : facts.down ? AT_A_SITE.crashes : this.#mostSilences);
  }

  excused(attempt: Attempt, requirement: string, tookMs: number): void {
    // Its own silences are bounded by their sites, which does not depend on the machine's speed.
    if (
      attempt.violation &&
      this.#hasMetSilence &&
      isCostly(attempt.violation) &&
      this.#chargeSite(attempt, requirement, this.#mostSilences)
    )
      return;
    this.#excusedMs += tookMs;
  }

  get #mostSilences(): number {
    return this.run.settings.provesEdges ? AT_A_SITE.silencesForABaseline : AT_A_SITE.silences;
  }

  /** Returns whether the attempt has a site. */
  #chargeSite({ log }: Attempt, requirement: string, most: number): boolean {
    if (!log.lastSent) return false;
    const site = siteOf(log.lastSent, this.run.prepared);
    const costs = (this.#costsAt.get(site) ?? 0) + 1;
    this.#costsAt.set(site, costs);
    if (costs >= most) this.#avoided.set(site, requirement);
    return true;
  }
}
