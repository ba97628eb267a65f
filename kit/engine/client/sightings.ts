import type { Breach, ClientCheck, ClientEvent } from '../../checks/client/check.js';
import { cannotBeJudged } from '../../result/unjudged.js';
import type { Trace, TraceEvent } from '../../session/trace.js';

/** Of one check. A client that sends noise could have any number. */
export const MOST_DEFECTS = 10;
export const TOO_MANY_DEFECTS = `It has more than ${MOST_DEFECTS} defects, and the rest are left out.`;

export interface SeenBreach extends Breach {
  readonly defect: string;
  /** It was found in how a connection ended, which a client that has lost its way gets wrong too. */
  readonly atEnd: boolean;
  readonly conversation: TraceEvent[];
}

export type Broken = [ClientCheck, Breach];

/** Hears one connection's events. `flaws` is what no schema accepts about a message, without its values. */
export type Watch = (event: ClientEvent, flaws?: string) => Broken | undefined;

/** What the watchers have seen in one run of a client. */
export class Sightings {
  /** The checks that were put to the test. */
  readonly met = new Set<ClientCheck>();
  readonly #breaches = new Map<ClientCheck, Map<string, SeenBreach>>();
  readonly #unjudged = new Map<ClientCheck, string>();

  /** Of the `checks` that object to one event, only the first is blamed. `tried`: the one whose behaviour the run has. */
  constructor(
    readonly checks: readonly ClientCheck[],
    readonly tried: ClientCheck | undefined,
    readonly trace: Trace,
  ) {}

  /** The first breach of each defect. */
  breachesOf(check: ClientCheck): SeenBreach[] {
    return [...(this.#breaches.get(check)?.values() ?? [])];
  }

  /** Why the check did not get to judge all that the client sent. */
  unjudgedBy(check: ClientCheck): string | undefined {
    return this.#unjudged.get(check);
  }

  missed(why: string, checks = this.checks): void {
    for (const check of checks) if (!this.#unjudged.has(check)) this.#unjudged.set(check, why);
  }

  /** Makes the watchers of a new connection. */
  watch(): Watch {
    const watchers = this.checks.flatMap((check) => (check.watch ? [[check, check.watch()] as const] : []));
    return (event, flaws) => {
      const objections: Broken[] = [];
      for (const [check, watcher] of watchers) {
        const seen = watcher(event);
        if (seen === 'met') this.met.add(check);
        else if (typeof seen === 'object' && (!seen.doubtful || check === this.tried)) objections.push([check, seen]);
      }
      const [broken] = objections;
      if (!broken) return undefined;
      const [{ requirement }] = broken;
      const hindered = event.kind === 'unreadable' ? this.checks : objections.map(([check]) => check);
      const others = hindered.filter((check) => check.requirement !== requirement);
      this.missed(cannotBeJudged(requirement), others);
      this.#keep(broken, event, flaws);
      return broken;
    };
  }

  #keep([check, breach]: Broken, event: ClientEvent, flaws: string | undefined): void {
    const known = this.#breaches.get(check) ?? new Map<string, SeenBreach>();
    const defect = breach.defect ?? `${flaws ?? placeOf(event)}: expected ${withoutValues(breach.expected)}`;
    if (known.has(defect)) return;
    if (known.size < MOST_DEFECTS) {
      const seen = { ...breach, defect, atEnd: event.kind === 'end', conversation: this.trace.render() };
      this.#breaches.set(check, known.set(defect, seen));
    } else this.missed(TOO_MANY_DEFECTS, [check]);
  }
}

function placeOf(event: ClientEvent): string {
  if (event.kind === 'message') return event.operation ?? 'a message';
  if (event.kind === 'unreadable') return withoutValues(event.reason.split(': ')[0] ?? '');
  return event.kind === 'sent' ? 'an answer' : 'the end of a connection';
}

/** What is left of a sentence when the client sends other values. */
const withoutValues = (text: string): string =>
  text.replace(/[{[].*[}\]]|"(?:\\.|[^"\\])*"|(?<![\w-])-?\d[\w.,]*/gs, '…');
