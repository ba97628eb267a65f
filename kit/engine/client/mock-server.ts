import type { ClientCheck, ClientEvent } from '../../checks/client/check.js';
import type { PreparedProtocol } from '../../checks/types.js';
import { Trace } from '../../session/trace.js';
import type { TlsOptions } from '../../transport/credentials.js';
import type { Stream } from '../../transport/stream.js';
import { ClientActivity } from './activity.js';
import { Answers } from './answers/answers.js';
import { CLIENT_MESSAGE_LIMIT, ClientConnection, type ServerState } from './client-connection.js';
import { DelayBudget, type Scenario } from './delay-budget.js';
import { type Broken, Sightings, type Watch } from './sightings.js';

/** What all connections together may make the kit hold. */
const MOST_HELD_BYTES = 4 * CLIENT_MESSAGE_LIMIT;

/** Hears of all that happens, as it happens. Connections count from 1. */
export type ClientEventListener = (connection: number, event: ClientEvent | 'open', broken?: Broken) => void;

export interface MockSetup {
  readonly prepared: PreparedProtocol;
  /** All of them watch, selected or not, so that a selection moves no blame. */
  readonly checks: readonly ClientCheck[];
  readonly options: TlsOptions;
}

/** The server that the kit plays for one run of a client, and what its watchers have seen. */
export class MockServer implements ServerState {
  readonly prepared: PreparedProtocol;
  readonly hasCertificate: boolean;
  readonly connections = new Set<ClientConnection>();
  readonly trace: Trace;
  readonly answers: Answers;
  readonly activity: ClientActivity;
  readonly delays: DelayBudget;
  readonly sightings: Sightings;
  readonly notes = new Set<string>();
  /** What was first done to the client, for the report. Undefined while the behaviour has had no occasion. */
  shown: string | undefined;
  /** Why the kit itself let the client down, if it did. How the client then fares is not held against it. */
  hindrance: string | undefined;
  /** A fault of the kit or the suite, which ends the run without a verdict. */
  fault: { error: unknown } | undefined;

  constructor(
    { prepared, checks, options }: MockSetup,
    readonly scenario: Scenario,
    readonly onEvent?: ClientEventListener,
  ) {
    this.prepared = prepared;
    this.hasCertificate = options.tlsCert !== undefined;
    const own = prepared.suite.client?.checks ?? [];
    const tried = checks.find(
      ({ behaviour }) => scenario.mode === 'awkward' && behaviour && behaviour === scenario.behaviour,
    );
    this.trace = new Trace(prepared.wire);
    this.sightings = new Sightings([...new Set([...(tried ? [tried] : []), ...own, ...checks])], tried, this.trace);
    this.answers = new Answers(prepared);
    this.activity = new ClientActivity(prepared);
    this.delays = new DelayBudget(scenario.mode);
  }

  get busy(): boolean {
    return [...this.connections].some((connection) => connection.busy);
  }

  /** Some connection is in the middle of a message. */
  get midMessage(): boolean {
    return [...this.connections].some((connection) => connection.midMessage);
  }

  accept(stream: Stream): void {
    this.activity.connections++;
    this.activity.active();
    this.onEvent?.(this.activity.connections, 'open');
    this.guard(() => this.connections.add(new ClientConnection(stream, this)));
    if (this.fault) stream.destroy();
  }

  watch(): Watch {
    const { connections } = this.activity;
    const watch = this.sightings.watch();
    return (event, flaws) => {
      const broken = watch(event, flaws);
      this.onEvent?.(connections, event, broken);
      return broken;
    };
  }

  hindered(why: string): void {
    this.hindrance ??= why;
    this.notes.add(why);
    this.sightings.missed(why);
  }

  broadcast(message: unknown): void {
    for (const connection of this.connections) connection.push(message);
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
    this.hindered('The kit closed a connection, because the client made it hold too much at once.');
    connection.cut();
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
}
