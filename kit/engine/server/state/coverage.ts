import type { TransitionResult } from '../../../result/result.js';
import type { Machine, Transition } from '../../../spec/machine.js';

const keyOf = ({ from, operation, to }: Transition): string => `${from} ${operation} ${to}`;

/** Which transitions of the protocol's machine the server has been seen to take. */
export class Coverage {
  readonly #taken = new Set<string>();

  constructor(readonly machine: Machine | undefined) {}

  get transitions(): TransitionResult[] | undefined {
    return this.machine?.transitions.map((each) => ({ ...each, covered: this.#taken.has(keyOf(each)) }));
  }

  took(transition: Transition): void {
    this.#taken.add(keyOf(transition));
  }
}
