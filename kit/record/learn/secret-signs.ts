// What looks like a password or a token.
import { hasWord, wordsIn } from '../../project/draft/names.js';
import type { Ids } from './find-ids.js';
import { type Leaf, leavesIn, type Message } from './traffic.js';

const SECRET_WORDS = `password passwords passwd pass pwd pw passphrase passcode secret secrets token tokens credential credentials
  auth authorization cookie session sid jwt bearer pin otp apikey passwort kennwort contrasena senha wachtwoord losenord haslo heslo
  salasana mdp`;
const SECRET_NAMES =
  /^(api|access|private|secret|auth|license|app|client)-key$|(?<!by|com)(pass|passw(or)?d|pwd|-de-passe)$/;
/** `token_type` is about a token, and is none. */
const ABOUT_A_SECRET =
  /(^|-)(type|kind|count|length|ttl|expires|expiry|in|at|method|mode|required|name|status|timeout)$/;
const LOGIN_WORDS = 'login logon signin signup register auth authenticate';
const KNOWN_TOKEN =
  /\b(eyJ[\w-]{8,}\.[\w-]{4,}\.[\w-]*|(?:[sp]k|gh[opsu]|xox[abp]|glpat)[-_][\w-]{12,}|AKIA[A-Z0-9]{16})|(?<=\bBearer )[\w.~+/=-]{6,}|(?<=:\/\/[^\s:/@]+:)[^\s/@]+(?=@)/g;
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const DATA_WORDS = 'id hash sha sha1 sha256 md5 checksum digest data content body payload text value echo';

export function isSecretName(name: string): boolean {
  const words = wordsIn(name).join('-');
  return SECRET_NAMES.test(words) || (hasWord(name, SECRET_WORDS) && !ABOUT_A_SECRET.test(words));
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
export function secretsOf({ from, value, text }: Message, before: unknown, ids: Ids | undefined): [string, unknown][] {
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
