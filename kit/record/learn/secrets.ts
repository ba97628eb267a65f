// Passwords and tokens are replaced before anything is inferred, so that no file can hold one.
import { escapeRegExp, groupBy, isObject, valueAt } from '../../base/index.js';
import { Slugs } from '../../project/draft/names.js';
import type { Ids } from './find-ids.js';
import type { Refusals } from './refusals.js';
import { isSecretName, secretsOf } from './secret-signs.js';
import { type Conversation, leavesIn } from './traffic.js';

export const STAND_IN = /\*\*\*[a-z0-9-]+\*\*\*/g;
/** Far from any number that a protocol is likely to use. */
const FIRST_NUMBER = 987_650_001;

export interface Secret {
  /** What stands in its place. */
  readonly standIn: string | number;
  /** The option that has to supply it. One that a server hands out, or has refused, needs none. */
  readonly option?: string | undefined;
}

function findSecrets(
  conversations: readonly Conversation[],
  refusals: Refusals,
  ids: Ids | undefined,
): Map<unknown, Secret> {
  const said = conversations
    .flatMap(({ messages }) =>
      messages.map((message, at) => ({ message, before: messages[at - 1], after: messages[at + 1] })),
    )
    .sort((left, right) => left.message.index - right.message.index);
  const names = groupBy(
    said.flatMap(({ message, before }) => secretsOf(message, before?.value, ids)),
    ([, value]) => value,
  );
  names.delete('');
  const pattern = occurrences([...names.keys()].filter((each) => typeof each === 'string'));
  const sightings = said.flatMap((place) => {
    const content = place.message.value ?? place.message.text;
    const values = typeof content === 'string' ? [content] : leavesIn(content).map(({ value }) => value);
    return values.flatMap((value) =>
      (typeof value === 'string' ? (value.match(pattern) ?? []) : [value]).map((secret) => ({ ...place, secret })),
    );
  });
  const bySecret = groupBy(sightings, ({ secret }) => secret);
  const slugs = new Slugs();
  return new Map(
    [...names].map(([value, [[name]]], number) => {
      const places = bySecret.get(value) ?? [];
      const isIssued = places[0]?.message.from === 'server' && places[0].before !== undefined;
      const isAccepted = places.some(
        ({ message, after }) => message.from === 'client' && !(after && refusals.has(after)),
      );
      const slug = slugs.take(isIssued || isAccepted ? name : `wrong ${name}`, 'secret');
      const standIn = typeof value === 'number' ? FIRST_NUMBER + number : `***${slug}***`;
      return [value, { standIn, option: isAccepted && !isIssued ? slug : undefined }];
    }),
  );
}

/** A short one counts only as a word of its own. */
function occurrences(secrets: readonly string[]): RegExp {
  const each = (secret: string): string =>
    secret.length < 8 ? `(?<![\\w])${escapeRegExp(secret)}(?![\\w])` : escapeRegExp(secret);
  return new RegExp(
    secrets
      .toSorted((left, right) => right.length - left.length)
      .map(each)
      .join('|') || '(?!)',
    'g',
  );
}

/** The conversations with a stand-in for whatever looks like a password or a token, wherever it occurs. */
export function hideSecrets(given: readonly Conversation[], refusals: Refusals, ids: Ids | undefined) {
  const found = findSecrets(given, refusals, ids);
  const pattern = occurrences([...found.keys()].filter((each) => typeof each === 'string'));
  const inText = (text: string): string => text.replace(pattern, (secret) => String(found.get(secret)?.standIn));
  const hidden = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(hidden);
    if (!isObject(value)) return typeof value === 'string' ? inText(value) : (found.get(value)?.standIn ?? value);
    // A password may well be "password".
    return Object.fromEntries(
      Object.keys(value).map((key) => [isSecretName(key) ? key : inText(key), hidden(valueAt(value, [key]))]),
    );
  };
  const conversations = given.map((each) => ({
    ...each,
    messages: each.messages.map((message) => ({
      ...message,
      value: hidden(message.value),
      text: message.text && inText(message.text),
    })),
  }));
  return { conversations, secrets: [...found.values()] };
}
