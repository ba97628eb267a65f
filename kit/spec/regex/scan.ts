import { getOrAdd, memo } from '../../base/index.js';
import { type Automaton, type CharState, type Condition, type State, TooComplex } from './automaton.js';

/** All the states that an automaton is in at once. Each move from here is worked out when it is first needed. */
interface Subset {
  readonly reading: readonly CharState[];
  readonly matches: boolean;
  /** By `moveOf`. */
  readonly moves: Map<number, Subset>;
}

/** A few seconds' work for one text. Only counted repeats with many ways through them come near it. */
const MOST_STEPS = 20_000_000;
/** States and moves that are remembered. Past it, remembering begins anew. */
const MOST_KEPT = 1_000_000;
const NO_CHAR = 0x110000;

const moveOf = (char: number, holding: number): number => char + holding * (NO_CHAR + 1);

/** `reachedIn` holds for each state the last turn that reached it. */
const cacheOf = memo(({ size }: Automaton) => ({
  subsets: new Map<string, Subset>(),
  kept: 0,
  reachedIn: new Float64Array(size),
  turn: 0,
}));

/**
 * For each position in the text, 1 if a match ends there, wherever it began. It reads each character once, and once more
 * for each lookaround. Throws `TooComplex`.
 */
export function matchEnds(automaton: Automaton, text: string): Uint8Array {
  const { backward, unicode } = automaton;
  const holding = conditionsAlong(automaton.conditions, text);
  const cache = cacheOf(automaton);
  let steps = 0;

  function advance(from: Subset, char: number, conditions: number): Subset {
    const read = char === NO_CHAR ? '' : String.fromCodePoint(char);
    const reached: State[] = [];
    const turn = ++cache.turn;
    const reach = (state: State): void => {
      if (cache.reachedIn[state.id] !== turn) reached.push(state);
      cache.reachedIn[state.id] = turn;
    };
    reach(automaton.start);
    for (const { set, next } of from.reading) if (set.test(read)) reach(next);
    for (const state of reached) {
      if (state.kind === 'fork') state.options.forEach(reach);
      else if (state.kind === 'guard' && Boolean((conditions >> state.condition) & 1) !== state.negate)
        reach(state.next);
    }
    steps += reached.length + from.reading.length;
    if (steps > MOST_STEPS) throw new TooComplex();
    if (cache.kept > MOST_KEPT) Object.assign(cache, { subsets: new Map(), kept: 0 });
    const reading = withoutWeaker(reached.filter((state) => state.kind === 'char')).sort((a, b) => a.id - b.id);
    const matches = reached.some((state) => state.kind === 'match');
    const to = getOrAdd(cache.subsets, `${matches} ${reading.map(({ id }) => id)}`, () => {
      cache.kept += reading.length;
      return { reading, matches, moves: new Map() };
    });
    cache.kept += 4;
    from.moves.set(moveOf(char, conditions), to);
    return to;
  }

  const ends = new Uint8Array(text.length + 1);
  let subset = getOrAdd(cache.subsets, '', () => ({ reading: [], matches: false, moves: new Map() }));
  for (let at = backward ? text.length : 0, char = NO_CHAR; ; ) {
    const conditions = holding[at] as number;
    subset = subset.moves.get(moveOf(char, conditions)) ?? advance(subset, char, conditions);
    if (subset.matches) ends[at] = 1;
    if (at === (backward ? 0 : text.length)) return ends;
    const pair = unicode ? (text.codePointAt(backward ? at - 2 : at) ?? 0) : 0;
    char = pair > 0xffff ? pair : text.charCodeAt(backward ? at - 1 : at);
    at += (backward ? -1 : 1) * (pair > 0xffff ? 2 : 1);
  }
}

/** A state can do all that one of its family with no more to spare can. Without this, nested counts multiply. */
function withoutWeaker(states: CharState[]): CharState[] {
  if (states.every(({ spare }) => spare.length === 0)) return states;
  const covers = (one: CharState, other: CharState): boolean =>
    one.spare.every((left, at) => left >= (other.spare[at] ?? 0));
  const strongest = new Map<object, CharState[]>();
  for (const state of states) {
    const kin = strongest.get(state.family) ?? [];
    if (kin.some((each) => covers(each, state))) continue;
    strongest.set(state.family, [...kin.filter((each) => !covers(state, each)), state]);
  }
  return [...strongest.values()].flat();
}

const WORD = Uint8Array.from({ length: 128 }, (_, unit) => Number(/\w/.test(String.fromCharCode(unit))));

/** For each position, a bit for each condition that holds there. */
function conditionsAlong(conditions: readonly Condition[], text: string): Int32Array {
  const holding = new Int32Array(text.length + 1);
  const isWord = (at: number): boolean => WORD[text.charCodeAt(at)] === 1;
  conditions.forEach((condition, index) => {
    const mark = (at: number): void => {
      holding[at] = (holding[at] as number) | (1 << index);
    };
    if (condition === 'start' || condition === 'end') mark(condition === 'start' ? 0 : text.length);
    else {
      const ends = condition === 'word' ? undefined : matchEnds(condition, text);
      for (let at = 0; at <= text.length; at++) if (ends ? ends[at] : isWord(at - 1) !== isWord(at)) mark(at);
    }
  });
  return holding;
}
