import type { Breach, ClientCheck, ClientEvent } from '../../checks/client/check.js';
import type { PreparedProtocol } from '../../checks/types.js';
import { Trace, type TraceEvent } from '../../session/trace.js';
import type { Stream } from '../../transport/stream.js';
import { ClientActivity } from './activity.js';
import { Answers } from './answers/answers.js';
import { CLIENT_MESSAGE_LIMIT, ClientConnection, type ServerState } from './client-connection.js';
import { DelayBudget, type Scenario } from './delay-budget.js';

/** What all connections together may make the kit hold. */
const MOST_HELD_BYTES = 4 * CLIENT_MESSAGE_LIMIT;

export interface SeenBreach extends Breach {
  /** It was found in how a connection ended, which a client that has lost its way gets wrong too. */
  readonly atEnd: boolean;
  readonly conversation: TraceEvent[];
}

type Broken = [ClientCheck, Breach];

/** Hears of all that happens, as it happens. Connections count from 1. */
export type ClientEventListener = (connection: number, event: ClientEvent | 'open', broken?: Broken) => void;

/** The server that the kit plays for one run of a client, and what its watchers have seen. */
export class MockServer implements ServerState {
  readonly connections = new Set<ClientConnection>();
  readonly trace = new Trace();
  readonly answers: Answers;
  readonly activity: ClientActivity;
  readonly delays: DelayBudget;
  /** The first breach of each check. */
  readonly breaches = new Map<ClientCheck, SeenBreach>();
  /** How often each check was put to the test. */
  readonly met = new Map<ClientCheck, number>();
  readonly notes = new Set<string>();
  /** What was first done to the client, for the report. Undefined while the behaviour has had no occasion. */
  shown: string | undefined;
  /** A fault of the kit or the suite, which ends the run without a verdict. */
  fault: { error: unknown } | undefined;

  /** Of the checks that object to one event, only the first is blamed. */
  readonly #checks: readonly ClientCheck[];

  /** All `checks` watch, selected or not, so that a selection moves no blame. */
  constructor(
    readonly prepared: PreparedProtocol,
    checks: readonly ClientCheck[],
    readonly scenario: Scenario,
    readonly onEvent?: ClientEventListener,
  ) {
    const own = prepared.suite.client?.checks ?? [];
    this.#checks = [...new Set([...checks.filter((check) => this.#isTrying(check)), ...own, ...checks])];
    this.answers = new Answers(prepared);
    this.activity = new ClientActivity(prepared);
    this.delays = new DelayBudget(scenario.mode);
  }

  get busy(): boolean {
    return [...this.connections].some((connection) => connection.busy);
  }

  accept(stream: Stream): void {
    this.activity.connections++;
    this.activity.active();
    this.onEvent?.(this.activity.connections, 'open');
    this.guard(() => this.connections.add(new ClientConnection(stream, this)));
    if (this.fault) stream.destroy();
  }

  watch(): (event: ClientEvent) => void {
    const { connections } = this.activity;
    const watchers = this.#checks.flatMap((check) => (check.watch ? [[check, check.watch()] as const] : []));
    return (event) => {
      let broken: Broken | undefined;
      for (const [check, watcher] of watchers) {
        const seen = watcher(event);
        if (seen === 'met') this.met.set(check, (this.met.get(check) ?? 0) + 1);
        else if (seen && (!seen.doubtful || this.#isTrying(check))) broken ??= [check, seen];
      }
      if (broken && !this.breaches.has(broken[0])) {
        this.breaches.set(broken[0], { ...broken[1], atEnd: event.kind === 'end', conversation: this.trace.render() });
      }
      this.onEvent?.(connections, event, broken);
    };
  }

  broadcast(message: unknown): void {
    for (const connection of this.connections) connection.send({ messages: [message] });
  }

  applied(how: string): void {
    this.shown ??= how;
  }

  left(connection: ClientConnection, readToTheEnd: boolean): void {
    if (!this.connections.delete(connection)) return;
    this.activity.readToTheEnd ||= readToTheEnd;
    this.activity.active();
  }

  boundMemory(connection: ClientConnection): void {
    if (connection.heldBytes < MOST_HELD_BYTES / 1024) return;
    if ([...this.connections].reduce((sum, each) => sum + each.heldBytes, 0) <= MOST_HELD_BYTES) return;
    connection.cut('the client made it hold too much at once');
  }

  /** Ends every connection. `silent`: the client has had its time to finish what it began. */
  end(how: 'silent' | 'cut'): void {
    for (const connection of this.connections) {
      this.guard(() => connection.part(how));
      connection.destroy();
    }
    this.connections.clear();
  }

  guard(act: () => unknown): void {
    try {
      act();
    } catch (error) {
      this.fail(error);
    }
  }

  fail(error: unknown): void {
    this.fault ??= { error };
  }

  #isTrying({ behaviour }: ClientCheck): boolean {
    return behaviour !== undefined && behaviour === this.scenario.behaviour && this.scenario.mode === 'awkward';
  }
}
