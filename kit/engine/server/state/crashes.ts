import type { PreparedProtocol } from '../../../checks/types.js';
import { thrownIn } from '../../../transport/stack-trace.js';
import type { Attempt, Finding } from '../cases/attempt.js';
import { triggerOf } from '../cases/defect.js';

/** It died on a request, before any answer. So no earlier request that was answered can have met the same fault. */
function diedOnRequest({ log: { journal } }: Attempt): boolean {
  const last = journal.findLast(({ did }) => did !== 'step');
  return (
    last?.did === 'send' || (last?.did === 'get' && last.outcome.kind === 'closed' && last.outcome.sent !== undefined)
  );
}

/** The crashes that have happened again after a restart. A restart can take as long as a build, so each is proved once. */
export class Crashes {
  readonly #proven: Finding[] = [];
  readonly #killers = new Map<string, Finding>();

  constructor(readonly prepared: PreparedProtocol) {}

  /** By their bytes in hex, the requests that end the server as the first of a case. */
  get killers(): ReadonlyMap<string, Finding> {
    return this.#killers;
  }

  proved(finding: Finding): void {
    this.#proven.push(finding);
    const [first, ...others] = finding.attempt.log.journal.filter(({ did }) => did !== 'get' && did !== 'step');
    const isOneRequest = first?.did === 'send' && first.parts.length === 1 && others.length === 0;
    if (isOneRequest && first.sents[0]?.state === this.prepared.state)
      this.#killers.set(Buffer.concat(first.parts).toString('hex'), finding);
  }

  /** A proven crash with the same exception, or without a stack trace one with the same ending on the same sort of input. */
  like({ attempt, facts, output }: Finding): Finding | undefined {
    const nameIn = (text: string | undefined): string | undefined => thrownIn(text)?.name ?? thrownIn(text)?.place;
    const name = nameIn(output);
    return this.#proven.find((known) => {
      if (known.facts.actual !== facts.actual || nameIn(known.output) !== name) return false;
      const isSameSort = triggerOf(known.attempt, this.prepared) === triggerOf(attempt, this.prepared);
      return isSameSort || (name !== undefined && diedOnRequest(known.attempt) && diedOnRequest(attempt));
    });
  }
}
