// From a form to calls: its arguments, and what its keys hold beforehand.
import { type Form, type Part, wordsIn } from './table.js';
import {
  ARGUMENTS,
  type ArgumentType,
  isKeyType,
  KEY_TYPES,
  KEYS,
  type KeyTypeName,
  SET_UP_SECONDS,
} from './values.js';

export type Words = readonly string[];

/** One thing to decide in a call. The choice 0 is the usual one. */
export interface Decision {
  /** The same in every call of a form that comes to it. */
  readonly id: string;
  readonly kind: 'option' | 'key' | 'argument';
  readonly choices: number;
  /** So many of the first are worth trying together with other choices. */
  readonly ordinary: number;
}

export type Decide = (decision: Decision) => number;

export interface Call {
  readonly form: Form;
  readonly words: Words;
  readonly setUp: readonly Words[];
  /** The keys among its words, each with the type that it holds or is likely to get. */
  readonly keys: ReadonlyMap<string, KeyTypeName>;
  /** A key that may have any type has an unlikely one, which the command may change or pass on. */
  readonly mixesTypes: boolean;
  /** What is wrong with it on purpose. `odd` is what a server may refuse. */
  readonly faults: readonly ('wrong-type' | 'no-number' | 'odd')[];
}

const TYPES: readonly KeyTypeName[] = ['string', 'list', 'hash', 'set', 'zset'];
const MOST_REPEATS = 3;

export const filling = (key: string, type: KeyTypeName, which = 0): Words => {
  const { fill, contents } = KEY_TYPES[type];
  return [fill, key, ...(contents[which % contents.length] ?? [])];
};

/** Makes one call by asking `decide` at each point. */
class CallMaker {
  readonly words: string[];
  readonly setUp: Words[] = [];
  readonly keys = new Map<string, KeyTypeName>();
  readonly faults: Call['faults'][number][] = [];
  mixesTypes = false;
  readonly #used = new Map<string, number>();

  constructor(
    readonly form: Form,
    readonly decide: Decide,
    /** Makes each time to live another, for the same reason as `SET_UP_SECONDS`. */
    readonly moreSeconds: number,
  ) {
    this.words = [form.name];
  }

  add(parts: readonly Part[], within: string): void {
    for (const [at, part] of parts.entries()) {
      const id = `${within}.${at}`;
      const option = (choices: number): number => this.decide({ id, kind: 'option', choices, ordinary: choices });
      if (part.kind === 'choice') {
        const chosen = part.choices.length > 1 ? option(part.choices.length) : 0;
        this.add(part.choices[chosen] ?? [], `${id}/${chosen}`);
      } else if (part.kind === 'repeat') {
        const times = 1 + option(MOST_REPEATS);
        if (part.isCounted) this.words.push(String(times));
        for (let time = 0; time < times; time++) this.add([part.part], `${id}*${time}`);
      } else if (part.kind === 'key') this.#addKey(part.word, id);
      else if (part.kind === 'argument') this.#addArgument(part.word, id);
      else this.words.push(part.word);
    }
  }

  /** A type's second use begins at its second value, so that the usual call does not say one thing twice. */
  #addArgument(word: string, id: string): void {
    const { good, odd = [], bad = [], perSecond = 0 } = ARGUMENTS[word] as ArgumentType;
    const first = (this.#used.get(word) ?? 0) % good.length;
    const values = [...good.slice(first), ...good.slice(0, first), ...odd, ...bad];
    const value = values[this.decide({ id, kind: 'argument', choices: values.length, ordinary: good.length })] ?? '';
    this.#used.set(word, first + 1);
    if (!good.includes(value)) this.faults.push(bad.includes(value) ? 'no-number' : 'odd');
    this.words.push(perSecond && good.includes(value) ? String(Number(value) + perSecond * this.moreSeconds) : value);
  }

  #addKey(word: string, id: string): void {
    const index = this.keys.size;
    const key = KEYS[index] ?? '';
    const own = isKeyType(word) ? word : this.#likelyType();
    const holds = (type: KeyTypeName, which = index): void => {
      this.words.push(key);
      this.keys.set(key, type);
      if (which >= 0) this.setUp.push(filling(key, type, which));
    };
    const others = isKeyType(word) ? [own === 'string' ? 'list' : 'string'] : TYPES.filter((type) => type !== own);
    const ordinary = [
      () => holds(own),
      () => holds(own, -1),
      () => [holds(own), this.setUp.push(['EXPIRE', key, SET_UP_SECONDS])],
      ...(index > 0 ? [() => this.words.push(KEYS[0] ?? '')] : []),
    ];
    // A command that is served by its first key need not look at the others.
    const wrongType = index > 0 && this.form.traits.includes('first-key') ? 'odd' : 'wrong-type';
    const states = [
      ...ordinary,
      ...(others as KeyTypeName[]).map((type) => () => {
        holds(type);
        if (isKeyType(word)) this.faults.push(wrongType);
        else this.mixesTypes = true;
      }),
      ...(isKeyType(word) && index === 0 ? [...KEY_TYPES[own].contents.keys()].slice(1) : []).map(
        (which) => () => holds(own, which),
      ),
    ];
    states[this.decide({ id, kind: 'key', choices: states.length, ordinary: ordinary.length })]?.();
  }

  /** A key of any type is a string, unless it takes what the command makes of other keys. */
  #likelyType(): KeyTypeName {
    return wordsIn(this.form.parts).find(isKeyType) ?? 'string';
  }
}

export function callOf(form: Form, decide: Decide, moreSeconds = 0): Call {
  const unusual: Decision['kind'][] = [];
  const noting: Decide = (decision) => {
    const choice = decide(decision);
    if (choice > 0) unusual.push(decision.kind);
    return choice;
  };
  const maker = new CallMaker(form, noting, moreSeconds);
  maker.add(form.parts, '');
  // A server may see first that an argument is out of range, that two options clash, or that a key is missing.
  const others = unusual.filter((kind) => kind !== 'key');
  const mayBeHidden = maker.faults.includes('wrong-type')
    ? others.includes('argument') || others.length > 1
    : maker.faults.includes('no-number') && unusual.includes('key');
  if (mayBeHidden) maker.faults.push('odd');
  return maker;
}

type Chosen = readonly (readonly [Decision, number])[];

/** The call with these choices, and the decisions in it that come after the last of them. */
function withChoices(form: Form, chosen: Chosen): { call: Call; open: Decision[] } {
  const met: Decision[] = [];
  const call = callOf(form, (decision) => {
    met.push(decision);
    return chosen.find(([{ id }]) => id === decision.id)?.[1] ?? 0;
  });
  return { call, open: met.slice(met.findIndex(({ id }) => id === chosen.at(-1)?.[0].id) + 1) };
}

const spread = <T>(items: readonly T[], most: number): T[] =>
  items.filter((_, at) => Math.floor((at * most) / items.length) !== Math.floor(((at - 1) * most) / items.length));

/**
 * The usual call, each that differs from it in one choice, and a share that grows with `most` of those that differ in two,
 * or in three of which two are options. A choice that only an option brings up counts with that option.
 */
export function edgeCalls(form: Form, most: number): Call[] {
  const usual = withChoices(form, []);
  const isInner = ({ id }: Decision): boolean => !usual.open.some((each) => each.id === id);
  const further = (chosen: Chosen, keep: (decision: Decision, choice: number) => boolean): Chosen[] =>
    withChoices(form, chosen).open.flatMap((decision) =>
      Array.from({ length: decision.choices }, (_, choice): Chosen => [...chosen, [decision, choice]]).filter(
        (_, choice) => choice > 0 && keep(decision, choice),
      ),
    );
  const isOrdinary = (decision: Decision, choice: number): boolean => choice < decision.ordinary;
  const allOrdinary = (chosen: Chosen): boolean => chosen.every((each) => isOrdinary(...each));
  const options = (chosen: Chosen): number => chosen.filter(([{ kind }]) => kind === 'option').length;
  const singles = further([], () => true);
  // A repeated argument has had its values where it stood first.
  const inner = singles.flatMap((chosen) =>
    further(chosen, (each) => isInner(each) && (each.kind === 'key' || !/\*[1-9]/.test(each.id))),
  );
  const pairs = most === 0 ? [] : singles.filter(allOrdinary).flatMap((chosen) => further(chosen, isOrdinary));
  const triples = spread(pairs.filter(options), 2 * most).flatMap((chosen) =>
    further(chosen, isOrdinary).filter((each) => options(each) > 1),
  );
  const isPlain = (chosen: Chosen): boolean => chosen.every(([{ kind }]) => kind !== 'argument');
  const [plain, mixed] = [pairs.filter(isPlain), pairs.filter((each) => !isPlain(each))];
  const all = [[], ...singles, ...inner, ...spread(plain, 2 * most), ...spread(mixed, most), ...spread(triples, most)];
  const calls = all.map((chosen) => withChoices(form, chosen).call);
  return [...new Map(calls.map((call) => [JSON.stringify([call.setUp, call.words]), call])).values()];
}
