import type { Meddling, Rewrite } from './proxy.js';

type Meddle = (connection: number) => Meddling;
type Replacement = string | ((...groups: string[]) => string);

const replacing =
  (pattern: RegExp, by: Replacement): Rewrite =>
  (text) =>
    text.replace(pattern, by as string);
const asks =
  (pattern: RegExp, by: Replacement): Meddle =>
  () => ({ request: replacing(pattern, by) });
const answers =
  (pattern: RegExp, by: Replacement): Meddle =>
  () => ({ reply: replacing(pattern, by) });

/** Stores other data than `set` was given. */
const stores = (change: Rewrite): Meddle =>
  asks(/^(set \S+ \d+ \S+) \d+( noreply|)\r\n(.*)\r\n$/s, (whole, head, tail, data) =>
    change(data) === data ? whole : `${head} ${change(data).length}${tail}\r\n${change(data)}\r\n`,
  );

/** Rewrites a request only if the one before it on the connection fits. */
const after =
  (earlier: RegExp, pattern: RegExp, by: string): Meddle =>
  () => {
    let last = '';
    return {
      request(text) {
        const sent = earlier.test(last) ? text.replace(pattern, by) : text;
        last = text;
        return sent;
      },
    };
  };

/** Rewrites a request that fits while another connection waits for the answer to one on the same key. */
function racing(pattern: RegExp, by: string): Meddle {
  const waiting = new Map<number, string | undefined>();
  return (connection) => ({
    request(text) {
      const key = pattern.test(text) ? text.split(' ')[1] : undefined;
      const isRace = key !== undefined && [...waiting].some(([other, its]) => other !== connection && its === key);
      waiting.set(connection, key);
      return isRace ? text.replace(pattern, by) : text;
    },
    reply(text) {
      waiting.delete(connection);
      return text;
    },
  });
}

/** Each with the one requirement that it breaks. */
export const BROKEN: [requirement: string, fault: string, meddle: Meddle][] = [
  ['MC-KEY', 'ignores the case of keys', asks(/ kit:\d+:A\b/, (key) => key.toLowerCase())],
  ['MC-KEY', 'takes keys of only 249 characters', asks(/ kit:\S{246}(?=\s)/, '$&x')],
  [
    'MC-FLAGS',
    'keeps 8 bits of the flags',
    asks(/^(set \S+) (\d+)/, (_, head, flags) => `${head} ${Number(flags) & 255}`),
  ],
  [
    'MC-FLAGS-WIDE',
    'keeps 16 bits of the flags',
    asks(/^(set \S+) (\d+)/, (_, head, flags) => `${head} ${Number(flags) & 65535}`),
  ],
  ['MC-BINARY', 'cuts data at a NUL', stores(replacing(/\0.*/s, ''))],
  ['MC-BINARY', 'cuts data at a CRLF', stores(replacing(/\r\n.*/s, ''))],
  ['MC-BINARY', 'loses the top bit', stores(replacing(/[\x80-\xff]/g, '?'))],
  ['MC-LARGE', 'cuts data at 64 KiB', stores((data) => data.slice(0, 65_536))],
  [
    'MC-SHARED',
    'has a cache for each connection',
    (number) => ({
      request: replacing(/ kit:(?=\d+:a\s)/g, ` kit${number}:`),
      reply: replacing(/VALUE kit\d+:/g, 'VALUE kit:'),
    }),
  ],
  [
    'MC-SEQUENCE',
    'lets replace bring a deleted item back',
    after(/^delete .*(?<!noreply)\r\n$/, /^replace (?=.*\r\n2\r\n)/, 'set '),
  ],
  ['MC-SEQUENCE', 'prepends in place of appending after a decr', after(/^decr /, /^append /, 'prepend ')],
  ['MC-ATOMIC', 'loses one of two counts that come at once', racing(/^(incr \S+) \d+/, '$1 0')],
  ['MC-ATOMIC', 'lets two adds win that come at once', racing(/^add /, 'set ')],
  ['MC-ATOMIC', 'lets two swaps win that come at once', racing(/^cas (\S+ \S+ \S+ \S+) \d+/, 'set $1')],
  ['MC-SET', 'never overwrites', asks(/^set (?=kit:[a-z]+ )/, 'add ')],
  ['MC-ADD', 'lets add overwrite', asks(/^add /, 'set ')],
  ['MC-REPLACE', 'lets replace create', asks(/^replace /, 'set ')],
  ['MC-APPEND', 'appends in front', asks(/^append /, 'prepend ')],
  ['MC-PREPEND', 'prepends behind', asks(/^prepend /, 'append ')],
  ['MC-CAS', 'ignores the token', asks(/^cas (\S+ \d+ \S+ \d+) \d+/, 'replace $1')],
  ['MC-GET', 'answers a miss with NOT_FOUND', answers(/^END/, 'NOT_FOUND')],
  ['MC-GET-MANY', 'fetches at most 64 keys', asks(/^(get(?: \S+){64}).*/, '$1')],
  ['MC-GETS', 'gives no token', asks(/^gets /, 'get ')],
  [
    'MC-DELETE',
    'only pretends to delete',
    () => {
      let pretends = false;
      return {
        request(text) {
          if (text.startsWith('touch ')) pretends = false;
          return text.replace(/^delete (\S+)/, (_, key) => {
            pretends = true;
            return `touch ${key} 0`;
          });
        },
        reply: (text) => (pretends ? text.replace(/^TOUCHED/, 'DELETED') : text),
      };
    },
  ],
  ['MC-FLUSH', 'only pretends to flush', asks(/^flush_all( 0)?/, 'verbosity 0')],
  [
    'MC-INCR',
    'rounds the amount to a double',
    asks(/^(incr \S+) (\d+)/, (_, head, amount) => `${head} ${BigInt(Number(amount))}`),
  ],
  [
    'MC-DECR',
    'wraps below 0',
    asks(/^decr (\S+) ([1-9]\d*)/, (_, key, amount) => `incr ${key} ${2n ** 64n - BigInt(amount)}`),
  ],
  ['MC-COUNT-HIGH', 'refuses to raise 2^63', after(/\n9223372036854775808\r\n$/, /^(incr \S+) 1\b/, '$1 x')],
  ['MC-COUNT-HIGH', 'stops at 2^64 - 1', after(/\n18446744073709551615\r\n$/, /^(incr \S+) 3\b/, '$1 0')],
  ['MC-COUNT-TEXT', 'takes a word for 0', answers(/^CLIENT_ERROR cannot increment.*/, '1')],
  ['MC-EXPTIME', 'takes a Unix time for seconds from now', asks(/^(set \S+ \d+) 2592001/, '$1 2592000')],
  ['MC-TOUCH', 'ignores the time in touch', asks(/^(touch \S+) \S+/, '$1 0')],
  ['MC-GAT', 'ignores the time in gat', asks(/^gat(s?) \S+/, 'get$1')],
  ['MC-NOREPLY', 'answers delete all the same', asks(/^(delete \S+) noreply/, '$1')],
  ['MC-NOREPLY', 'drops an append with noreply', asks(/^append .* noreply\r\n[\s\S]*/, '')],
  ['MC-VERSION', 'leaves out the word VERSION', answers(/^VERSION /, 'v')],
  ['MC-VERSION-WORDS', 'obeys noreply after version', asks(/^version noreply/, 'verbosity 0 noreply')],
  ['MC-VERBOSITY', 'does not know verbosity', asks(/^verbosity \d\r\n/, 'unknown\r\n')],
  ['MC-STATS', 'has no statistics', answers(/^STAT .*END/s, 'END')],
  ['MC-STATS-UNKNOWN', 'ignores the argument of stats', asks(/^stats .*/, 'stats')],
  ['MC-QUIT', 'says goodbye', asks(/^quit/, 'verbosity 0\r\nquit')],
  ['MC-UNKNOWN', 'takes commands in upper case', asks(/^GET/, 'get')],
  ['MC-MALFORMED', 'serves get without a key', asks(/^get\r\n/, 'get kit:none\r\n')],
  ['MC-KEY-LONG', 'cuts a long key', asks(/^(get \S{250})\S+/, '$1')],
  ['MC-BAD-BLOCK', 'stores a block that is too long', asks(/ 3\r\ntoo long/, ' 3\r\ntoo')],
  ['MC-STAYS-OPEN', 'closes after ERROR', () => ({ closeAfter: /^ERROR/ })],
  ['COM-FRAME', 'ends a line in LF', answers(/^TOUCHED\r/, 'TOUCHED')],
  [
    'COM-SPLIT',
    'takes a read that ends in CR for a whole block',
    () => ({ chunk: replacing(/\r\na\r\nb\r$/, '$&\n') }),
  ],
];

/** These take --option clock=yes. */
export const BROKEN_CLOCKS: typeof BROKEN = [
  ['MC-EXPIRES', 'takes seconds for minutes', asks(/^(set \S+ 0) 3 /, '$1 180 ')],
  ['MC-FLUSH-DELAY', 'flushes at once', asks(/^flush_all \d+/, 'flush_all')],
];

const VALUE_BLOCK = /VALUE \S+ \d+ \d+(?: \d+)?\r\n[a-z\d]+\r\n/g;

/** Correct, but not as memcached does it. */
export const UNUSUAL: [habit: string, meddle: Meddle][] = [
  [
    'sends items in reverse order',
    () => ({
      reply(text) {
        const blocks = text.match(VALUE_BLOCK) ?? [];
        return `${blocks.join('')}END\r\n` === text ? `${blocks.reverse().join('')}END\r\n` : text;
      },
    }),
  ],
  ['pads the answer to incr and decr', answers(/^\d+(?=\r\n$)/, '$&  ')],
  ['words its errors differently', answers(/^CLIENT_ERROR .*/, 'CLIENT_ERROR no')],
  ['refuses words after version', asks(/^version .+/, 'unknown')],
];
