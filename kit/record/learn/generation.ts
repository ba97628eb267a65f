// Which requests the kit may make up. It takes the traffic's word for little: see docs/learn.md.

import { groupBy, identity, isObject, pointerParts, valueAt } from '../../base/index.js';
import { hasWord } from '../../project/draft/names.js';
import { distinct } from '../../values/json.js';
import { isHandle } from './flows.js';
import type { Schema } from './infer-schema.js';
import type { Learned, Operation } from './learned.js';
import type { Exchange } from './pairing.js';
import { isChanging } from './roles.js';
import { countOf, type Leaf, leavesOf, shapeOf } from './traffic.js';

const MOST_REQUESTS = 12;
const PROSE_NAMES = 'text message msg data body line payload content echo params';
const CLASSES = { 'a-z': /[a-z]/, 'A-Z': /[A-Z]/, '0-9': /\d/ };
/** Fewer whole numbers may be the keys of a table. */
const LEAST_INTEGERS = 10;

export interface Generation {
  /** The exchanges whose requests stand for those that are generated. */
  readonly basis: readonly Exchange[];
  /** What may differ from those, by pointer. */
  readonly free: ReadonlyMap<string, Schema>;
  readonly mayBeRefused: boolean;
}

function proseLike(texts: readonly string[]): Schema | undefined {
  const letters = Object.entries(CLASSES)
    .flatMap(([range, found]) => (texts.some((text) => found.test(text)) ? range : []))
    .join('');
  const lengths = texts.map(({ length }) => length);
  if (!letters || !texts.some((text) => /\w \w/.test(text))) return undefined;
  return {
    pattern: `^[${letters}]+( [${letters}]+)*$`,
    minLength: Math.max(1, Math.min(...lengths)),
    maxLength: Math.min(Math.max(...lengths), 1000),
  };
}

/** Between 2 and 5 there is nothing special, but between -2 and 5 there is 0. */
function measureLike(numbers: readonly number[]): Schema | undefined {
  const [minimum, maximum] = [Math.min(...numbers), Math.max(...numbers)];
  const decimals = Math.max(...numbers.map((each) => String(each).split('.')[1]?.length ?? 0));
  const isRound = [2, 5].some((step) => numbers.every((each) => each % step === 0));
  const isTable = decimals === 0 && (new Set(numbers).size < LEAST_INTEGERS || isRound);
  if (isTable || Math.sign(minimum) !== Math.sign(maximum) || numbers.some((each) => /e/.test(String(each))))
    return undefined;
  return { minimum, maximum, ...(decimals > 0 && decimals < 7 && { multipleOf: Number(`1e-${decimals}`) }) };
}

/** Empty unless every member that has varied is prose which is only said back, or a measure that is not tied to another. */
function freeMembers(
  { echoes, refused }: Operation,
  basis: readonly Exchange[],
  learned: Learned,
): Map<string, Schema> {
  const [first] = basis as [Exchange];
  const isLine = typeof first.request.value === 'string';
  const column = (pointer: string): unknown[] => basis.map(({ request }) => valueAt(request.value, pointer));
  const leaves: Leaf[] = isLine
    ? [{ pointer: '', name: 'line', value: '', isInList: false }]
    : learned.flows.argumentsOf(first);
  const varying = leaves.filter(({ pointer }) => countOf(column(pointer), identity) > 1);
  const placesOf = (message: Exchange['reply']): string =>
    !message || typeof message.value === 'string'
      ? ''
      : leavesOf(message)
          .map(({ pointer }) => pointer)
          .join();
  const isAlike =
    countOf(basis, ({ request, reply }) => placesOf(request) + placesOf(reply) + shapeOf(reply?.value)) === 1;
  if (!isAlike || refused.length > 0 || (isLine && learned.tagging.pointer)) return new Map();

  const isBelow = (left: Leaf, right: Leaf): boolean =>
    left !== right && column(left.pointer).every((value, at) => Number(value) <= Number(column(right.pointer)[at]));
  const freedomOf = (leaf: Leaf): Schema | undefined => {
    const values = column(leaf.pointer);
    if (new Set(values).size < 3 || isHandle(leaf) || leaf.isInList) return undefined;
    if (values.every((each) => typeof each === 'number'))
      return varying.some((other) => isBelow(leaf, other)) ? undefined : measureLike(values);
    const isSaidBack = hasWord(leaf.name, PROSE_NAMES) && echoes.some(({ from }) => from === leaf.pointer);
    return isSaidBack && values.every((each) => typeof each === 'string') ? proseLike(values) : undefined;
  };
  const free = varying.map((leaf) => [leaf.pointer, freedomOf(leaf)] as const);
  return new Map(free.every(([, schema]) => schema) ? (free as [string, Schema][]) : []);
}

/** The first request of the basis, in which only the free members and the id may differ, and `given` are left to `with`. */
export function narrowingOf({ basis, free }: Generation, learned: Learned, given: readonly string[]): Schema {
  const requests = distinct(basis, learned.keyOf).map(({ request }) => request.value);
  if (free.size === 0 && given.length === 0) return { enum: requests.slice(0, MOST_REQUESTS) };
  const around = (value: unknown, pointer: string): Schema => {
    const holdsFree = [...free.keys()].some((each) => each.startsWith(`${pointer}/`));
    if (!isObject(value) || (pointer !== '' && !holdsFree)) return free.get(pointer) ?? { const: value };
    const names = Object.keys(value).filter((name) => pointer !== '' || !given.includes(name));
    const properties = names.map((name) => [name, around(value[name], `${pointer}/${name}`)]);
    return { required: names, properties: Object.fromEntries(properties), maxProperties: Object.keys(value).length };
  };
  return around(requests[0], '');
}

/** Over an empty state, a list or a count has the same form. Anything else may not. */
function isTally({ label = '', reply }: Exchange): boolean {
  const shape = shapeOf(reply?.value);
  return (
    shape.includes('[]') || (hasWord(`${label} ${shape}`, 'count size length') && /\d/.test(identity(reply?.value)))
  );
}

export class Generations {
  /** The login that every conversation began with. */
  readonly handshake: readonly Exchange[];
  /** In the order of the manifest. An operation that is missing is only replayed. */
  readonly byOperation = new Map<Operation, Generation>();
  readonly #runs: ReadonlyMap<Exchange['conversation'], readonly Exchange[]>;

  constructor(private readonly learned: Learned) {
    const served = learned.operations
      .flatMap((each) => each.served)
      .sort((left, right) => left.request.index - right.request.index);
    this.#runs = groupBy(served, ({ conversation }) => conversation);
    const logsIn = (each: Exchange): boolean => learned.roleOf(each) === 'logs in';
    const working = [...this.#runs.values()].filter((run) => !run.every(logsIn));
    this.handshake = working.every((run) => run.some(logsIn)) ? (working[0]?.filter(logsIn) ?? []) : [];

    const answering = learned.operations.filter(
      ({ role, closes, isDoubtful }) => role === 'answers' && !closes && !isDoubtful,
    );
    const isStrict = ({ hasReply, refused }: Operation): number =>
      Number(hasReply) + Number(hasReply && refused.length === 0);
    const chosen = answering
      .toSorted((left, right) => isStrict(right) - isStrict(left))
      .flatMap((operation): [Operation, Generation][] => {
        const basis = operation.served.filter((each) => this.#canStandAlone(each) && this.#isUnprepared(each));
        return basis.length === 0
          ? []
          : [
              [
                operation,
                { basis, free: freeMembers(operation, basis, learned), mayBeRefused: operation.refused.length > 0 },
              ],
            ];
      });
    const probe = chosen.some(([{ hasReply }]) => hasReply) ? undefined : this.#leastHarmful();
    for (const [operation, generation] of [...(probe ? [probe] : []), ...chosen])
      this.byOperation.set(operation, generation);
  }

  /** The top members of a request that hold a secret, or a value from the handshake. */
  givenMembers(exchange: Exchange): string[] {
    const { flows } = this.learned;
    const places = flows
      .argumentsOf(exchange)
      .filter(({ pointer, value }) => flows.takenBy(exchange).has(pointer) || flows.holdsSecret(value));
    return [...new Set(places.map(({ pointer }) => pointerParts(pointer)[0] ?? ''))];
  }

  #canStandAlone(exchange: Exchange): boolean {
    const { flows, endings } = this.learned;
    const isFromLogin = [...flows.takenBy(exchange).values()].every((issue) =>
      this.handshake.some(({ label }) => label === issue.exchange.label),
    );
    return (
      isFromLogin &&
      !endings.closing.has(exchange) &&
      (isObject(exchange.request.value) || this.givenMembers(exchange).length === 0)
    );
  }

  /** Nothing before it on its connection, but for the handshake, can have made it possible. */
  #isUnprepared(exchange: Exchange): boolean {
    const run = this.#runs.get(exchange.conversation) ?? [];
    const first = run.find((each) => {
      const role = this.learned.roleOf(each);
      return each === exchange || isChanging(role) || (role === 'logs in' && this.handshake.length === 0);
    });
    return first === exchange;
  }

  /** The kit needs one request to repeat, for its checks of the stream. */
  #leastHarmful(): [Operation, Generation] | undefined {
    const { operations, flows } = this.learned;
    const candidates = operations
      .filter(({ hasReply, closes, role }) => hasReply && !closes && role !== 'logs in')
      .flatMap((operation) =>
        operation.served
          .filter((each) => this.#canStandAlone(each))
          .slice(0, 1)
          .map((exchange) => ({ operation, exchange })),
      );
    const rank = ({ operation: { role }, exchange }: (typeof candidates)[number]): number => {
      const onlyLooks = !isChanging(role) && flows.isBare(exchange);
      if (onlyLooks && (isTally(exchange) || exchange === this.learned.exchanges[0])) return 0;
      if (role === 'overwrites') return 1;
      return onlyLooks && typeof exchange.reply?.value !== 'string' ? 2 : this.#isUnprepared(exchange) ? 3 : 4;
    };
    const [best] = candidates.sort((left, right) => rank(left) - rank(right));
    return (
      best && [
        best.operation,
        { basis: [best.exchange], free: new Map(), mayBeRefused: rank(best) > 1 || best.operation.refused.length > 0 },
      ]
    );
  }
}
