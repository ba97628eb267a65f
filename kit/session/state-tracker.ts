import type { ConfiguredProtocol } from '../spec/configured-protocol.js';
import type { Transition } from '../spec/machine.js';
import type { Fault } from '../spec/messages.js';

/** A request as a server reads it. With a fault, it is what the request was meant to be. */
export interface Tracked {
  readonly request: unknown;
  readonly fault?: Fault | undefined;
}

interface Turn extends Tracked {
  /** Whatever names the request when its reply comes. */
  readonly key: object;
  reply?: unknown;
  isAwaited: boolean;
  /** The state after it, if all goes well. */
  hopedFor: string;
}

/** Follows one connection through a protocol's states, by the requests on it and their replies. */
export class StateTracker {
  /** The requests from the first on that is unanswered and may change the state. */
  readonly #turns: Turn[] = [];
  /** States that it has left with no reply, whose pushes may still be on their way. */
  readonly #justLeft = new Set<string>();
  #settled: string;
  #hasDoubt = false;
  #moves = 0;

  constructor(
    readonly protocol: ConfiguredProtocol,
    initial: string,
    readonly onTransition: (taken: Transition) => void,
  ) {
    this.#settled = initial;
  }

  /** The state in which the server will read the next request, if those before it succeed. */
  get state(): string {
    return this.#turns.at(-1)?.hopedFor ?? this.#settled;
  }

  /** The state in which it writes the next reply. */
  get settled(): string {
    return this.#settled;
  }

  /** False while a request that may change the state is unanswered, and for good once a bad one has been served. */
  get isSure(): boolean {
    return !this.#hasDoubt && this.#turns.length === 0;
  }

  /** How many transitions have been taken that a rule of the manifest names. */
  get moves(): number {
    return this.#moves;
  }

  /** The states from which the next push may come. */
  get possible(): string[] {
    return [this.#settled, ...this.#justLeft, ...this.#turns.map(({ hopedFor }) => hopedFor)];
  }

  doubt(): void {
    this.#hasDoubt = true;
  }

  sent(key: object, { request, fault }: Tracked): void {
    const view = this.protocol.in(this.state);
    const operation = fault ? fault.operation : view.operationOf(request);
    const isAwaited = fault !== undefined || view.getsReply(request);
    const mayMove = operation !== undefined && view.mayMove(operation);
    if (isAwaited && !mayMove && this.#turns.length === 0) return;
    this.#turns.push({ key, request, fault, isAwaited, hopedFor: this.#hope(this.state, { request, fault }) });
    this.#settle();
  }

  answered(key: object, tracked: Tracked, reply: unknown): void {
    this.#justLeft.clear();
    const turn = this.#turns.find((each) => each.key === key);
    if (turn) Object.assign(turn, { reply, isAwaited: false });
    else this.#take(tracked, reply);
    this.#settle();
  }

  #hope(state: string, { request, fault }: Tracked): string {
    return fault ? state : (this.protocol.in(state).stateAfter(request) ?? state);
  }

  #settle(): void {
    for (let [turn] = this.#turns; turn && !turn.isAwaited; [turn] = this.#turns) {
      this.#turns.shift();
      if (turn.reply === undefined) this.#justLeft.add(this.#settled);
      this.#take(turn, turn.reply);
      if (this.#settled === turn.hopedFor) continue;
      let state = this.#settled;
      for (const later of this.#turns) state = later.hopedFor = this.#hope(state, later);
    }
  }

  #take({ request, fault }: Tracked, reply: unknown): void {
    const from = this.#settled;
    const view = this.protocol.in(from);
    const operation = fault ? fault.operation : view.operationOf(request);
    const isRefused = reply !== undefined && view.isError(reply);
    if (operation === undefined) {
      this.#hasDoubt ||= !isRefused && view.manifest.error !== undefined;
      return;
    }
    const isServed = reply === undefined || view.isSuccess(operation, request, reply);
    if (fault || !view.allows(operation)) {
      if (view.mayMove(operation) && (fault ? !isRefused : isServed)) this.#guess(operation);
      return;
    }
    const rule = view.ruleOut(request, reply, operation);
    if (!rule && !isServed) {
      this.#hasDoubt ||= !isRefused && view.mayMove(operation);
      return;
    }
    this.#settled = rule?.state ?? from;
    if (rule || view.mayMove(operation)) this.#moves++;
    const to = view.operation(operation).closes ? undefined : this.#settled;
    if (!this.#hasDoubt) this.onTransition({ from, operation, to });
  }

  /** A server has served what it need not have. Most likely it went where that leads, and the wire has to follow. */
  #guess(operation: string): void {
    const { to } = this.protocol.operation(operation);
    this.#hasDoubt = true;
    if (typeof to === 'string') this.#settled = to;
  }
}
