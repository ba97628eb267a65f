import { valueAt } from '../../../base/index.js';
import type { PreparedProtocol } from '../../../checks/types.js';
import type { Outcome } from '../../../session/outcome.js';
import { idsIn } from '../../../spec/messages.js';
import { meets, sortOf } from '../cases/outcome.js';

/** The harmless request by which the kit sees that a server still serves, and how this server answers it. */
export class Probe {
  #operation: string;
  #isLearned = false;
  /** The signatures of what is wrong with the server's answer. */
  #flaws: readonly string[] = [];
  /** Set when the answer breaks a MUST: then it is known by its sort. */
  #wrongSort: string | undefined;
  #repeatsId = false;

  constructor(
    readonly prepared: PreparedProtocol,
    operation: string,
  ) {
    this.#operation = operation;
  }

  get operation(): string {
    return this.#operation;
  }

  get request(): unknown {
    return this.prepared.sample(this.#operation);
  }

  /** The server has answered a first request. */
  get isLearned(): boolean {
    return this.#isLearned;
  }

  /** The probe of a state, if it has one. */
  in(state: string | undefined): Probe | undefined {
    const view = this.prepared.in(state);
    const own = view.machine?.spec(state ?? '').probe;
    if (own === false) return undefined;
    if (view === this.prepared) return this;
    return view.once(`probe ${this.#operation}`, () => {
      if (own !== undefined) return new Probe(view, own);
      return view.repeatable.includes(this.#operation) && view.operationOf(this.request) === this.#operation
        ? this
        : undefined;
    });
  }

  /** Whether the plain answer has this defect too, so that it says nothing about how a request was delivered. */
  hasFlaw(signature: string): boolean {
    return this.#flaws.includes(signature);
  }

  /** Takes an operation that the server has answered rightly, or else the first it has answered. Returns which it is. */
  learn(operation: string, reply: Outcome | undefined): 'right' | 'wrong' {
    const broken = reply ? this.#broken(reply, reply.sent?.request) : [];
    const isRight = !broken.some((requirement) => this.prepared.isMust(requirement));
    if (isRight || !this.#isLearned) {
      const sort = reply && sortOf(reply, this.prepared);
      this.#operation = operation;
      this.#isLearned = true;
      this.#flaws = broken.map((requirement) => `${requirement} ${sort}`);
      this.#wrongSort = isRight ? undefined : sort;
      this.#repeatsId = reply !== undefined && this.#hasId(reply, reply.sent?.request);
    }
    return isRight ? 'right' : 'wrong';
  }

  isAnswer(outcome: Outcome, request: unknown): boolean {
    if (outcome.kind !== 'reply') return false;
    if (this.#repeatsId) return this.#hasId(outcome, request);
    if (this.#wrongSort !== undefined && sortOf(outcome, this.prepared) === this.#wrongSort) return true;
    return !this.#broken(outcome, request).some((requirement) => this.prepared.isMust(requirement));
  }

  #hasId(outcome: Outcome, request: unknown): boolean {
    const ids = this.prepared.idsOf(request);
    return (
      ids !== undefined && outcome.kind === 'reply' && idsIn(ids, outcome.value).includes(valueAt(request, ids.request))
    );
  }

  #broken(outcome: Outcome, request: unknown): string[] {
    const scope = this.prepared.scope(request);
    const broken = this.prepared.rules(request).filter((rule) => !meets(rule, outcome, scope));
    return broken.map(({ requirement }) => requirement);
  }
}
