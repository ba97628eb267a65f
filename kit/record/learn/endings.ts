// Who ends a connection, and after what.

import { groupBy } from '../../base/index.js';
import { PROMPT_MS } from '../tape.js';
import type { Exchange } from './pairing.js';
import type { Conversation } from './traffic.js';

/** A server that means to close has done so by then. */
const WAITED_MS = 40;

const lastAt = ({ messages }: Conversation): number => messages.at(-1)?.at ?? 0;

export function serverCloses(conversation: Conversation): boolean {
  const { client = Number.POSITIVE_INFINITY, server } = conversation.closedAt;
  return server !== undefined && server < client && server - lastAt(conversation) < PROMPT_MS;
}

/** The client left so soon that the server may have been about to close. */
export function isUnclear(conversation: Conversation): boolean {
  const { client, server } = conversation.closedAt;
  return (
    !serverCloses(conversation) &&
    Math.min(client ?? Number.POSITIVE_INFINITY, server ?? Number.POSITIVE_INFINITY) - lastAt(conversation) < WAITED_MS
  );
}

export interface Endings {
  /** Without the requests that a client has repeated into a closing connection. */
  readonly exchanges: readonly Exchange[];
  /** The last of each connection. */
  readonly last: ReadonlySet<Exchange>;
  /** Those after which the server closed, where it does not after each. */
  readonly closing: ReadonlySet<Exchange>;
  readonly isOneRequestEach: boolean;
}

export function findEndings(all: readonly Exchange[]): Endings {
  const groups = [...groupBy(all, ({ conversation }) => conversation).values()];
  for (const own of groups) {
    while (
      own.length > 1 &&
      serverCloses(own[0].conversation) &&
      !own.at(-1)?.reply &&
      own.at(-1)?.label === own.at(-2)?.label
    )
      own.pop();
  }
  const kept = new Set(groups.flat());
  const last = new Set(groups.flatMap((own) => own.slice(-1)));
  const isOneRequestEach = groups.every(
    ([only, other]) => !other && (serverCloses(only.conversation) || isUnclear(only.conversation)),
  );
  const closing = new Set([...last].filter(({ conversation }) => serverCloses(conversation) && !isOneRequestEach));
  return { exchanges: all.filter((each) => kept.has(each)), last, closing, isOneRequestEach };
}
