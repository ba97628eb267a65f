import { Arbitrary, type Random, Stream, Value } from 'fast-check';
import { getOrAdd, identity, typeOf } from '../../base/index.js';
import { mayGoOnAfter } from '../states/turns.js';
import type { PreparedProtocol } from '../types.js';
import { type Leaf, leavesOf, withOthers } from './names.js';
import type { Script, ScriptStep } from './script.js';
import { stepFor } from './scripts.js';

const STEPS = { least: 4, most: 24 };
const CONNECTIONS = 3;
/** How many values of one member a sequence makes do with, most of the time. */
const SHARED = 2;

/** The values that the requests of one sequence share. */
class Pool {
  readonly #byName = new Map<string, Map<string, unknown>>();

  constructor(readonly random: Random) {}

  /** Mostly a value that this member has had, and now and then one of another member, as a key may be another's value. */
  othersFor({ name, value }: Leaf): unknown[] {
    const { random } = this;
    const own = [...(this.#byName.get(name)?.values() ?? [])];
    const dice = random.nextInt(0, 9);
    // Numbers seldom name anything, and sums of different ones tell more.
    const keepsOwn = own.length < SHARED || typeof value !== 'string' ? 4 : 1;
    if (dice < keepsOwn) return [];
    const isAcross = dice === 9 || (own.length === 0 && dice > 6);
    const all = isAcross ? [...this.#byName.values()].flatMap((each) => [...each.values()]) : own.slice(0, SHARED + 1);
    const alike = all.filter((each) => typeOf(each) === typeOf(value));
    const from = random.nextInt(0, Math.max(0, alike.length - 1));
    return [...alike.slice(from), ...alike.slice(0, from)].slice(0, 4);
  }

  add({ request }: ScriptStep): void {
    for (const { name, value } of leavesOf(request))
      getOrAdd(this.#byName, name, () => new Map()).set(identity(value), value);
  }
}

/** Valid requests on several connections, each drawn for the state that its connection should then be in. */
export class Sequences extends Arbitrary<Script> {
  constructor(
    readonly prepared: PreparedProtocol,
    readonly offers: (operation: string) => boolean,
  ) {
    super();
  }

  generate(random: Random): Value<Script> {
    const pick = <T>(items: readonly T[]): T | undefined => items[random.nextInt(0, Math.max(0, items.length - 1))];
    const views = Array<PreparedProtocol>(random.nextInt(1, CONNECTIONS)).fill(this.prepared);
    const pool = new Pool(random);
    const steps: ScriptStep[] = [];
    for (let left = random.nextInt(STEPS.least, STEPS.most); left > 0; left--) {
      const on = random.nextInt(0, views.length - 1);
      const view = views[on] as PreparedProtocol;
      const operation = pick(view.generated.filter((name) => this.#suits(view, name)));
      if (operation === undefined) break;
      const { edges, arbitrary } = view.valid(operation);
      const drawn = pick([() => edges[0], () => pick(edges), () => arbitrary?.generate(random, 2).value ?? edges[0]]);
      const met = withOthers(view, { operation, request: drawn?.() }, (leaf) => pool.othersFor(leaf));
      const step = { ...stepFor(view, operation, met.request, steps.length), on };
      pool.add(step);
      steps.push(step);
      views[on] = view.in(view.stateAfter(met.request));
    }
    return new Value({ steps }, undefined);
  }

  canShrinkWithoutContext(_value: unknown): _value is Script {
    return false;
  }

  shrink(script: Script): Stream<Value<Script>> {
    return new Stream(shorter(script)).map((each) => new Value(each, undefined));
  }

  #suits(view: PreparedProtocol, name: string): boolean {
    return this.offers(name) && !view.operation(name).startsTls && mayGoOnAfter(view, name);
  }
}

/** The script without each run of its steps, the longest first. */
export function* shorter(script: Script): Generator<Script> {
  const { steps } = script;
  for (let length = steps.length >> 1; length > 0; length >>= 1) {
    for (let at = 0; at < steps.length; at += length) yield { ...script, steps: steps.toSpliced(at, length) };
  }
}
