import { array, type Bend, bulk, type Client, wordsIn } from './proxy.js';

type Act = (args: string[], client: Client) => Promise<string | undefined> | string | undefined;

const OK = '+OK\r\n';
const NIL = '$-1\r\n';

const on = (acts: Record<string, Act>): Bend => ({ command: (name, args, client) => acts[name]?.(args, client) });

/** Runs the command with other words. */
const asks = (name: string, change: (args: string[]) => string[]): Bend =>
  on({ [name]: (args, { call }) => call(...change(args)) });
const without = (name: string, ...options: string[]): Bend =>
  asks(name, (args) => [name, ...args.filter((each) => !options.includes(each))]);
const answers = (name: string, pattern: RegExp, by: string): Bend =>
  on({ [name]: async (args, { call }) => (await call(name, ...args)).replace(pattern, () => by) });
const everyAnswer = (pattern: RegExp, by: string): Bend => ({
  command: async (_, args, { call }, name) => (await call(name, ...args)).replace(pattern, () => by),
});

const inResp2 = ({ command }: Bend): Bend => ({
  command(name, args, client, asSent) {
    client.notes.hasSwitched ||= name === 'HELLO';
    return client.notes.hasSwitched ? undefined : command?.(name, args, client, asSent);
  },
});

/** Two steps in place of one command, so that another client can come between them. */
const inTwoSteps = (
  name: string,
  read: (args: string[]) => string[],
  write: (found: string[], args: string[]) => [string[], string],
): Bend =>
  on({
    async [name](args, { call }) {
      if (args.length === 0) return undefined;
      const [words, reply] = write(wordsIn(await call(...read(args))), args);
      await call(...words);
      return reply;
    },
  });

/** Keeps the queue of a transaction itself, and runs it a command at a time. */
const queuesByItself: Bend = {
  async command(name, args, { notes, call }) {
    const queue = notes.queue as string[][] | undefined;
    if (name === 'MULTI') notes.queue = [];
    if (name === 'MULTI') return OK;
    if (name !== 'EXEC') return queue?.push([name, ...args]) ? '+QUEUED\r\n' : undefined;
    const replies = [];
    notes.queue = undefined;
    for (const words of queue ?? []) replies.push(await call(...words));
    return array(replies);
  },
};

const getting = ([key = '']: string[]): string[] => ['GET', key];

/** Each is caught without an oracle, under the requirement. `check` narrows the run where many checks cite that. */
export const BROKEN: [requirement: string, fault: string, Bend, check?: string][] = [
  ['RED-PING', 'says PONG as a bulk string', on({ PING: () => bulk('PONG') })],
  ['RED-ECHO', 'cuts an echo at a NUL', asks('ECHO', ([text = '']) => ['ECHO', text.replace(/[\0\r\n].*/s, '')])],
  ['RED-CORE', 'never overwrites', on({ SET: async (args, { call }) => (await call('SET', ...args, 'NX')) && OK })],
  ['RED-BINARY', 'gives nil for an empty value', answers('GET', /^\$0\r\n\r\n$/, NIL)],
  [
    'RED-INTEGER',
    'counts in doubles',
    inTwoSteps('INCR', getting, ([old], [key = '']) => [
      ['SET', key, `${Number(old) + 1}`],
      `:${BigInt(Number(old) + 1)}\r\n`,
    ]),
  ],
  ['RED-CASE', 'knows options only in capitals', without('SET', 'nx', 'Nx')],
  ['RED-INLINE', 'refuses inline commands', { line: () => '-ERR Protocol error\r\n' }, 'transcripts/inline/plain'],
  [
    'RED-INLINE-QUOTES',
    'takes quotes for text',
    { line: (line) => (line.includes('"') ? '-ERR wrong number\r\n' : undefined) },
  ],
  ['RED-EMPTY', 'answers an empty line', { line: (line) => (line.trim() ? undefined : '-ERR empty\r\n') }],
  ['RED-QUIT', 'closes on QUIT without a word', on({ QUIT: (_, { end }) => end() ?? '' })],
  ['RED-REPLY', 'gives a length as a bulk string', inResp2(answers('LLEN', /^:\d+/, '$1\r\n6')), 'commands/llen'],
  [
    'RED-UNKNOWN',
    'repeats the line end in an unknown name',
    { command: (name) => (name.includes('\n') ? `-ERR unknown command ${name}\r\n` : undefined) },
  ],
  ['RED-ARITY', 'ignores a second key of GET', asks('GET', (args) => ['GET', ...args.slice(0, 1)]), 'commands/get'],
  ['RED-WRONGTYPE', 'takes a string for an empty set', answers('SCARD', /^-WRONGTYPE.*/, ':0'), 'commands/scard'],
  [
    'RED-NUMBER',
    'takes a word for 0',
    asks('LINDEX', (args) => ['LINDEX', ...args.map((each) => (each === 'x' ? '0' : each))]),
    'commands/lindex',
  ],
  ['RED-EXPIRY', 'takes milliseconds for seconds', asks('PEXPIRE', (args) => ['EXPIRE', ...args])],
  ['RED-KEYS', 'knows no negated class', asks('KEYS', ([pattern = '']) => ['KEYS', pattern.replace('^', '')])],
  ['RED-HELLO', 'never goes back to RESP2', asks('HELLO', () => ['HELLO', '3'])],
  ['RED-HELLO-UNKNOWN', 'takes any version', asks('HELLO', ([version]) => ['HELLO', version === '2' ? '2' : '3'])],
  ['RED-RESP3-REPLY', 'gives a score as a string in RESP3', answers('ZSCORE', /^,.*/, '$1\r\n1'), 'commands/zscore'],
  ['RED-MULTI', 'says OK for QUEUED', everyAnswer(/^\+QUEUED/, '+OK')],
  ['RED-EXEC', 'gives only the error of a transaction', answers('EXEC', /^\*.*-ERR.*/s, '-ERR failed\r\n')],
  ['RED-EXEC-ABORT', 'runs a spoiled transaction', queuesByItself],
  ['RED-EXEC-ISOLATED', 'lets others in between', queuesByItself],
  ['RED-DISCARD', 'runs what is discarded', on({ DISCARD: async (_, { call }) => (await call('EXEC')) && OK })],
  ['RED-MULTI-ORDER', 'lets MULTI be nested', answers('MULTI', /^-.*/, '+OK')],
  [
    'RED-WATCH',
    'watches only the first key',
    asks('WATCH', ([key = '']) => ['WATCH', key]),
    'transcripts/transactions/watch',
  ],
  ['RED-WATCH', 'watches nothing, in a race', on({ WATCH: () => OK }), 'atomic/watch'],
  ['RED-UNWATCH', 'goes on watching', on({ UNWATCH: () => OK })],
  ['RED-SUBSCRIBE', 'counts one subscription at most', { unasked: (text) => text.replace(':2\r\n', ':1\r\n') }],
  [
    'RED-PUBLISH',
    'delivers a message twice',
    { unasked: (text) => (text.includes('\r\nmessage\r\n') ? text + text : text) },
  ],
  [
    'RED-PSUBSCRIBE',
    'calls a pmessage a message',
    { unasked: (text) => text.replace(bulk('pmessage'), bulk('message')) },
  ],
  ['RED-SUBSCRIBED', 'says PONG to a subscriber', on({ PING: () => '+PONG\r\n' })],
  ['RED-PUSH', 'sends messages as arrays in RESP3', { unasked: (text) => text.replace(/^>/, '*') }],
  [
    'RED-ATOMIC',
    'counts by GET and SET',
    inTwoSteps('INCR', getting, ([old = 0], [key = '']) => [
      ['SET', key, `${Number(old) + 1}`],
      `:${Number(old) + 1}\r\n`,
    ]),
  ],
  [
    'RED-ATOMIC',
    'looks first and sets later in SETNX',
    inTwoSteps('SETNX', getting, ([old], args) =>
      old === undefined ? [['SET', ...args], ':1\r\n'] : [['PING'], ':0\r\n'],
    ),
  ],
  [
    'RED-ATOMIC',
    'pops by LINDEX and LTRIM',
    inTwoSteps(
      'LPOP',
      ([key = '']) => ['LINDEX', key, '0'],
      ([first], [key = '']) => [['LTRIM', key, '1', '-1'], first ? bulk(first) : NIL],
    ),
  ],
  [
    'RED-ATOMIC',
    'reads the keys of MGET one by one',
    on({
      MGET: async ([first = '', second = first], { call }) =>
        array([await call('GET', first), await call('GET', second)]),
    }),
  ],
];

/** The same for a server whose password is `sesame`. */
export const BROKEN_LOGINS: [requirement: string, fault: string, Bend][] = [
  ['RED-AUTH', 'answers AUTH with a number', answers('AUTH', /^\+OK/, ':1')],
  ['RED-AUTH-FIRST', 'serves GET to anybody', answers('GET', /^-NOAUTH.*/, '$-1')],
  [
    'RED-AUTH-WRONG',
    'compares only the beginning of a password',
    asks('AUTH', ([given = '']) => ['AUTH', given.slice(0, 6)]),
  ],
];

const thenCall = (name: string, next: (args: string[]) => string[]): Bend =>
  on({
    async [name](args, { call }) {
      const reply = await call(name, ...args);
      await call(...next(args));
      return reply;
    },
  });

/** Each keeps to the spec, and only an oracle shows it. */
export const DIFFERENT: [operation: string, fault: string, Bend][] = [
  ['set', 'ignores KEEPTTL', without('SET', 'KEEPTTL')],
  ['set', 'ignores XX', without('SET', 'XX')],
  ['expire', 'ignores GT', without('EXPIRE', 'GT')],
  ['ttl', 'gives -1 for a missing key', answers('TTL', /^:-2/, ':-1')],
  ['pttl', 'gives seconds', asks('PTTL', (args) => ['TTL', ...args])],
  ['append', 'drops the time to live', thenCall('APPEND', ([key = '']) => ['PERSIST', key])],
  ['rename', 'drops the time to live', thenCall('RENAME', ([, key = '']) => ['PERSIST', key])],
  [
    'getrange',
    'takes no negative end',
    asks('GETRANGE', ([key = '', from = '', to = '']) => ['GETRANGE', key, from, to.replace(/^-\d+$/, '-1')]),
  ],
  [
    'incrby',
    'rounds to a double',
    on({
      INCRBY: async (args, { call }) =>
        (await call('INCRBY', ...args)).replace(/(?<=^:)\d{16}(?=\r)/, (sum) => `${Number(sum)}`),
    }),
  ],
  ['exists', 'counts a repeated key once', asks('EXISTS', (args) => ['EXISTS', ...new Set(args)])],
  [
    'lpush',
    'pushes several in the wrong order',
    asks('LPUSH', ([key = '', ...items]) => ['LPUSH', key, ...items.reverse()]),
  ],
  [
    'lrem',
    'removes from the head for a negative count',
    asks('LREM', ([key = '', count = '', item = '']) => ['LREM', key, count.replace('-', ''), item]),
  ],
  ['lpop', 'gives the wrong nil with a count', answers('LPOP', /^\*-1/, '$-1')],
  ['hset', 'counts fields that were there', answers('HSET', /^:0/, ':1')],
  ['sinter', 'looks at two sets only', asks('SINTER', (args) => ['SINTER', ...args.slice(0, 2)])],
  ['zadd', 'ignores CH', without('ZADD', 'CH')],
  [
    'zcount',
    'includes an open end',
    asks('ZCOUNT', (args) => ['ZCOUNT', ...args.map((each) => each.replace(/^\((?=\d)/, ''))]),
  ],
  ['zscore', 'writes a whole score with a point', answers('ZSCORE', /^\$1\r\n1\r/, '$3\r\n1.0\r')],
  [
    'watch',
    'does not see a change by EXPIRE',
    on({ EXPIRE: ([, seconds]) => (seconds === '1000' ? ':0\r\n' : undefined) }),
  ],
];

const backwards =
  (name: string, group: number): Act =>
  async (args, { call }) => {
    const reply = await call(name, ...args);
    const words = wordsIn(reply).map(bulk);
    const groups = Array.from({ length: words.length / group }, (_, at) => words.slice(at * group, (at + 1) * group));
    return /^[*~%]\d+\r\n\$/.test(reply)
      ? reply.slice(0, reply.indexOf('$')) + groups.reverse().flat().join('')
      : reply;
  };

const ORDERS: Record<string, Act> = {
  ...Object.fromEntries(
    ['SMEMBERS', 'SUNION', 'SINTER', 'SDIFF', 'HKEYS', 'HVALS'].map((name) => [name, backwards(name, 1)]),
  ),
  HGETALL: backwards('HGETALL', 2),
};
export const LACKING = ['lmpop', 'zmpop', 'sintercard', 'expiretime', 'copy'];

/** Right in every way that Redis is not: other words, other orders, and fewer commands. */
export const UNUSUAL: Bend = {
  async command(name, args, client, asSent) {
    const isLacking = LACKING.includes(name.toLowerCase());
    const reply = await (ORDERS[name]?.(args, client) ?? client.call(isLacking ? 'KITLACKS' : asSent, ...args));
    return reply?.replace(/^(-ERR unknown command|-[A-Z]+) .*/, '$1 in other words');
  },
};
