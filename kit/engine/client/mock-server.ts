import type { Socket } from 'node:net';
import type { Breach, ClientCheck, ClientEvent } from '../../checks/client/check.js';
import type { Material } from '../../checks/prepare.js';
import type { TraceEvent } from '../../result/result.js';
import { Trace } from '../../session/trace.js';
import { Tally } from './activity.js';
import { Answers } from './answers/answers.js';
import { MESSAGE_LIMIT, Visit } from './client-connection.js';
import type { Manner } from './delay-budget.js';

/** What all connections together may make the kit hold. */
const MOST_HELD_BYTES = 4 * MESSAGE_LIMIT;

export interface Sighting extends Breach {
  /** It was found in how a connection ended, which a client that has lost its way gets wrong too. */
  readonly atEnd: boolean;
  readonly conversation: TraceEvent[];
}

/** Hears of all that happens, as it happens. Connections count from 1. */
export type Onlooker = (connection: number, event: ClientEvent | 'open', broken?: [ClientCheck, Breach]) => void;

/** The server that the kit plays for one run of a client, and what its watchers have seen. */
export class Host {
  readonly visits = new Set<Visit>();
  readonly trace = new Trace();
  readonly answers: Answers;
  readonly tally: Tally;
  /** The first breach of each check. */
  readonly sightings = new Map<ClientCheck, Sighting>();
  /** How often each check was put to the test. */
  readonly met = new Map<ClientCheck, number>();
  readonly notes = new Set<string>();
  /** A fault of the kit or the suite, which ends the run without a verdict. */
  fault: { error: unknown } | undefined;

  /** Of the checks that object to one event, only the first is blamed. */
  readonly #checks: readonly ClientCheck[];

  /** All `checks` watch, selected or not, so that a selection moves no blame. */
  constructor(
    readonly material: Material,
    checks: readonly ClientCheck[],
    readonly manner: Manner,
    readonly onlooker?: Onlooker,
  ) {
    const own = material.suite.client?.checks ?? [];
    this.#checks = [...new Set([...checks.filter((check) => this.#isTrying(check)), ...own, ...checks])];
    this.answers = new Answers(material);
    this.tally = new Tally(material);
  }

  get busy(): boolean {
    return [...this.visits].some((visit) => visit.busy);
  }

  accept(socket: Socket): void {
    this.tally.connections++;
    this.tally.active();
    this.onlooker?.(this.tally.connections, 'open');
    this.guard(() => this.visits.add(new Visit(socket, this)));
    if (this.fault) socket.destroy();
  }

  /** Makes the watchers of the newest connection. */
  watch(): (event: ClientEvent) => void {
    const { connections } = this.tally;
    const watchers = this.#checks.flatMap((check) => (check.watch ? [[check, check.watch()] as const] : []));
    return (event) => {
      let broken: [ClientCheck, Breach] | undefined;
      for (const [check, watcher] of watchers) {
        const seen = watcher(event);
        if (seen === 'met') this.met.set(check, (this.met.get(check) ?? 0) + 1);
        else if (seen && (!seen.doubtful || this.#isTrying(check))) broken ??= [check, seen];
      }
      if (broken && !this.sightings.has(broken[0])) {
        this.sightings.set(broken[0], { ...broken[1], atEnd: event.kind === 'end', conversation: this.trace.render() });
      }
      this.onlooker?.(connections, event, broken);
    };
  }

  left(visit: Visit, readToTheEnd: boolean): void {
    if (!this.visits.delete(visit)) return;
    this.tally.readToTheEnd ||= readToTheEnd;
    this.tally.active();
  }

  /** Drops the connection that has just made the kit hold too much. */
  boundMemory(visit: Visit): void {
    const held = ({ session, socket }: Visit): number =>
      session.queue('client').length + (session.history('client')?.bytes ?? 0) + socket.writableLength;
    if (held(visit) < MOST_HELD_BYTES / 1024) return;
    if ([...this.visits].reduce((sum, each) => sum + held(each), 0) <= MOST_HELD_BYTES) return;
    visit.cut('the client made it hold too much at once');
  }

  /** Ends every connection. `silent`: the client has had its time to finish what it began. */
  end(how: 'silent' | 'cut'): void {
    for (const visit of this.visits) {
      this.guard(() => visit.part(how));
      visit.socket.destroy();
    }
    this.visits.clear();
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
    return behaviour !== undefined && behaviour === this.manner.behaviour && this.manner.mode === 'awkward';
  }
}
