// What an operation does to a server, as far as its name and its values tell.
import { groupBy, valueAt } from '../../base/index.js';
import { hasWord, wordsIn } from '../../project/draft/names.js';
import type { Flows } from './flows.js';
import type { Exchange } from './pairing.js';
import { countOf, isNumeral, leavesIn } from './traffic.js';

/** One that `answers` needs nothing but its request. One that `reads` depends on what others have done. */
export type Role = 'answers' | 'logs in' | 'reads' | 'overwrites' | 'removes' | 'changes';

const LOGIN_WORDS = `login logon signin auth authenticate hello helo ehlo handshake init initialize initialized connect
  register identify user nick pass join enter select use begin`;
const STATELESS_WORDS = 'ping time version help uptime quit exit bye shutdown';
const READING_WORDS = ['get', 'list', 'find', 'show', 'fetch', 'read', 'count', 'is', 'has'];
/** What these use up may run out. */
export const CONSUMING_WORDS = 'buy sell order book reserve pay withdraw transfer claim acquire';
const VERBS: readonly (readonly [Role, string])[] = [
  ['removes', 'delete del remove rm pop take dequeue shift drop clear flush reset cancel'],
  ['overwrites', 'set put store write save replace'],
  [
    'changes',
    `create new make register signup insert append push enqueue post submit upload update rename edit move play guess vote
    ${CONSUMING_WORDS} deposit incr increment inc decr decrement dec join leave enter open
    close begin start stop commit rollback select use subscribe unsubscribe watch lock unlock release login
    logout auth`,
  ],
];

export const isChanging = (role: Role): boolean => role === 'overwrites' || role === 'removes' || role === 'changes';
export const isStateful = (role: Role): boolean => role === 'reads' || isChanging(role);

/** The operations that come only at the beginning of a connection, and look like the way in. */
function loginsAmong(served: readonly Exchange[], flows: Flows): Set<string | undefined> {
  const runs = [...groupBy(served, ({ conversation }) => conversation).values()];
  const holdsSecret = (each: Exchange): boolean =>
    flows.argumentsOf(each).some(({ pointer, value }) => flows.holdsSecret(value) && !flows.takenBy(each).has(pointer));
  // Different conversations that all begin alike.
  const opener =
    countOf(runs, ([first]) => first.label) === 1 && countOf(runs, ([, second]) => second?.label) > 2
      ? runs[0]?.[0].label
      : undefined;
  const looksSo = (each: Exchange): boolean =>
    hasWord(each.label ?? '', LOGIN_WORDS) ||
    each.label === opener ||
    (holdsSecret(each) && !served.every(holdsSecret));
  const openingOf = (run: readonly Exchange[]): number =>
    [...run, undefined].findIndex(
      (each, at) => !each || !looksSo(each) || run.slice(0, at).some(({ label }) => label === each.label),
    );
  const later = new Set(runs.flatMap((run) => run.slice(openingOf(run))).map(({ label }) => label));
  const labels = runs.flatMap((run) => run.slice(0, openingOf(run))).map(({ label }) => label);
  const logins = new Set(later.size === 0 ? [] : labels.filter((label) => !later.has(label)));
  // Beside another way in, this makes the account, and cannot be repeated.
  for (const label of logins)
    if (logins.size > 1 && hasWord(label ?? '', 'register signup create')) logins.delete(label);
  return logins;
}

/** Whether a number in the reply has moved by just the amount that a request gave, each time that this was sent again. */
function accumulates(own: readonly Exchange[], flows: Flows): boolean {
  const amountsOf = (each: Exchange): number[] => flows.argumentsOf(each).map(({ value }) => Math.abs(Number(value)));
  const repeats = own.slice(1).flatMap((later, at) => {
    const earlier = own[at] as Exchange;
    return String(amountsOf(earlier)) === String(amountsOf(later)) ? { earlier, later } : [];
  });
  const moves = ({ earlier, later }: (typeof repeats)[number]): boolean =>
    leavesIn(later.reply?.value).some(({ pointer, value }) => {
      const step = Math.abs(Number(value) - Number(valueAt(earlier.reply?.value, pointer)));
      return step > 0 && amountsOf(later).includes(step) && valueAt(later.request.value, pointer) === undefined;
    });
  return repeats.length > 0 && repeats.every(moves);
}

/** By label. `usedUp` are the exchanges whose request was refused when it came again. */
export function findRoles(
  served: readonly Exchange[],
  usedUp: ReadonlySet<Exchange>,
  flows: Flows,
): Map<string | undefined, Role> {
  const logins = loginsAmong(served, flows);
  const groups = groupBy(served, ({ label }) => label);
  const ownRole = (label: string, own: readonly Exchange[]): Role | undefined => {
    if (logins.has(label)) return 'logs in';
    if (READING_WORDS.includes(wordsIn(label)[0] ?? '')) return undefined;
    const addsAThing =
      wordsIn(label).includes('add') &&
      own.some((each) => flows.argumentsOf(each).some(({ value }) => !isNumeral(value)));
    const stores =
      addsAThing || accumulates(own, flows) || own.some((each) => flows.storing.has(each) || usedUp.has(each));
    return VERBS.find(([, words]) => hasWord(label, words))?.[0] ?? (stores ? 'changes' : undefined);
  };
  const roles = new Map([...groups].map(([label, own]) => [label, ownRole(label ?? '', own)]));
  const writes = served.filter(({ label }) => isChanging(roles.get(label) ?? 'answers'));
  const written = new Set(writes.flatMap((each) => [...flows.namesIn(each)]));
  const usesWritten = (each: Exchange): boolean =>
    flows.recalling.has(each) ||
    [...flows.namesIn(each)].some((name) => written.has(name)) ||
    (each.reply !== undefined && flows.isBare(each) && !hasWord(each.label ?? '', STATELESS_WORDS));
  const reads = (each: Exchange): boolean =>
    [...flows.takenBy(each).values()].some(({ exchange }) => !logins.has(exchange.label)) ||
    (writes.length > 0 && usesWritten(each));
  return new Map(
    [...groups].map(([label, own]) => [label, roles.get(label) ?? (own.some(reads) ? 'reads' : 'answers')]),
  );
}
