import {
  type Check,
  check,
  type HistoryModel,
  linearizable,
  type RaceCommand,
  type Racer,
  showValue,
} from 'tcp-conformance';
import type { Items } from '../../generated/memcached/types.js';
import { BASICS } from './session.js';
import { add, cas, gets, incr, remove, set } from './steps.js';

/** In short, what a command does to the one item of a race. A `cas` names the data that came with its token. */
type Input =
  | readonly ['get' | 'delete']
  | readonly ['incr', amount: number]
  | readonly ['add', data: string]
  | readonly ['cas', from: string, to: string];

const FIRST = '0';

function effectOf(data: string | null, input: Input): [after: string | null, reply: string | null] {
  if (input[0] === 'get') return [data, data];
  if (input[0] === 'add') return data === null ? [input[1], 'STORED'] : [data, 'NOT_STORED'];
  if (data === null) return [null, 'NOT_FOUND'];
  if (input[0] === 'incr') return [String(Number(data) + input[1]), String(Number(data) + input[1])];
  if (input[0] === 'cas') return data === input[1] ? [input[2], 'STORED'] : [data, 'EXISTS'];
  return [null, 'DELETED'];
}

const model: HistoryModel<string | null, Input> = {
  initial: FIRST,
  step(data, input, output) {
    const [after, reply] = effectOf(data, input);
    return output === undefined || output === reply ? after : undefined;
  },
};

/** No two commands write the same data, so the data tells whether a token is still good. */
const mine = ({ connection, round }: Racer): string => `${connection}-${round}`;

/** A number may come with spaces behind it. */
const say = (racer: Racer, input: Input, request: unknown): Promise<string> =>
  racer.record(input, async (ask) => String(await ask(request)).trimEnd());

async function read(racer: Racer, key: string): Promise<Items[number] | undefined> {
  let item: Items[number] | undefined;
  await racer.record(['get'], async (ask) => {
    [item] = (await ask(gets(key))) as Items;
    return item?.data.trimEnd() ?? null;
  });
  return item;
}

const counting: RaceCommand<string> = (racer, key) =>
  Promise.all([1, 10, 100].map((amount) => say(racer, ['incr', amount], incr(key, BigInt(amount)))));

const locking: RaceCommand<string> = async (racer, key) => {
  await say(racer, ['delete'], remove(key));
  await say(racer, ['add', mine(racer)], add(key, mine(racer)));
};

const swapping: RaceCommand<string> = async (racer, key) => {
  const item = await read(racer, key);
  if (item) await say(racer, ['cas', item.data, mine(racer)], { ...cas(key, mine(racer)), token: item.token });
};

function race(name: string, command: RaceCommand<string>, assumes: readonly string[]): Check {
  const property = linearizable<string>({
    model,
    async setUp(peer, link) {
      const key = `kit:${peer.unique}`;
      await link.verify(set(key, FIRST));
      peer.afterwards((later) => later.ask(remove(key)));
      return key;
    },
    commands: [command],
    last: read,
    show: (value) => (Array.isArray(value) ? value.join(' ') : value === null ? 'no item' : showValue(value)),
  });
  const alone = [...BASICS, 'MC-GETS', 'MC-SHARED', 'MC-SEQUENCE', 'COM-JOINED', ...assumes];
  return check(`atomic/${name}`, ['MC-ATOMIC'], property, { stage: 'size', exclusive: true, assumes: alone });
}

export const raceChecks: Check[] = [
  race('incr', counting, ['MC-INCR']),
  race('add', locking, ['MC-ADD', 'MC-DELETE']),
  race('cas', swapping, ['MC-CAS']),
];
