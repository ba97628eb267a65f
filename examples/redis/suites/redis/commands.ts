// What is judged of each command without an oracle.
import { type Cases, type Check, check, fc, forAll, type Peer, type Rule, rule } from 'tcp-conformance';
import { type Call, callOf, edgeCalls, type Words } from './calls.js';
import { REPLY, ruleFor } from './rules.js';
import { errorOf, type Version } from './shapes.js';
import { arityOf, COMMANDS, type Form, wordsIn } from './table.js';
import { command, lacking, own } from './talk.js';
import { ARGUMENTS, isKeyType, KEY_TYPES, KEYS } from './values.js';

export const BASICS = ['COM-KEEP-OPEN', 'COM-NO-EXTRA', 'COM-JOINED', 'RED-CORE'];

const SETTING_UP = ['EXPIRE', ...Object.values(KEY_TYPES).map(({ fill }) => fill)];

interface Trial {
  readonly version: Version;
  readonly setUp: readonly Words[];
  readonly words: Words;
  readonly rule: Rule;
}

/** Trials that shrink to each one of them alone. */
class Several extends fc.Arbitrary<Trial[]> {
  constructor(readonly all: Trial[]) {
    super();
  }

  generate(): fc.Value<Trial[]> {
    return new fc.Value(this.all, undefined);
  }

  canShrinkWithoutContext(value: unknown): value is Trial[] {
    return Array.isArray(value);
  }

  shrink(trials: Trial[]): fc.Stream<fc.Value<Trial[]>> {
    return fc.Stream.of(...(trials.length > 1 ? trials : [])).map((trial) => new fc.Value([trial], undefined));
  }
}

function arityTrials(forms: readonly Form[]): Trial[] {
  const ranges = forms.map(({ parts }) => arityOf(parts));
  const [least, most] = [Math.min(...ranges.map(([low]) => low)), Math.max(...ranges.map(([, high]) => high))];
  const { setUp, words } = callOf(forms[0] as Form, () => 0);
  const padded = [...words, ...Array<string>(Number.isFinite(most) ? most + 1 : 0).fill(KEYS[3] ?? '')];
  const counts = new Set([...(least > 0 ? [0, least - 1] : []), ...(Number.isFinite(most) ? [most + 1] : [])]);
  return [...counts].map((count) => ({
    version: 2,
    setUp,
    words: padded.slice(0, count + 1),
    rule: rule('RED-ARITY', errorOf('ERR')),
  }));
}

/** The calls that can differ in the type of their answer: other options, keys that are missing, and faults. */
function callsOf(form: Form): Call[] {
  const [usual, ...others] = edgeCalls(form, 0) as [Call, ...Call[]];
  const outline = ({ words, setUp, faults }: Call): string =>
    String([words.filter((word) => /^[A-Z]{2,}$/.test(word)), words.length, setUp.length < usual.setUp.length, faults]);
  const distinct = new Map([usual, ...others].toReversed().map((call) => [outline(call), call]));
  return [usual, ...others.filter((call) => distinct.get(outline(call)) === call)];
}

/** RESP3 changes no error, so its trials have no faults. */
function trialsOf(form: Form, versions: readonly Version[]): Trial[] {
  return callsOf(form).flatMap((call, at) =>
    versions
      .filter((version) => version === 2 || call.faults.length === 0)
      .map((version) => ({ version, setUp: call.setUp, words: call.words, rule: ruleFor(call, version, at === 0) })),
  );
}

/**
 * A case has the trials of one requirement, and is shrunk to the one at fault. The first has none: it asks what the
 * server offers, which so stays out of a failure.
 */
function casesOf(forms: readonly Form[], hasResp3: boolean): Cases<Trial[]> {
  const trials = [...forms.flatMap((form) => trialsOf(form, hasResp3 ? [2, 3] : [2])), ...arityTrials(forms)];
  const requirements = new Set(trials.map(({ rule }) => rule.requirement));
  return {
    edges: [[], ...[...requirements].map((id) => trials.filter(({ rule }) => rule.requirement === id))],
    arbitrary: new Several(trials),
  };
}

async function play(peer: Peer, name: string, trials: readonly Trial[]): Promise<void> {
  const missing = await lacking(peer, peer, [name, ...SETTING_UP]);
  if (missing.includes(name)) peer.skip('The server does not offer the command.');
  const possible = trials.filter(({ setUp }) => !setUp.some(([first = '']) => missing.includes(first)));
  if (possible.length === 0) return;

  const clear = ['DEL', ...KEYS];
  let isClean = false;
  peer.afterwards(async (later) => isClean || later.ask(own(peer, clear)));
  const link = trials[0]?.version === 3 ? await peer.open() : peer;
  if (link !== peer) await link.ask(command(['HELLO', '3']));
  const steps = possible.flatMap((trial) => [...trial.setUp.map((words) => ({ words })), trial, { words: clear }]);
  const requests = steps.map(({ words }) => own(peer, words));
  // One trial is what a failure shows, so it ends at its command.
  const outcomes = await link.askAll(possible.length > 1 ? requests : requests.slice(0, -1));
  isClean = outcomes[requests.length - 1]?.kind === 'reply';
  for (const [at, outcome] of outcomes.entries()) {
    const { rule }: Partial<Trial> = steps[at] ?? {};
    if (rule || outcome.kind !== 'reply') peer.judge(outcome, rule && [rule]);
  }
}

/** The requirements that a command's arguments can put to the test. */
function requirementsOf(forms: readonly Form[]): string[] {
  const words = forms.flatMap(({ parts }) => wordsIn(parts));
  return [
    REPLY[2],
    REPLY[3],
    ...(arityTrials(forms).length > 0 ? ['RED-ARITY'] : []),
    ...(words.some(isKeyType) ? ['RED-WRONGTYPE'] : []),
    ...(words.some((word) => ARGUMENTS[word]?.bad) ? ['RED-NUMBER'] : []),
  ];
}

export const commandChecks: Check[] = [...COMMANDS].map(([name, forms]) =>
  check(
    `commands/${name.toLowerCase()}`,
    requirementsOf(forms),
    forAll(
      ({ offers }) => casesOf(forms, offers?.('resp3') ?? true),
      (peer, trials) => play(peer, name, trials),
      { share: 0 },
    ),
    { stage: 'errors', exclusive: true, overlaps: true, assumes: BASICS },
  ),
);
