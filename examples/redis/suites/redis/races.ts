import {
  type Check,
  check,
  type HistoryModel,
  linearizable,
  matches,
  type RaceCommand,
  type Racer,
  type RaceTest,
} from 'tcp-conformance';
import type { Words } from './calls.js';
import { BASICS } from './commands.js';
import { show } from './show.js';
import { command, lacking, own } from './talk.js';
import { KEYS } from './values.js';

/** What the keys of one race hold: a string, or the items of a list or a set, or nothing. */
type Store = Readonly<Record<string, string | readonly string[] | null>>;

/** A command, or several in a transaction, which may be one that a changed key has to stop. */
type Input =
  { readonly arguments: Words } | { readonly transaction: readonly Words[]; readonly ifHolds?: string | null };

type Effect = [change: Store, reply: unknown];

const integer = (value: number) => ({ integer: value });
const bulk = (value: unknown) => (typeof value === 'string' ? { bulk: value } : { nullBulk: true });
const OK = { simple: 'OK' };

/** What each command does when it runs by itself. */
function effectOf(store: Store, [name, key = '', ...rest]: Words): Effect {
  const [first = '', second = '', third = ''] = rest;
  const held = store[key] ?? null;
  const [text, items] = [typeof held === 'string' ? held : '', typeof held === 'string' ? [] : (held ?? [])];
  const counted = (by: number): Effect => [{ [key]: String(Number(text) + by) }, integer(Number(text) + by)];
  const effects: Record<string, () => Effect> = {
    GET: () => [{}, bulk(held)],
    HGET: () => [{}, bulk(held)],
    MGET: () => [{}, { array: [bulk(held), bulk(store[first])] }],
    SET: () => (second === 'NX' && held !== null ? [{}, bulk(null)] : [{ [key]: first }, OK]),
    MSET: () => [{ [key]: first, [second]: third }, OK],
    SETNX: () => (held === null ? [{ [key]: first }, integer(1)] : [{}, integer(0)]),
    GETSET: () => [{ [key]: first }, bulk(held)],
    DEL: () => [{ [key]: null }, integer(Number(held !== null))],
    INCR: () => counted(1),
    DECR: () => counted(-1),
    INCRBY: () => counted(Number(first)),
    HINCRBY: () => counted(Number(second)),
    APPEND: () => [{ [key]: text + first }, integer(text.length + first.length)],
    RPUSH: () => [{ [key]: [...items, first] }, integer(items.length + 1)],
    LPOP: () => [{ [key]: items.slice(1) }, bulk(items[0])],
    LRANGE: () => [{}, { array: items.map(bulk) }],
    SADD: () => [{ [key]: [first] }, integer(1 - items.length)],
    SREM: () => [{ [key]: [] }, integer(items.length)],
  };
  return effects[name ?? '']?.() ?? [{}, undefined];
}

const model: HistoryModel<Store, Input> = {
  initial: {},
  step(before, input, output) {
    const isTransaction = 'transaction' in input;
    // A watched key may have been changed and changed back, so a transaction is always free to stop.
    if (isTransaction && input.ifHolds !== undefined) {
      if (matches({ $oneOf: [{ nullArray: true }, { nullBulk: true }] }, output)) return before;
      if ((before[input.transaction[0]?.[1] ?? ''] ?? null) !== input.ifHolds) return undefined;
    }
    let store = before;
    const replies = (isTransaction ? input.transaction : [input.arguments]).map((words) => {
      const [change, reply] = effectOf(store, words);
      store = { ...store, ...change };
      return reply;
    });
    return output === undefined || matches(isTransaction ? { array: replies } : replies[0], output) ? store : undefined;
  },
};

type Keys = readonly [string, string];

/** A value that no other command of the race writes. */
const mine = ({ connection, round }: Racer): string => `${'abcdefgh'[connection]}${round}`;

/** `$1` and `$2` are the race's keys, and `$v` is a value of the racer's own. */
const wordsOf = (line: string, racer: Racer, [first, second]: Keys): Words =>
  line.split(' ').map((word) => ({ $1: first, $2: second, $v: mine(racer) })[word] ?? word);

/** The commands one after another. */
const says =
  (...lines: string[]): RaceCommand<Keys> =>
  async (racer, keys) => {
    for (const line of lines) await racer.ask(command(wordsOf(line, racer, keys)));
  };

/** The command several times without waiting, which keeps a server's threads busy at once. */
const floods =
  (line: string): RaceCommand<Keys> =>
  (racer, keys) =>
    Promise.all([1, 2, 3].map(() => racer.ask(command(wordsOf(line, racer, keys)))));

/** Half of the connections write while the others read, which a round of like commands seldom brings about. */
const against =
  (write: RaceCommand<Keys>, read: RaceCommand<Keys>): RaceCommand<Keys> =>
  (racer, keys) =>
    (racer.connection % 2 === 0 ? read : write)(racer, keys);

function transact(racer: Racer, transaction: readonly Words[], ifHolds?: string | null): Promise<unknown> {
  return racer.record({ transaction, ifHolds }, async (ask) => {
    for (const words of [['MULTI'], ...transaction]) await ask(command(words));
    return ask(command(['EXEC']));
  });
}

const inTransaction =
  (...lines: string[]): RaceCommand<Keys> =>
  (racer, keys) =>
    transact(
      racer,
      lines.map((line) => wordsOf(line, racer, keys)),
    );

const checkAndSet: RaceCommand<Keys> = async (racer, [key]) => {
  const get = command(['GET', key]);
  const read = await racer.record(get, async (ask) => {
    await ask(command(['WATCH', key]));
    return ask(get);
  });
  await transact(racer, [['SET', key, mine(racer)]], (read as { bulk?: string }).bulk ?? null);
};

function showInput(value: unknown): string {
  const { transaction, ifHolds } = (value ?? {}) as { transaction?: Words[]; ifHolds?: string | null };
  if (!transaction) return show(value);
  const watching = ifHolds === undefined ? '' : `, having watched ${JSON.stringify(ifHolds)}`;
  return `MULTI; ${transaction.map((words) => show(command(words))).join('; ')}; EXEC${watching}`;
}

interface RaceSpec extends Pick<RaceTest<Keys>, 'commands' | 'last' | 'crashes'> {
  /** The commands that the server has to offer. */
  readonly uses: string;
  readonly requirement?: string;
  readonly needs?: readonly string[];
}

function race(name: string, { uses, requirement = 'RED-ATOMIC', needs, ...test }: RaceSpec): Check {
  const property = linearizable<Keys>({
    ...test,
    model,
    rounds: 8,
    share: 0.02,
    show: showInput,
    async setUp(peer, link) {
      if (test.crashes && peer.options.durable !== 'yes') peer.skip('It needs --option durable=yes.');
      const [missing] = await lacking(peer, link, uses.split(' '));
      if (missing) peer.skip(`The server does not offer ${missing}.`);
      const keys = own(peer, KEYS.slice(0, 2)).arguments as Keys;
      peer.afterwards((later) => later.ask(command(['DEL', ...keys])));
      return keys;
    },
  });
  return check(`atomic/${name}`, [requirement], property, {
    stage: 'size',
    exclusive: true,
    needs,
    assumes: BASICS,
  });
}

export const raceChecks: Check[] = [
  race('counters', {
    uses: 'INCR INCRBY DECR',
    commands: [floods('INCR $1'), says('INCRBY $1 10'), says('DECR $1', 'GET $1')],
    last: says('GET $1'),
  }),
  race('strings', {
    uses: 'APPEND GETSET',
    commands: [says('APPEND $1 $v', 'GET $1'), says('GETSET $1 $v'), says('SET $1 $v', 'GET $1')],
    last: says('GET $1'),
  }),
  race('locks', { uses: 'SETNX', commands: [says('SETNX $1 $v', 'DEL $1'), says('SET $1 $v NX', 'DEL $1')] }),
  race('several-keys', {
    uses: 'MSET MGET',
    commands: [against(says('MSET $1 $v $2 $v', 'MGET $1 $2'), says('MGET $1 $2', 'MSET $1 $v $2 $v'))],
    last: says('MGET $1 $2'),
  }),
  race('lists', {
    uses: 'RPUSH LPOP LRANGE',
    commands: [says('RPUSH $1 $v', 'LPOP $1')],
    last: says('LRANGE $1 0 -1'),
  }),
  race('hashes', { uses: 'HINCRBY HGET', commands: [floods('HINCRBY $1 n 1')], last: says('HGET $1 n') }),
  race('sets', { uses: 'SADD SREM', commands: [says('SADD $1 m', 'SREM $1 m')] }),
  race('transactions', {
    uses: 'INCR MGET',
    requirement: 'RED-EXEC-ISOLATED',
    needs: ['transactions'],
    commands: [inTransaction('INCR $1', 'INCR $2', 'INCR $1'), says('INCR $1', 'MGET $1 $2')],
    last: says('MGET $1 $2'),
  }),
  race('watch', {
    uses: 'SET',
    requirement: 'RED-WATCH',
    needs: ['transactions', 'watch'],
    commands: [checkAndSet, says('SET $1 $v')],
    last: says('GET $1'),
  }),
  race('crash', {
    uses: 'INCR',
    requirement: 'RED-DURABLE',
    crashes: true,
    commands: [floods('INCR $1')],
    last: says('GET $1'),
  }),
];
