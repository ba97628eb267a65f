import { forAll } from '../../../checks/check.js';
import { type Leaf, leavesOf, newUnique, renamed, textMembersOf, withOthers } from '../../../checks/oracle/names.js';
import { ScriptPlayer } from '../../../checks/oracle/play-script.js';
import { fillerOf, type Script, type ScriptStep } from '../../../checks/oracle/script.js';
import { stepFor } from '../../../checks/oracle/scripts.js';
import type { Check } from '../../../checks/types.js';
import type { Outcome } from '../../../session/outcome.js';
import type { Attempt } from '../cases/attempt.js';
import type { TestCase } from '../cases/case-queue.js';
import { playCase, signOfDeath } from '../conversation/play-case.js';
import { TIMEOUTS_AFTER_START } from '../conversation/serving.js';
import type { RunContext } from '../state/context.js';
import { spareConnections } from '../strategies/strategy.js';
import type { Oracle } from './oracle.js';

export interface Played {
  readonly attempt: Attempt;
  /** By step, as far as the script got. */
  readonly answers: readonly (Outcome | undefined)[];
}

/** One script, played once on each server. */
export interface Trial {
  readonly script: Script;
  readonly unique: string;
  readonly target: Played;
  readonly oracle: Played;
}

/**
 * How a play comes by a fresh state: by the manifest's `reset` or a suite's own keys, by a restart of both servers, or
 * only as far as the kit can give its requests new names.
 */
export type Freshness = 'declared' | 'restart' | 'names';

/** The target and the oracle. Whatever one is sent here, the other is too, so that their states stay alike. */
export class Pair {
  readonly freshness: Freshness;

  constructor(
    readonly run: RunContext,
    readonly oracle: Oracle,
  ) {
    const { manifest, suite } = run.prepared;
    const canRestart = run.target.restartable && oracle.run.target.restartable;
    this.freshness = manifest.reset || suite.oracle ? 'declared' : canRestart ? 'restart' : 'names';
  }

  async play(check: Check, testCase: TestCase, script: Script): Promise<Trial> {
    const unique = newUnique();
    const filled = fillerOf(unique);
    const playOn = async (run: RunContext): Promise<Played> => {
      let player = new ScriptPlayer(run.prepared, script, filled);
      const property = forAll({ edges: [] }, (peer) => {
        // A server that was not ready gets the case again.
        player = new ScriptPlayer(run.prepared, script, filled);
        return player.play(peer);
      });
      const attempt = await playCase(run, { ...check, property }, { ...testCase, value: script });
      return { attempt: { ...attempt, check }, answers: player.answers };
    };
    const [target, oracle] = await both(
      playOn(this.run),
      this.oracle.guard(() => playOn(this.oracle.run)),
    );
    await this.oracle.assertAlive(oracle.attempt);
    return { script, unique, target, oracle };
  }

  /** The script on no more connections than both servers serve at once. */
  async fitted(check: Check, script: Script): Promise<Script> {
    const wanted = Math.max(0, ...script.steps.map(({ on = 0 }) => on)) + 1;
    if (wanted === 1) return script;
    const counts = await both(
      spareConnections(this.run, wanted, check),
      spareConnections(this.oracle.run, wanted, check),
    );
    const most = Math.min(...counts);
    return most === wanted
      ? script
      : { ...script, steps: script.steps.map((step) => ({ ...step, on: (step.on ?? 0) % most })) };
  }

  /** New connections, and new processes where that is the way to a fresh state. */
  async freshen(check: Check): Promise<void> {
    const on = async (run: RunContext): Promise<void> => {
      run.pool.leaveIdle();
      if (this.freshness !== 'restart') return;
      await run.target.restart(() => run.pool.resetAll(), true);
      // One that has not come back is found dead by the next play.
      await signOfDeath(run, check, TIMEOUTS_AFTER_START);
    };
    await both(
      on(this.run),
      this.oracle.guard(() => on(this.oracle.run)),
    );
  }

  /** One request for each operation, with the values that the script has in these members, or in all. */
  meeting({ steps }: Script, members?: readonly string[]): ScriptStep[] {
    const leaves = steps.flatMap(({ request }) => leavesOf(request)).reverse();
    const used = leaves.filter(({ name }) => members?.includes(name) ?? true);
    const valuesOf = ({ name }: Leaf): unknown[] => used.filter((leaf) => leaf.name === name).map(({ value }) => value);
    return this.#samples.map((step) => withOthers(this.run.prepared, step, valuesOf));
  }

  /**
   * Sends each operation, on the names of the script and on new ones. An answer that rests on what the servers held before
   * the run then changes, and is not held against the target.
   */
  async stir(check: Check, testCase: TestCase, script: Script): Promise<void> {
    if (this.freshness === 'declared') return;
    const alone = this.#samples.map((step): Script => ({ steps: [step] }));
    const apart = alone.map((each) => renamed(this.run.prepared, each, textMembersOf(each)));
    // The script's own numbers may change nothing, as when it adds 0.
    const met = [undefined, textMembersOf(script)].map((members) => ({ steps: this.meeting(script, members) }));
    for (const each of [...met, ...apart.filter((one) => !alone.includes(one))]) await this.play(check, testCase, each);
  }

  get #samples(): ScriptStep[] {
    const { prepared, capabilities } = this.run;
    const offered = prepared.repeatable.filter((name) => capabilities.offers(name));
    return offered.map((name) => stepFor(prepared, name, prepared.sample(name)));
  }
}

/** Neither is left running when the other fails. */
async function both<T>(first: Promise<T>, second: Promise<T>): Promise<[T, T]> {
  await Promise.allSettled([first, second]);
  return Promise.all([first, second]);
}
