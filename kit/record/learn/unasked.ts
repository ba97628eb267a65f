import { Slugs } from '../../project/draft/names.js';
import { serverCloses } from './endings.js';
import type { Learned } from './learned.js';
import { kindLeaves } from './pairing.js';
import { leavesOf, type Message, sentBy } from './traffic.js';

/** What a server says of its own accord. */
export interface Unasked {
  readonly greeting?: readonly Message[] | undefined;
  readonly farewell?: readonly Message[] | undefined;
  /** By the name of their schema. */
  readonly pushes: ReadonlyMap<string, readonly Message[]>;
}

export function sortUnasked({ pairing, conversations }: Learned): Unasked {
  const kinds = [...pairing.unasked.values()];
  const firsts = conversations.flatMap((each) => sentBy('server', [each]).slice(0, 1));
  const greeting = kinds.find(
    (own) => own.length === firsts.length && own.every((message) => firsts.includes(message)),
  );
  const lastWords = new Set(
    pairing.exchanges
      .filter(
        (each) =>
          serverCloses(each.conversation) && each.unasked.includes(each.conversation.messages.at(-1) as Message),
      )
      .flatMap(({ unasked }) => unasked),
  );
  const farewell = kinds.find((own) => own !== greeting && own.every((message) => lastWords.has(message)));
  const slugs = new Slugs();
  const pushes = kinds
    .filter((own) => own !== greeting && own !== farewell)
    .map((own): [string, Message[]] => {
      const [first] = own as [Message];
      const [tag] = typeof first.value === 'string' ? leavesOf(first) : kindLeaves(first).reverse();
      return [`${slugs.take(`${tag?.value ?? ''} push`, 'push')}.json`, own];
    });
  return { greeting, farewell, pushes: new Map(pushes) };
}
