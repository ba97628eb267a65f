import type { Pairing } from './pairing.js';
import { type Conversation, leavesOf, type Message } from './traffic.js';

const textsOf = (message: Message): unknown[] =>
  leavesOf(message).flatMap(({ value }) => (typeof value === 'string' ? value : []));

function repeats(message: Message, request: Message): boolean {
  const [sent, heard] = [textsOf(request), textsOf(message)];
  return sent.length > 0 && sent.filter((text) => heard.includes(text)).length >= Math.max(1, sent.length - 1);
}

/**
 * A chat may send each message to all, and its sender takes that for the reply. No manifest can call one message both, so
 * the copies for the others are left out, and a run keeps to one connection. Undefined if there are no such copies.
 */
export function withoutRelays(
  conversations: readonly Conversation[],
  { exchanges, unasked }: Pairing,
): Conversation[] | undefined {
  const own = new Set(
    exchanges.flatMap(({ request, reply, unasked }) =>
      reply ? [] : (unasked.find((each) => repeats(each, request)) ?? []),
    ),
  );
  const relayed = [...unasked.values()].filter((kind) => kind.some((each) => own.has(each)));
  const copies = new Set(relayed.flat().filter((each) => !own.has(each)));
  if (copies.size === 0) return undefined;
  return conversations.map((each) => ({ ...each, messages: each.messages.filter((message) => !copies.has(message)) }));
}
