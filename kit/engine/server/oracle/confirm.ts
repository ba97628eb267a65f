import { valueAt } from '../../../base/index.js';
import { renamed } from '../../../checks/oracle/names.js';
import { type Script, withSteps } from '../../../checks/oracle/script.js';
import { shorter } from '../../../checks/oracle/sequences.js';
import type { Check } from '../../../checks/types.js';
import { smallerCases } from '../blame/shrink.js';
import type { Attempt } from '../cases/attempt.js';
import type { TestCase } from '../cases/case-queue.js';
import { type Comparison, comparable, type Difference, type Noise } from './comparison.js';
import { placeOf } from './leeway.js';
import type { Pair, Trial } from './pair.js';

/** Plays in which a difference has to show. A reply that is one of two by chance gets through 7 once in 8,000 times. */
const PLAYS = { first: 2, proof: 7, doubtful: 20, lapses: 60 };
/** A clock that counts seconds has moved on by then. */
const TICK_MS = 1100;
const SHRINK_MS = 8000;
const SHRINK_TRIES = 400;
/** After how many sightings noise is allowed everywhere. Until then it may only be what a script has left. */
const SIGHTINGS = { restart: 1, declared: 3, names: 3 };

/** The target has broken its spec, or died, while a difference was being looked into. */
export class Interrupted extends Error {
  constructor(readonly attempt: Attempt) {
    super('The target has failed in another way.');
  }
}

/** What is done to a smaller case before it is played. */
type Form = (script: Script) => Script;

interface Look {
  /** Present if every play has shown it. */
  readonly difference?: Difference | undefined;
  readonly noise: readonly Noise[];
}

export interface Confirmation {
  readonly difference?: Difference | undefined;
  /** Without that: each time that the target has gone wrong again among right answers, while the oracle never varied. */
  readonly lapses?: readonly Difference[];
}

/** What a run may spend on waiting for a clock in vain, and on looking for lapses. */
const allowance = (): { ticks: number; lapsesMs: number } => ({ ticks: 4, lapsesMs: 3000 });

const explains = ({ operations, at }: Noise, { operation, path }: Difference): boolean =>
  operations[0] === operation && `${placeOf(path)}/`.startsWith(`${at}/`);

/** Finds out whether a difference in one case stands from a fresh state, and on how few requests. */
export class Confirmer {
  constructor(
    readonly pair: Pair,
    readonly comparison: Comparison,
    readonly check: Check,
    readonly testCase: TestCase,
    /** The members whose new values make a state fresh. */
    readonly keys: readonly string[],
  ) {}

  async confirm(seen: Difference): Promise<Confirmation> {
    const { comparison } = this;
    for (const [at, [script, form]] of this.#forms(seen).entries()) {
      const { difference, noise } = await this.#prove(script, form);
      const isNoise = noise.some((each) => explains(each, seen));
      // On old keys the oracle varies with its state, and so it may beside the difference.
      const kept = noise.filter((each) => comparison.isFresh || (at === 0 && explains(each, seen)));
      comparison.foundNoise(kept, SIGHTINGS[this.pair.freshness]);
      if (difference || isNoise) return { difference };
    }
    if (comparison.isDoubtful(seen)) return {};
    comparison.foundUnconfirmed();
    return this.#lookForLapses(seen);
  }

  async #prove(script: Script, form: Form): Promise<Look> {
    const look = await this.#look(script, PLAYS.first);
    if (!look.difference) return look;
    const smallest = await this.#shrink(look.difference, look.noise, form);
    const plays = this.comparison.isDoubtful(smallest) ? PLAYS.doubtful : PLAYS.proof;
    const proof = await this.#look(upTo(smallest), plays);
    return proof.difference || smallest === look.difference ? proof : this.#look(upTo(look.difference), plays);
  }

  /**
   * What is played in the difference's place, the best proof first: its script on new keys, then behind requests that fill
   * those keys, and last as it was, since new keys may hide what only the very key shows.
   */
  #forms(seen: Difference): [Script, Form][] {
    const { pair, keys } = this;
    const script = withSteps(seen.trial.script, seen.trial.script.steps);
    const onNewKeys: Form = (each) => renamed(pair.run.prepared, each, keys);
    const asItIs: Form = (each) => each;
    const fresh = onNewKeys(script);
    if (fresh === script) return [[script, asItIs]];
    const filled = { ...fresh, steps: [...pair.meeting(fresh), ...fresh.steps] };
    return [
      [fresh, onNewKeys],
      [filled, onNewKeys],
      [upTo(seen), asItIs],
    ];
  }

  /** A target that is wrong only now and then goes wrong again. What an earlier state has caused does not come back. */
  async #lookForLapses(seen: Difference): Promise<Confirmation> {
    const { pair, comparison, check, testCase } = this;
    const { clock, settings } = pair.run;
    const left = pair.run.shared(allowance);
    const script = renamed(pair.run.prepared, upTo(seen), this.keys);
    const trials: Trial[] = [];
    while (trials.length < PLAYS.lapses && left.lapsesMs > 0 && !settings.signal?.aborted) {
      const began = clock.now();
      const trial = await pair.play(check, testCase, script);
      left.lapsesMs -= clock.now() - began;
      if (trial.target.attempt.violation) throw new Interrupted(trial.target.attempt);
      const noise = comparison.noiseIn(trials[0] ?? trial, trial, []);
      comparison.foundNoise(noise, Number.POSITIVE_INFINITY);
      if (noise.length > 0) return {};
      trials.push(trial);
    }
    const differences = trials.map((each) => this.#differenceIn(each, []));
    const agreed = differences.indexOf(undefined);
    return { lapses: agreed < 0 ? [] : differences.slice(agreed).flatMap((each) => each ?? []) };
  }

  async #trial(script: Script, pauseMs = 0): Promise<Trial> {
    const { pair, check, testCase } = this;
    await pair.freshen(check);
    if (pauseMs > 0) await pair.run.sleep(pauseMs);
    const trial = await pair.play(check, testCase, script);
    if (trial.target.attempt.violation) throw new Interrupted(trial.target.attempt);
    return trial;
  }

  #differenceIn(trial: Trial, noise: readonly Noise[]): Difference | undefined {
    return this.comparison.differenceIn(trial, this.check.compares?.operation, noise);
  }

  /** Plays the script at least twice, and goes on for as long as it shows one difference that is no noise. */
  async #look(script: Script, plays: number): Promise<Look> {
    const { pair, comparison, check, testCase } = this;
    const left = pair.run.shared(allowance);
    const trials = [await this.#trial(script)];
    const [first] = trials as [Trial];
    const noise: Noise[] = [];
    let difference = this.#differenceIn(first, noise);
    await pair.stir(check, testCase, script);
    do {
      const waits = trials.length === PLAYS.proof - 1 && left.ticks > 0 && difference && mayBeClock(difference);
      const trial = await this.#trial(script, waits ? TICK_MS : 0);
      const found = comparison.noiseIn(first, trial, noise);
      if (waits && found.length === 0) left.ticks--;
      noise.unshift(...found);
      trials.push(trial);
      const [one, ...others] = trials.map((each) => this.#differenceIn(each, noise));
      difference = others.every((other) => other?.at === one?.at) ? one : undefined;
    } while (difference && trials.length < plays);
    return { difference, noise };
  }

  /** Fewer requests, then fewer connections, then simpler values. */
  async #shrink(found: Difference, noise: readonly Noise[], form: Form): Promise<Difference> {
    const { clock } = this.pair.run;
    const until = clock.now() + SHRINK_MS;
    let [smallest, testCase, tries] = [found, this.testCase, SHRINK_TRIES];
    const shows = async (script: Script): Promise<boolean> => {
      if (script.steps.length === 0 || tries-- <= 0 || clock.now() > until) return false;
      const seen = this.#differenceIn(await this.#trial(script), noise);
      if (seen?.name === found.name) smallest = seen;
      return seen === smallest;
    };
    const simpler = async (): Promise<boolean> => {
      const script = upTo(smallest);
      for (const each of [...shorter(script), ...onOneConnection(script)]) if (await shows(each)) return true;
      for (const each of (testCase.value as Script).steps.length === 1 ? smallerCases(testCase) : []) {
        if (tries <= 0) break;
        if (!(await shows(form(each.value as Script)))) continue;
        testCase = each;
        return true;
      }
      return false;
    };
    while (await simpler());
    return smallest;
  }
}

/** The script without the steps behind the difference. */
export const upTo = ({ trial: { script }, at }: Difference): Script => withSteps(script, script.steps.slice(0, at + 1));

/** The steps go to the last of their connections, since the first may have to stay as it is. */
function onOneConnection(script: Script): Script[] {
  const used = new Set(script.steps.map(({ on = 0 }) => on));
  return used.size > 1 ? [{ ...script, steps: script.steps.map((step) => ({ ...step, on: Math.max(...used) })) }] : [];
}

function mayBeClock({ trial, at, path }: Difference): boolean {
  return [trial.oracle, trial.target].every(({ answers }) => {
    const value = valueAt(comparable(answers[at], trial), path);
    return typeof value !== 'object' && /\d/.test(String(value));
  });
}
