import type { StateSpec, TransitionRule, WrongStateRule } from '../../generated/kit/manifest.js';
import { sameValue } from '../base/index.js';
import type { Manifest } from './types.js';

/** One arrow of a machine. */
export interface Transition {
  readonly from: string;
  readonly operation: string;
  /** Absent where the connection closes. */
  readonly to?: string;
}

/** A manifest's states, and how its operations lead from one to another. It knows nothing of messages. */
export class Machine {
  readonly states: readonly string[];
  readonly initial: string;

  constructor(readonly manifest: Manifest) {
    this.states = Object.keys(manifest.states ?? {});
    this.initial = this.states[0] ?? '';
  }

  static of(manifest: Manifest): Machine | undefined {
    return manifest.states && new Machine(manifest);
  }

  /** One for each state, operation that it allows, and state that this can lead to. */
  get transitions(): Transition[] {
    return this.states.flatMap((from) =>
      this.allowedIn(from).flatMap((operation): Transition[] =>
        this.manifest.operations[operation]?.closes
          ? [{ from, operation }]
          : this.destinations(from, operation).map((to) => ({ from, operation, to })),
      ),
    );
  }

  spec(state: string): StateSpec {
    return this.manifest.states?.[state] ?? {};
  }

  allows(state: string, operation: string): boolean {
    return this.manifest.operations[operation]?.in?.includes(state) ?? this.spec(state).wire?.client === undefined;
  }

  allowedIn(state: string): string[] {
    return Object.keys(this.manifest.operations).filter((operation) => this.allows(state, operation));
  }

  /** Whether a client writes alike in both states, so that a request of one can be tried in the other. */
  sharesWire(left: string, right: string): boolean {
    return JSON.stringify(this.spec(left).wire?.client) === JSON.stringify(this.spec(right).wire?.client);
  }

  /** The rules of the operation's `to` that apply in the state. */
  rulesOut(state: string, operation: string): TransitionRule[] {
    const { to = [] } = this.manifest.operations[operation] ?? {};
    return typeof to === 'string' ? [{ state: to }] : to.filter((rule) => rule.in?.includes(state) ?? true);
  }

  /** Where an operation that the state allows can lead. A refusal that changes nothing does not count. */
  destinations(state: string, operation: string): string[] {
    const rules = this.rulesOut(state, operation);
    const last = rules.findIndex((rule) => rule.if === undefined && takesAnySuccess(rule));
    const listed = rules.filter((rule, at) => last < 0 || at <= last || rule.reply !== undefined);
    return [...new Set([...listed.map((rule) => rule.state), ...(last < 0 ? [state] : [])])];
  }

  /** Whether a server that serves the operation may then be in another state. One that is not allowed may have any effect. */
  mayMove(state: string, operation: string): boolean {
    const { to, startsTls } = this.manifest.operations[operation] ?? {};
    if (startsTls) return true;
    if (!this.allows(state, operation)) return to !== undefined;
    return this.destinations(state, operation).some((each) => each !== state);
  }

  /** What the manifest says of an operation in a state that does not allow it. */
  wrongStateRule(state: string, operation: string): WrongStateRule | undefined {
    const { elsewhere = [] } = this.manifest.operations[operation] ?? {};
    return elsewhere.find((rule) => rule.in?.includes(state) ?? true) ?? this.spec(state).otherwise;
  }

  /** The rules that a client can count on: those that ask for no particular reply, if there are any. */
  usualRulesOut(state: string, operation: string): TransitionRule[] {
    const rules = this.rulesOut(state, operation);
    const usual = rules.filter(takesAnySuccess);
    return usual.length > 0 ? usual : rules.slice(0, 1);
  }

  /** The fewest transitions to each state that the kit's own requests lead to, the nearest first. */
  routesFrom(start: string, maySend: (operation: string) => boolean): Map<string, Transition[]> {
    const routes = new Map<string, Transition[]>([[start, []]]);
    // A map visits what is added while it is walked, which makes this a breadth-first search.
    for (const [from, route] of routes) {
      for (const operation of this.allowedIn(from)) {
        const { generate, closes } = this.manifest.operations[operation] ?? {};
        if (generate === false || closes || !maySend(operation)) continue;
        for (const { state: to } of this.usualRulesOut(from, operation)) {
          if (!routes.has(to)) routes.set(to, [...route, { from, operation, to }]);
        }
      }
    }
    return routes;
  }
}

const takesAnySuccess = ({ reply }: TransitionRule): boolean => reply === undefined || sameValue(reply, { $any: true });
