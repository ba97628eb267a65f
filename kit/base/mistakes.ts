import { UsageError } from './errors.js';
import { count } from './show.js';

/** More would scroll the first off the screen. */
const MOST_SHOWN = 50;

class SeveralMistakes extends UsageError {
  constructor(readonly all: readonly string[]) {
    const shown = all.length > MOST_SHOWN ? `, of which these are the first ${MOST_SHOWN}` : '';
    super([...all.slice(0, MOST_SHOWN), `${count(all.length, 'mistake')}${shown}.`].join('\n'));
  }
}

/** The message of each mistake that an error stands for. */
export const mistakesIn = (error: UsageError): readonly string[] =>
  error instanceof SeveralMistakes ? error.all : [error.message];

/** Gathers the `UsageError`s of steps that do not depend on each other, so that the user hears of all in one run. */
export class Mistakes {
  readonly #messages = new Set<string>();

  get isEmpty(): boolean {
    return this.#messages.size === 0;
  }

  /** Any other error goes on. */
  add(error: unknown): undefined {
    if (!(error instanceof UsageError)) throw error;
    for (const message of mistakesIn(error)) this.#messages.add(message);
  }

  /** What the step gives, or undefined if it finds a mistake. */
  attempt<T>(step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      return this.add(error);
    }
  }

  awaiting<T>(step: Promise<T>): Promise<T | undefined> {
    return step.catch((error: unknown) => this.add(error));
  }

  /** Throws one `UsageError` with all of them, if there are any. */
  settle(): void {
    if (!this.isEmpty) throw this.asError();
  }

  asError(): UsageError {
    const all = [...this.#messages];
    return all.length === 1 ? new UsageError(all[0]) : new SeveralMistakes(all);
  }
}

/** Checks every item, and then throws one `UsageError` for all that were wrong. */
export function checkEach<Item>(items: Iterable<Item>, check: (item: Item) => unknown): void {
  const mistakes = new Mistakes();
  for (const item of items) mistakes.attempt(() => check(item));
  mistakes.settle();
}

export const checkAll = (...checks: (() => unknown)[]): void => checkEach(checks, (check) => check());
