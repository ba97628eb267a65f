// The scripts that are played on the target and on an oracle.
import { type Cases, fc, type OracleSuite, type Script, type ScriptStep } from 'tcp-conformance';
import { type Call, callOf, type Decide, edgeCalls, filling, type Words } from './calls.js';
import { ruleFor } from './rules.js';
import { COMMANDS, type Form, wordsIn } from './table.js';
import { command } from './talk.js';
import { TRAITS } from './traits.js';
import { isKeyType, KEY_TYPES, KEYS, type KeyTypeName } from './values.js';

/** How many combinations of choices a form gets. Those of one that only reads share their set-up, and cost less. */
const COMBINATIONS = { writing: 14, reading: 80 };
const IN_RESP3 = 12;
const cleanup = [command(['DEL', ...KEYS])];

const stepOf = (words: Words, on?: number): ScriptStep => ({
  operation: words[0]?.toLowerCase() ?? '',
  request: command(words),
  on,
});
const reads = ({ traits }: Form): boolean => traits.includes('reads');

function readingOf(key: string, type: KeyTypeName): Words {
  const [name, ...rest] = KEY_TYPES[type].read;
  return [name, key, ...rest];
}

/** A look at each of the call's keys. TTL also tells whether an emptied collection has gone. */
function lookAt({ form, keys, setUp, mixesTypes }: Call): Words[] {
  const isTimed = [...setUp.flat(), ...wordsIn(form.parts)].some((word) => /EXPIRE|seconds|millis|time/.test(word));
  return [...keys].flatMap(([key, type], at) => {
    if (form.traits.includes('random')) return [['SCARD', key]];
    const reading = mixesTypes ? ['TYPE', key] : readingOf(key, type);
    return isTimed || (type !== 'string' && at < 2) ? [reading, ['TTL', key]] : [reading];
  });
}

/** Calls that have the same set-up, and then a look at what they have left. */
function scriptOf(calls: readonly Call[]): Script {
  const [first] = calls as [Call];
  const steps = calls.map((call): ScriptStep => {
    const rules = call.faults.length === 1 && call.faults[0] !== 'odd' ? [ruleFor(call, 2)] : undefined;
    return { ...stepOf(call.words), rules };
  });
  const [before = [], after = []] = [first.setUp, reads(first.form) ? [] : lookAt(first)].map((all) =>
    all.map((words) => stepOf(words)),
  );
  return { steps: [...before, ...steps, ...after], cleanup };
}

function inResp3(calls: readonly Call[]): Script {
  const each = (call: Call): ScriptStep[] => [
    ...[['DEL', ...KEYS], ...call.setUp].map((words) => stepOf(words, 1)),
    stepOf(call.words, 1),
  ];
  return { steps: [stepOf(['HELLO', '3'], 1), ...calls.flatMap(each)], cleanup };
}

function edgesOf(form: Form): Script[] {
  const calls = edgeCalls(form, reads(form) ? COMBINATIONS.reading : COMBINATIONS.writing);
  const groups = new Map<unknown, Call[]>();
  for (const call of calls) {
    const changesNothing = reads(form) || String(call.faults) === 'no-number';
    const key = changesNothing ? JSON.stringify(call.setUp) : call;
    groups.set(key, [...(groups.get(key) ?? []), call]);
  }
  // The replies of RESP3 differ by the options, and by whether there is a key.
  const outlines = new Map(
    calls.toReversed().map((call) => [`${call.words.length} ${call.setUp.length} ${call.faults}`, call]),
  );
  const varied = calls.filter((call) => call.faults.length === 0 && [...outlines.values()].includes(call));
  return [...[...groups.values()].map(scriptOf), inResp3(varied.slice(0, IN_RESP3))];
}

/** Decides by dice: an ordinary choice, but for one time in twelve. */
function byDice(dice: () => number): Decide {
  return ({ choices, ordinary }) => dice() % (dice() % 12 === 0 ? choices : ordinary);
}

/** The same numbers for the same seed. One seed is much cheaper for fast-check to draw than a list. */
function diceOf(seed: number): () => number {
  let state = seed || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 8;
  };
}

const withDice = <T>(make: (dice: () => number) => T): fc.Arbitrary<T> =>
  fc.noShrink(fc.noBias(fc.integer())).map((seed) => make(diceOf(seed)));

const pick = <T>(items: readonly T[], dice: () => number): T => items[dice() % items.length] as T;

function casesOf(forms: readonly Form[]): Cases<Script> {
  return {
    edges: forms.flatMap(edgesOf),
    arbitrary: withDice((dice) => scriptOf([callOf(pick(forms, dice), byDice(dice))])),
  };
}

const FORMS = [...COMMANDS.values()].flat();
const typesOf = (form: Form): KeyTypeName[] => [...callOf(form, () => 0).keys.values()];
const takesAnyKey = ({ parts }: Form): boolean => !wordsIn(parts).some(isKeyType);
/** A sequence must end in the same state on both servers, and has no use for a command without a key. */
const STEADY = FORMS.filter(
  (form) => !form.traits.includes('random') && typesOf(form).length > 0 && !typesOf(form).includes('lexset'),
);
const TRANSACTIONS: readonly Words[] = [
  ['MULTI'],
  ['MULTI'],
  ['EXEC'],
  ['EXEC'],
  ['EXEC'],
  ['DISCARD'],
  ['UNWATCH'],
  ['WATCH', KEYS[0] ?? ''],
  ['WATCH', KEYS[1] ?? ''],
];
const FAMILIES = (['string', 'list', 'hash', 'set', 'zset'] as const).map((type) => {
  const typed = STEADY.filter((form) => typesOf(form).includes(type) && !takesAnyKey(form));
  const writing = typed.filter((form) => !reads(form));
  return { type, forms: [...typed, ...writing, ...writing, ...STEADY.filter(takesAnyKey)] };
});

/** Commands of mostly one type on two keys. With transactions, no answer may need leeway: inside EXEC's it has none. */
function sequenceOf(dice: () => number): Script {
  const { type, forms } = pick(FAMILIES, dice);
  const keys = KEYS.slice(0, 2);
  const hasTransactions = dice() % 3 === 0;
  const isExact = ({ traits }: Form): boolean =>
    !hasTransactions || traits.every((trait) => TRAITS[trait]?.length === 0);
  const steps = keys.map((key, at) => stepOf(filling(key, type, at)));
  if (dice() % 4 === 0) steps.push(stepOf(['HELLO', '3'], 1));
  let on = 1;
  for (let at = 0; at < 40; at++) {
    if (dice() % 6 === 0) on = 1 + (dice() % 2);
    const form = pick(dice() % 15 === 0 ? STEADY : forms, dice);
    const words = callOf(form, byDice(dice), 100 * at).words.map((word) =>
      KEYS.includes(word) ? pick(keys, dice) : word,
    );
    if (hasTransactions && dice() % 4 === 0) steps.push(stepOf(pick(TRANSACTIONS, dice), on));
    else if (isExact(form)) steps.push(stepOf(words, on));
  }
  return {
    steps: [
      ...steps,
      ...keys.flatMap((key) => [['TYPE', key], readingOf(key, type), ['TTL', key]]).map((words) => stepOf(words)),
    ],
    cleanup,
  };
}

/** Short stories for the commands that change a connection's mode. A word is a command, and `2:` marks the second connection. */
const MODES: Readonly<Record<string, readonly string[]>> = {
  multi: ['MULTI, MULTI, EXEC', 'MULTI x, EXEC'],
  exec: [
    'EXEC',
    'MULTI, SET $ 1, INCR $, LPUSH $ a, GET $, 2:GET $, EXEC, 2:GET $',
    'MULTI, SET $ 1, GET, EXEC, GET $',
    'HELLO 3, MULTI, GET $, ZADD $ 1.5 a, ZSCORE $ a, EXEC',
  ],
  discard: ['DISCARD', 'MULTI, SET $ 1, DISCARD, GET $, EXEC', 'WATCH $, MULTI, DISCARD, 2:SET $ 1, MULTI, EXEC'],
  watch: [
    'MULTI, WATCH $, EXEC',
    ...['SET $ 1', 'GET $', 'DEL $', 'EXPIRE $ 1000', 'APPEND $ x', 'SETNX $ 2', 'RPUSH $ a'].flatMap((change) =>
      ['', 'SET $ 1, '].map((first) => `${first}WATCH $, 2:${change}, MULTI, GET $, EXEC, MULTI, EXEC`),
    ),
    'WATCH $, SET $ 1, MULTI, EXEC',
    'HELLO 3, WATCH $, 2:SET $ 1, MULTI, EXEC',
  ],
  unwatch: ['UNWATCH', 'WATCH $, 2:SET $ 1, UNWATCH, MULTI, GET $, EXEC'],
};

function storyOf(story: string): Script {
  const steps = story.split(', ').map((line) => {
    const words = line.replace(/^2:/, '').split(' ');
    return stepOf(
      words.map((word) => (word === '$' ? (KEYS[0] ?? '') : word)),
      line.startsWith('2:') ? 2 : 1,
    );
  });
  return { steps, cleanup };
}

export const oracle: OracleSuite = {
  operations: Object.fromEntries([
    ...[...COMMANDS].map(([name, forms]) => [name.toLowerCase(), () => casesOf(forms)]),
    ...Object.entries(MODES).map(([name, stories]) => [name, () => ({ edges: stories.map(storyOf) })]),
  ]),
  sequences: withDice(sequenceOf),
  leeway: [
    // It names the server and its version.
    { operations: ['hello'], at: '/map', compare: 'type' },
    ...FORMS.flatMap(({ name, traits }) =>
      traits.flatMap((trait) => TRAITS[trait] ?? []).map((each) => ({ ...each, operations: [name.toLowerCase()] })),
    ),
  ],
  pipelines: true,
};
