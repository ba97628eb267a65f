// Passwords and tokens are replaced before anything is inferred, so that no file can hold one.
import { escapeRegExp, isObject, valueAt } from '../../base/index.js';
import { hasWord, Slugs, wordsIn } from '../../project/draft/names.js';
import type { Ids } from './find-ids.js';
import type { Refusals } from './refusals.js';
import { type Conversation, type Leaf, leavesIn, type Message } from './traffic.js';

const SECRET_WORDS = `password passwords passwd pass pwd pw passphrase passcode secret secrets token tokens credential credentials
  auth authorization cookie session sid jwt bearer pin otp apikey`;
const SECRET_KEYS = /^(api|access|private|secret|auth|license|app|client)-key$/;
/** `token_type` is about a token, and is none. */
const ABOUT_A_SECRET =
  /(^|-)(type|kind|count|length|ttl|expires|expiry|in|at|method|mode|required|name|status|timeout)$/;
const LOGIN_WORDS = 'login logon signin signup register auth authenticate';
const KNOWN_TOKEN =
  /\b(eyJ[\w-]{8,}\.[\w-]{4,}\.[\w-]*|(?:[sp]k|gh[opsu]|xox[abp]|glpat)[-_][\w-]{12,}|AKIA[A-Z0-9]{16})|(?<=\bBearer )[\w.~+/=-]{6,}|(?<=:\/\/[^\s:/@]+:)[^\s/@]+(?=@)/g;
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const DATA_WORDS = 'id hash sha sha1 sha256 md5 checksum digest data content body payload text value echo';
/** Far from any number that a protocol is likely to use. */
const FIRST_NUMBER = 987_650_001;

export interface Secret {
  /** What stands in its place. */
  readonly standIn: string | number;
  /** The option that has to supply it. One that a server hands out, or has refused, needs none. */
  readonly option?: string | undefined;
}

function isSecretName(name: string): boolean {
  const words = wordsIn(name).join('-');
  return SECRET_KEYS.test(words) || (hasWord(name, SECRET_WORDS) && !ABOUT_A_SECRET.test(words));
}

function looksRandom({ name, value }: Leaf): boolean {
  if (typeof value !== 'string' || !/^[\w+/.=-]{20,200}$/.test(value) || UUID.test(value)) return false;
  return !hasWord(name, DATA_WORDS) && (value.match(/[a-z]\d|\d[a-z]/gi)?.length ?? 0) >= 3;
}

/** `PASS x`, `LOGIN ann x`, `TOKEN x`, or the line that follows "Password:". */
function secretsOfLine(line: string, from: Message['from'], before: unknown): [string, unknown][] {
  if (from === 'client' && /\bpass(word|phrase)\W*$/i.test(typeof before === 'string' ? before : ''))
    return [['password', line.replace(/^pass\w* /i, '')]];
  const words = line.trim().split(/[\s|,;]+/);
  const [verb = ''] = words;
  const named = [...line.matchAll(/([\w-]+)"?(?:=|: ?)"?([^\s"|,;]+)/g)].flatMap(
    ([, name = '', value]): [string, unknown][] => (isSecretName(name) ? [[name, value]] : []),
  );
  if (named.length > 0) return named;
  if (from === 'client' && words.length > (isSecretName(verb) ? 1 : hasWord(verb, LOGIN_WORDS) ? 2 : words.length))
    return [[/token/i.test(verb) ? 'token' : 'password', words.at(-1)]];
  // In "token expired" the next word is none.
  return words.flatMap((word, at): [string, unknown][] =>
    isSecretName(word) && /^(?=.*\d).{4,}$/.test(words[at + 1] ?? '') ? [[word, words[at + 1]]] : [],
  );
}

/** Each with the name that it goes by. */
function secretsOf({ from, value, text }: Message, before: unknown, ids: Ids | undefined): [string, unknown][] {
  const content = value ?? text;
  const leaves = leavesIn(content).filter(({ pointer }) => pointer !== ids?.request && pointer !== ids?.reply);
  const texts = typeof content === 'string' ? [content] : leaves.map((leaf) => String(leaf.value));
  const byLook = [
    ...texts.flatMap((each) => each.match(KNOWN_TOKEN) ?? []),
    ...leaves.filter(looksRandom).map((leaf) => leaf.value),
  ];
  const isLogin =
    from === 'client' &&
    leaves.some((leaf) => /^[\w.]+$/.test(String(leaf.value)) && hasWord(String(leaf.value), LOGIN_WORDS));
  const last = leaves
    .filter(({ isInList }) => isInList)
    .slice(Array.isArray(value) ? 1 : 0)
    .at(-1);
  const isNamed = ({ name, value }: Leaf): boolean =>
    (isSecretName(name) || (isLogin && /^key$/i.test(name))) &&
    (typeof value === 'string' ? value !== '' : typeof value === 'number' && value > 99);
  const byName: [string, unknown][] =
    typeof content === 'string'
      ? secretsOfLine(content, from, before)
      : leaves.filter(isNamed).map((leaf) => [leaf.name, leaf.value]);
  if (isLogin && byName.length === 0 && typeof last?.value === 'string') byName.push(['password', last.value]);
  const isWrapper = ([, secret]: [string, unknown]): boolean => byLook.some((each) => secret === `Bearer ${each}`);
  return [...byName.filter((each) => !isWrapper(each)), ...byLook.map((each): [string, unknown] => ['token', each])];
}

function findSecrets(
  conversations: readonly Conversation[],
  refusals: Refusals,
  ids: Ids | undefined,
): Map<unknown, Secret> {
  const sightings = conversations
    .flatMap(({ messages }) =>
      messages.map((message, at) => ({ message, before: messages[at - 1], after: messages[at + 1] })),
    )
    .sort((left, right) => left.message.index - right.message.index);
  const slugs = new Slugs();
  const secrets = new Map<unknown, Secret>();
  for (const { message, before } of sightings) {
    for (const [name, value] of secretsOf(message, before?.value, ids)) {
      if (secrets.has(value) || value === '') continue;
      const holds = (each: Message): boolean =>
        leavesIn(each.value).some((leaf) => leaf.value === value) ||
        (typeof value === 'string' && textsIn(each.value).some((text) => occurrences([value]).test(text)));
      const [first, ...later] = sightings.filter((each) => each.message === message || holds(each.message));
      const isIssued = first?.message.from === 'server' && first.before !== undefined;
      const isAccepted = [first, ...later].some(
        (each) => each?.message.from === 'client' && !(each.after && refusals.has(each.after)),
      );
      const slug = slugs.take(isIssued || isAccepted ? name : `wrong ${name}`, 'secret');
      const standIn = typeof value === 'number' ? FIRST_NUMBER + secrets.size : `***${slug}***`;
      secrets.set(value, { standIn, option: isAccepted && !isIssued ? slug : undefined });
    }
  }
  return secrets;
}

const textsIn = (value: unknown): string[] =>
  typeof value === 'string' ? [value] : Object.values(typeof value === 'object' ? (value ?? {}) : {}).flatMap(textsIn);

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
