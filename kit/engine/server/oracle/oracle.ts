import { UsageError } from '../../../base/index.js';
import type { Check } from '../../../checks/types.js';
import { DialError } from '../../../transport/dial.js';
import { explain } from '../../explain.js';
import { inputOf } from '../blame/failure.js';
import type { Attempt } from '../cases/attempt.js';
import { signOfDeath } from '../conversation/play-case.js';
import { askForFeatures } from '../features.js';
import { firstContact } from '../first-contact.js';
import type { RunContext } from '../state/context.js';

const FIRST_REQUESTS = '(the requests that find out what it offers)';

/** The server that is taken to be right. It has a context of its own, and any trouble with it leaves no verdict. */
export class Oracle {
  #lastPlayed: Attempt | undefined;

  constructor(readonly run: RunContext) {}

  /** It gets the same first requests as the target, so that both are in the same state afterwards. */
  async meet(checks: readonly Check[], start: () => Promise<void>): Promise<void> {
    await this.guard(async () => {
      await start();
      const unanswered = await firstContact(this.run);
      if (unanswered) throw new UsageError(`It gave no usable answer to a first request: ${unanswered.facts.actual}`);
      await askForFeatures(this.run, checks);
    });
  }

  /** Says whose trouble it is, since the engine's own messages speak of "the server". */
  async guard<T>(act: () => Promise<T>): Promise<T> {
    const { settings, target } = this.run;
    try {
      return await act();
    } catch (error) {
      if (settings.signal?.aborted || !(error instanceof UsageError || error instanceof DialError)) throw error;
      throw troubleWithOracle(explain(error, settings, target.label));
    }
  }

  /** Throws if the oracle has not survived the attempt, or was found dead by it. */
  async assertAlive(attempt: Attempt): Promise<void> {
    const { violation, check, log } = attempt;
    if (log.journal.some(({ did }) => did === 'send')) this.#lastPlayed = attempt;
    const sign = violation?.facts.down ? violation : violation && (await signOfDeath(this.run, check));
    if (!sign) return;
    const input = this.#lastPlayed ? inputOf(this.#lastPlayed, this.run.prepared) : FIRST_REQUESTS;
    const { ending, output } = await this.run.target.processState();
    const tail = output ? `\nIts output ends:\n${output}` : '';
    throw troubleWithOracle(
      `It stopped serving: ${ending ? `its process ${ending}` : sign.facts.actual}. It was last sent:\n${input}${tail}`,
    );
  }
}

export function troubleWithOracle(cause: string): UsageError {
  return new UsageError(
    `There is no verdict without the oracle. ${cause.replace(/--start(?![-\w])/g, '--oracle-start')}`,
  );
}
