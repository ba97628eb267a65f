import { count, getOrAdd, identity, sameValue, valueAt } from '../../../base/index.js';
import { type Leeway, replacing, type ScriptStep, UNIQUE_MARK } from '../../../checks/oracle/script.js';
import type { Rule } from '../../../checks/rule.js';
import type { PreparedProtocol } from '../../../checks/types.js';
import type { OperationResult } from '../../../result/result.js';
import type { Outcome } from '../../../session/outcome.js';
import { matches } from '../../../spec/pattern/index.js';
import { meets } from '../cases/outcome.js';
import { differenceOf, noiseBetween, placeOf } from './leeway.js';
import type { Trial } from './pair.js';
import { showMessage, showOutcome } from './show.js';

export interface Difference {
  readonly trial: Trial;
  /** The index of the step. */
  readonly at: number;
  readonly operation: string;
  readonly path: readonly (string | number)[];
  /** Names it, whatever the seed. */
  readonly name: string;
  /** The leeway that the step's answer has. */
  readonly leeway: readonly Leeway[];
}

/** Leeway for the answers to one operation. */
export type Noise = Leeway & { readonly operations: [string] };

const MOST_NAMED = 8;

/** An answer as it is compared: a reply's value with the play's own text taken out again, or else its kind. */
export function comparable(outcome: Outcome | undefined, { unique }: Trial): unknown {
  return outcome?.kind === 'reply' ? replacing(outcome.value, unique, UNIQUE_MARK) : outcome && `(${outcome.kind})`;
}

/** Compares the answers of two servers, and keeps what it learns of them and of each operation. */
export class Comparison {
  readonly #operations = new Map<string, OperationResult>();
  #noise: Noise[] = [];
  /** How often the oracle has failed to repeat itself, by operation and place. */
  readonly #noisy = new Map<string, number>();
  /** By requirement, the first answer of the oracle that breaks it. */
  readonly #oracleBreaks = new Map<string, string>();
  /** By operation, the steps' own rules that the oracle has broken. They may be due in a later step that has none. */
  readonly #unheeded = new Map<string, Map<string, Rule>>();
  /** The operations that both have served, so that a later refusal cannot mean that one lacks them. */
  readonly #served = new Set<string>();
  readonly #declared: readonly Leeway[];
  #unconfirmed = 0;

  constructor(
    readonly prepared: PreparedProtocol,
    /** Whether each play that finds noise begins from a fresh state. */
    readonly isFresh: boolean,
  ) {
    this.#declared = [...(prepared.manifest.leeway ?? []), ...(prepared.suite.oracle?.leeway ?? [])];
  }

  resultOf(name: string): OperationResult {
    return getOrAdd(this.#operations, name, (): OperationResult => ({ name, status: 'not-compared', requests: 0 }));
  }

  isLacking(operation: string): boolean {
    return this.resultOf(operation).status === 'not-offered' || this.resultOf(operation).reason !== undefined;
  }

  differs(operation: string): boolean {
    return this.resultOf(operation).status === 'different';
  }

  /** The first difference that can be held against the target. `own` is the operation that the script is about. */
  differenceIn(trial: Trial, own: string | undefined, noise: readonly Noise[] = []): Difference | undefined {
    for (const [at, step] of trial.script.steps.entries()) {
      const [oracle, target] = [trial.oracle.answers[at], trial.target.answers[at]];
      if (!oracle || !target) continue;
      if (this.#findsLacking(step, oracle, target)) return undefined;
      const { operation } = step;
      const isSame = oracle.kind === 'reply' && target.kind === 'reply' && oracle.bytes.equals(target.bytes);
      const leeway = isSame ? [] : this.#leewayFor(operation, oracle, noise);
      const path = isSame ? undefined : differenceOf(comparable(oracle, trial), comparable(target, trial), leeway);
      const isExcused = this.#breaksSpec(step, oracle, target);
      if (path && (isExcused || (operation !== own && this.differs(operation)))) return undefined;
      if (path) return { trial, at, operation, path, leeway, name: nameOf(step, oracle, target, placeOf(path)) };
      if (!this.isFresh) this.#doubtNoise(operation, comparable(oracle, trial), comparable(target, trial));
      const result = this.resultOf(operation);
      result.requests++;
      if (result.status === 'not-compared' && !this.isLacking(operation)) result.status = 'same';
    }
    return undefined;
  }

  /** Where the oracle has answered two plays of one script differently. */
  noiseIn(first: Trial, second: Trial, noise: readonly Noise[]): Noise[] {
    return first.script.steps.flatMap(({ operation }, at) => {
      const [one, other] = [first.oracle.answers[at], second.oracle.answers[at]];
      if (!one || !other) return [];
      const found = noiseBetween(
        comparable(one, first),
        comparable(other, second),
        this.#leewayFor(operation, one, noise),
      );
      return found.map((each): Noise => ({ ...each, operations: [operation] }));
    });
  }

  /** From `sightings` on, the noise is allowed in every script, and need not be found again. */
  foundNoise(noise: readonly Noise[], sightings: number): void {
    for (const [name, each] of new Map(noise.map((one) => [noiseName(one.operations[0], one.at), one]))) {
      this.#noisy.set(name, (this.#noisy.get(name) ?? 0) + 1);
      const isKnown = this.#noise.some((known) => identity(known) === identity(each));
      // A newer rule for a place has been found in spite of the older, and goes first.
      if ((this.#noisy.get(name) ?? 0) >= sightings && !isKnown) this.#noise.unshift(each);
    }
  }

  /** Whether the oracle has ever failed to repeat itself at that place. */
  isDoubtful({ operation, path }: Difference): boolean {
    return this.#noisy.has(noiseName(operation, placeOf(path)));
  }

  foundUnconfirmed(): void {
    this.#unconfirmed++;
  }

  notes(): string[] {
    const noisy = [...this.#noisy.keys()];
    const named = [
      ...noisy.slice(0, MOST_NAMED),
      ...(noisy.length > MOST_NAMED ? [`${noisy.length - MOST_NAMED} more`] : []),
    ];
    const advice =
      ' If some of that is only the state that earlier requests have left, give the manifest a "reset", or use --start and --oracle-start.';
    return [
      ...[...this.#oracleBreaks].map(
        ([id, how]) => `The oracle breaks ${id}: ${how}. The target is not held to such answers.`,
      ),
      noisy.length > 0 &&
        `Noise, which the oracle does not repeat, was compared by type: ${named.join(', ')}.${this.isFresh ? '' : advice}`,
      this.#unconfirmed > 0 &&
        `${count(this.#unconfirmed, 'difference')} did not repeat from a fresh state, and so did not count.`,
    ].filter((note) => typeof note === 'string');
  }

  /** What passes for noise on a used server may be its state. Two servers agree on that now and then, and never on a token. */
  #doubtNoise(operation: string, oracle: unknown, target: unknown): void {
    const agreeAt = ({ at }: Noise): boolean =>
      valueAt(oracle, at) !== undefined && sameValue(valueAt(oracle, at), valueAt(target, at));
    this.#noise = this.#noise.filter((each) => each.operations[0] !== operation || !agreeAt(each));
  }

  #leewayFor(operation: string, oracle: Outcome, noise: readonly Noise[]): Leeway[] {
    const applies = ({ operations, when }: Leeway): boolean =>
      (operations?.includes(operation) ?? true) &&
      (when === undefined || (oracle.kind === 'reply' && matches(when, oracle.value, this.prepared.scope())));
    return oracle.kind === 'reply'
      ? [...noise, ...this.#noise, ...this.#declared].filter(applies)
      : noise.filter(applies);
  }

  #findsLacking({ operation, fault }: ScriptStep, oracle: Outcome, target: Outcome): boolean {
    const { notOffered } = this.prepared.manifest;
    if (fault || notOffered === undefined || this.#served.has(operation)) return false;
    const lacks = (outcome: Outcome): boolean =>
      outcome.kind === 'reply' && this.prepared.fits(notOffered, outcome.value);
    if (lacks(target)) this.resultOf(operation).status = 'not-offered';
    else if (lacks(oracle)) this.resultOf(operation).reason = 'The oracle does not offer it.';
    else this.#served.add(operation);
    return !this.#served.has(operation);
  }

  /** Whether the oracle's answer is no measure: it breaks a MUST, or a SHOULD that the target keeps to. */
  #breaksSpec({ operation, fault, rules = [] }: ScriptStep, oracle: Outcome, target: Outcome): boolean {
    const { request, state } = oracle.sent ?? {};
    const view = this.prepared.in(state);
    const scope = view.scope(request);
    const isBroken = (rule: Rule): boolean => !meets(rule, oracle, scope);
    const isKept = (rule: Rule): boolean => meets(rule, target, view.scope(target.sent?.request));
    const broken = [...(request === undefined ? [] : view.rules(request, fault)), ...rules].filter(isBroken);
    for (const rule of broken) this.foundOracleBreaking(rule.requirement, oracle);
    for (const rule of rules.filter(isBroken))
      getOrAdd(this.#unheeded, operation, () => new Map()).set(rule.requirement, rule);
    if (broken.some((rule) => view.isMust(rule.requirement) || isKept(rule))) return true;
    return [...(this.#unheeded.get(operation)?.values() ?? [])].some((rule) => isBroken(rule) && isKept(rule));
  }

  foundOracleBreaking(requirement: string, outcome: Outcome | undefined): void {
    const { prepared } = this;
    const how = (): string =>
      outcome?.sent
        ? `${showMessage(prepared, outcome.sent.request)} got ${showOutcome(prepared, outcome)}`
        : 'it does not answer as it has to';
    getOrAdd(this.#oracleBreaks, requirement, how);
  }
}

const noiseName = (operation: string, place: string): string => `${place || 'the reply'} of ${operation}`;

function nameOf({ operation, fault }: ScriptStep, oracle: Outcome, target: Outcome, place: string): string {
  const site = fault ? `${operation} with a fault${fault.member ? ` at ${fault.member}` : ''}` : operation;
  if (oracle.kind !== target.kind) return `${site}: another kind of answer than the oracle's`;
  return `${site}: a reply that differs from the oracle's${place && ` at ${place}`}`;
}
