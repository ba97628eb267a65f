import { groupBy, identity, valueAt } from '../../base/index.js';
import { type Conversation, countOf, depthOf, leavesOf, sentBy } from './traffic.js';

export interface Ids {
  readonly request: string;
  readonly reply: string;
}

const ID_NAME =
  /\/((req(uest)?|msg|message|call|corr(elation)?|tx|txn|transaction|[rx])[_-]?id|id|seq\w*|serial|tag|ref|hash|nonce)$/i;

interface Candidate extends Ids {
  readonly matches: number;
  readonly isOutOfOrder: boolean;
}

/** Each pair of places at which a reply repeats a value of an earlier request that none has repeated there yet. */
function candidatesIn(conversations: readonly Conversation[]): Candidate[] {
  const found: (Ids & { isOutOfOrder: boolean })[] = [];
  for (const { messages } of conversations) {
    const sent = new Map<string, { pointer: string; index: number; takenAt: Set<string> }[]>();
    const latest = new Map<string, number>();
    for (const message of messages) {
      const leaves = typeof message.value === 'string' ? [] : leavesOf(message);
      for (const { pointer, value } of leaves.filter(
        (leaf) => depthOf(leaf) <= 2 && /^(string|number|bigint)$/.test(typeof leaf.value),
      )) {
        const same = sent.get(identity(value)) ?? [];
        // A value that is sent again and again is no id, and would make this slow.
        if (message.from === 'client')
          sent.set(identity(value), [...same.slice(-8), { pointer, index: message.index, takenAt: new Set() }]);
        for (const source of message.from === 'server' ? same.filter(({ takenAt }) => !takenAt.has(pointer)) : []) {
          const pair = `${source.pointer} ${pointer}`;
          found.push({ request: source.pointer, reply: pointer, isOutOfOrder: source.index < (latest.get(pair) ?? 0) });
          source.takenAt.add(pointer);
          latest.set(pair, source.index);
        }
      }
    }
  }
  return [...groupBy(found, ({ request, reply }) => `${request} ${reply}`).values()].map((same) => ({
    ...same[0],
    matches: same.length,
    isOutOfOrder: same.some(({ isOutOfOrder }) => isOutOfOrder),
  }));
}

/** The kit puts values of its own there, so a member that may name a thing, such as a product's `id`, must not pass. */
function isId({ request, matches, isOutOfOrder }: Candidate, conversations: readonly Conversation[]): boolean {
  const all = sentBy('client', conversations);
  const having = all.filter(({ value }) => valueAt(value, request) !== undefined);
  const runs = conversations.map((each) =>
    sentBy('client', [each]).flatMap(({ value }) => valueAt(value, request) ?? []),
  );
  const isUnique = runs.every((ids) => countOf(ids, identity) === ids.length);
  if (!isUnique || matches < 0.75 * having.length || 2 * having.length < all.length) return false;
  const othersOf = ({ value }: { value: unknown }): string =>
    identity({ ...(value as object), [request.split('/')[1] ?? '']: 0 });
  const othersVary = countOf(having, othersOf) > 1;
  const isRepeated = runs.some((ids) => ids.length > 1);
  if (having.every(({ value }) => valueAt(value, '/jsonrpc') !== undefined)) return request === '/id';
  if (ID_NAME.test(request))
    return isOutOfOrder || !/\/(id|tag|ref|hash)$/i.test(request) || (isRepeated && othersVary);
  const countsUp = runs.every((ids) => ids.every((id, at) => Number(id) === Number(ids[0]) + at));
  return isOutOfOrder || (countsUp && having.length === all.length && runs.some((ids) => ids.length > 3) && othersVary);
}

/** Where requests hold an id that their replies repeat. */
export function findIds(conversations: readonly Conversation[]): Ids | undefined {
  const score = ({ request, reply, matches }: Candidate): number =>
    matches * (1 + Number(ID_NAME.test(request)) + Number(ID_NAME.test(reply) || request === reply) / 2);
  const best = candidatesIn(conversations)
    .sort((left, right) => score(right) - score(left))
    .slice(0, 10)
    .find((each) => isId(each, conversations));
  return best && { request: best.request, reply: best.reply };
}
