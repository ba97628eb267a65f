import type { Rule } from '../../checks/rule.js';
import type { Outcome, Sent } from '../../session/outcome.js';
import { RequestIds } from '../../session/request-ids.js';
import { type Arrow, remarked } from '../arrows.js';
import type { DryProtocol } from './opening.js';
import { rulesArrow } from './rules.js';

/** More would not be read. It also ends a check that loops. */
const MOST_ARROWS = 14;

export const BY_THE_ANSWER = "What follows depends on the server's answers.";

/** Unwinds the check's code. */
class Stopped extends Error {}

interface Line {
  readonly on: number | undefined;
  arrow: Arrow;
}

interface Awaited {
  readonly line: Line;
  readonly rules: Rule[];
  readonly onJudged: ((rules: readonly Rule[]) => void) | undefined;
}

/** What is known of an answer that no server gave. */
type Known = Partial<Record<keyof (Outcome & { kind: 'timeout' }), unknown>> & { readonly sent?: Sent | undefined };

/** One case of a check, played without a server. It ends where the check looks at something that only a server can give. */
export class DryCase {
  readonly ids: RequestIds;
  /** Why it ended early, as a sentence. */
  ending: string | undefined;
  /** The options that the check has read, and that have no default. */
  readonly unsetOptions = new Set<string>();
  readonly #lines: Line[] = [];
  readonly #awaited = new WeakMap<Outcome, Awaited>();
  #connections = 0;

  constructor(
    readonly dry: DryProtocol,
    /** What `peer.expect` blames. */
    readonly requirement: string,
  ) {
    const { prepared } = dry;
    this.ids = new RequestIds(prepared, (name) => prepared.sample(name ?? prepared.repeatable[0] ?? ''));
  }

  get arrows(): Arrow[] {
    const several = new Set(this.#lines.flatMap(({ on }) => on ?? [])).size > 1;
    return this.#lines.map(({ on, arrow }) => remarked(arrow, several && on !== undefined && `connection ${on}`));
  }

  nextConnection(): number {
    return ++this.#connections;
  }

  stop(ending: string): never {
    this.ending ??= ending;
    throw new Stopped();
  }

  draw(arrow: Arrow, on?: number): Line {
    if (this.ending !== undefined || this.#lines.length === MOST_ARROWS) this.stop('The case goes on.');
    const line = { on, arrow };
    this.#lines.push(line);
    return line;
  }

  /** An answer that the check may judge. Reading more of it than is `known` ends the play. */
  answer(line: Line, known: Known, onJudged?: Awaited['onJudged']): Outcome {
    const isKnown = (key: string | symbol): boolean => key in known || key === 'then' || known.kind === 'timeout';
    const guard = (key?: string | symbol): undefined => {
      if (key !== undefined && isKnown(key)) return;
      if (this.ending === undefined && this.#awaited.get(outcome)?.rules.length === 0)
        line.arrow = remarked(line.arrow, "the check's own code reads it");
      this.stop(BY_THE_ANSWER);
    };
    const outcome: Outcome = new Proxy(known, {
      get: (target, key) => guard(key) ?? Reflect.get(target, key),
      has: (target, key) => guard(key) ?? Reflect.has(target, key),
      getOwnPropertyDescriptor: (target, key) => guard(key) ?? Reflect.getOwnPropertyDescriptor(target, key),
      ownKeys: () => guard() ?? [],
    }) as Outcome;
    this.#awaited.set(outcome, { line, rules: [], onJudged });
    return outcome;
  }

  judge(outcome: Outcome, given: readonly Rule[] | undefined, as = outcome.sent?.options.as): void {
    const awaited = this.#awaited.get(outcome);
    if (!awaited || this.ending !== undefined) this.stop(BY_THE_ANSWER);
    const { sent } = outcome;
    const view = this.dry.prepared.in(sent?.state);
    const rules = given ?? view.rules(sent?.request, sent?.options.fault);
    if (rules.length === 0) return;
    awaited.onJudged?.(rules);
    awaited.rules.push(
      ...rules.map((each) => (as && view.isMust(each.requirement) ? { ...each, requirement: as } : each)),
    );
    awaited.line.arrow = rulesArrow(view, awaited.rules, sent?.request);
  }

  /** Values that replies would have given. Reading one that is not there ends the play. */
  captured(known: ReadonlyMap<string, unknown>): Map<string, unknown> {
    const values = new Map(known);
    const read = values.get.bind(values);
    return Object.assign(values, { get: (name: string) => (values.has(name) ? read(name) : this.stop(BY_THE_ANSWER)) });
  }
}
