import { valueAt } from '../../../base/pointer.js';
import { replyIds } from '../../../checks/declared-rules.js';
import type { Outcome } from '../../../checks/peer.js';
import type { Material } from '../../../checks/prepare.js';
import { sortOf } from '../cases/outcome.js';
import { meets } from '../conversation/judge.js';

/** The harmless request by which the kit sees that a server still serves, and how this server answers it. */
export class Probe {
  /** The signatures of what is wrong with the server's answer. They say nothing about how a request was delivered. */
  readonly flaws = new Set<string>();
  readonly request: unknown;
  /** Set when the answer breaks a MUST: then it is known by its sort. */
  #wrongSort: string | undefined;
  #repeatsId = false;

  constructor(
    readonly material: Material,
    readonly operation: string,
  ) {
    this.request = material.sample(operation);
  }

  get isAnsweredRight(): boolean {
    return this.#wrongSort === undefined;
  }

  /** Takes note of the server's reply to the request, sent plainly. */
  learn(reply: Outcome): void {
    const sort = sortOf(reply, this.material);
    for (const requirement of this.#broken(reply, reply.sent?.request)) {
      this.flaws.add(`${requirement} ${sort}`);
      if (this.#isMust(requirement)) this.#wrongSort = sort;
    }
    this.#repeatsId = this.#hasId(reply, reply.sent?.request);
  }

  isAnswer(outcome: Outcome, request: unknown): boolean {
    if (outcome.kind !== 'reply') return false;
    if (this.#repeatsId) return this.#hasId(outcome, request);
    if (!this.isAnsweredRight && sortOf(outcome, this.material) === this.#wrongSort) return true;
    return !this.#broken(outcome, request).some((requirement) => this.#isMust(requirement));
  }

  #hasId(outcome: Outcome, request: unknown): boolean {
    const { manifest } = this.material;
    if (!manifest.ids || outcome.kind !== 'reply') return false;
    return replyIds(manifest, outcome.value).includes(valueAt(request, manifest.ids.request));
  }

  #broken(outcome: Outcome, request: unknown): string[] {
    const scope = { schemas: this.material.protocol.schemas, request };
    const broken = this.material.rules(request).filter((rule) => !meets(rule, outcome, scope));
    return broken.map(({ requirement }) => requirement);
  }

  #isMust(requirement: string): boolean {
    return this.material.protocol.requirements.get(requirement)?.level !== 'SHOULD';
  }
}
