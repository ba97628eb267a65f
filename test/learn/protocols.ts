import { randomBytes, randomInt } from 'node:crypto';
import { type Client, counted, ended, type HomeMade } from './home-made.js';

const PRICES = { apple: 30, pear: 45, plum: 12 };
const refuse = (error: string) => ({ ok: false, error });
const twice = (session: HomeMade['sessions'][number]) => [session, session];

function must<T>(value: T): NonNullable<T> {
  if (value === undefined || value === null) throw new Error('A surprise.');
  return value;
}

export const protocols: HomeMade[] = [
  {
    name: 'prices that are looked up, with no refusal seen',
    answer: ({ cmd, item }) =>
      cmd === 'time'
        ? { now: Date.now(), luck: Math.random() }
        : { item, price: must(PRICES[item]), at: new Date().toISOString() },
    sessions: twice((client) =>
      client.ask(...Object.keys(PRICES).map((item) => ({ cmd: 'price', item })), { cmd: 'time' }),
    ),
    manifest: {
      wire: { framing: { delimiter: '\n' }, codec: 'json' },
      operations: { price: { expect: { item: { $request: '/item' } } }, time: {} },
    },
    changes: [
      [/"price"/, '"cost"'],
      [/"now":(\d+)/, '"now":"$1"'],
      [/"price":45/, '"price":46'],
    ],
  },
  {
    name: 'a store of keys',
    format: counted(2, 'LE'),
    answer({ op, key, value }, { shared }) {
      const isThere = key in shared;
      if (op === 'set') shared[key] = value;
      else if (!isThere) return refuse('no such key');
      else if (op === 'del') delete shared[key];
      return op === 'get' ? { ok: true, value: shared[key] } : { ok: true, existed: isThere };
    },
    sessions: [
      (client) => client.ask({ op: 'get', key: 'a' }, { op: 'set', key: 'a', value: 'one' }, { op: 'get', key: 'a' }),
      (client) => client.ask({ op: 'set', key: 'b', value: 'two' }, { op: 'del', key: 'b' }, { op: 'get', key: 'b' }),
    ],
    manifest: { wire: { framing: { type: 'length-prefix', bytes: 2, endian: 'little' } }, error: 'error.json' },
    changes: [
      [/"value"/, '"val"'],
      [/"existed":(\w+)/, '"existed":"$1"'],
      [/.*"value".*/, '{"ok":false,"error":"no"}'],
      [/"one"/, '"two"'],
    ],
  },
  {
    name: 'things that the server numbers, and names that are taken only once',
    answer({ action, title, id }, { shared }) {
      shared.all ??= [];
      if (action === 'list') return { status: 'ok', tasks: shared.all.filter(Boolean) };
      if (action === 'create') return { status: 'ok', id: shared.all.push({ title, done: false }) };
      if (action === 'claim')
        return shared[title] ? { status: 'error' } : Object.assign(shared, { [title]: true }) && { status: 'ok' };
      const task = must(shared.all[id - 1]);
      shared.all[id - 1] = undefined;
      return { status: 'ok', task };
    },
    sessions: [
      async (client) => {
        const { id } = await client.ask({ action: 'create', title: 'milk' });
        await client.ask(
          { action: 'create', title: 'tea' },
          { action: 'list' },
          { action: 'finish', id },
          { action: 'claim', title: 'x' },
        );
      },
    ],
    changes: [
      [/"tasks"/, '"items"'],
      [/"done":false/, '"done":0'],
    ],
  },
  {
    name: 'ids, replies out of order, pushes and a greeting',
    format: counted(4, 'BE'),
    greet: (line) => line.send({ event: 'hello', server: 'one' }),
    answer({ seq, method, n }, line) {
      if (method === 'slow') return void setTimeout(() => line.send({ re: seq, slept: true }), 10);
      return n === 3
        ? [
            { event: 'tick', count: randomInt(99) },
            { re: seq, square: n * n },
          ]
        : { re: seq, square: n * n };
    },
    sessions: [
      async (client) => {
        await client.next();
        client.send({ seq: 1, method: 'slow' }, { seq: 2, method: 'square', n: 2 }, { seq: 3, method: 'square', n: 3 });
        for (const _ of Array(4)) await client.next();
        await client.ask({ seq: 4, method: 'square', n: 7 });
      },
    ],
    manifest: {
      ids: { request: '/seq', reply: '/re' },
      greeting: {},
      pushes: ['tick-push.json'],
      operations: { slow: {}, square: {} },
    },
    changes: [
      [/"square"/, '"result"'],
      [/"server"/, '"name"'],
      [/"count":(\d+)/, '"count":"$1"'],
    ],
  },
  {
    name: 'pushes and silent requests, with no ids',
    answer({ type, text }, line) {
      if (type === 'typing') return undefined;
      if (type === 'quit') return line.close() && { type: 'bye' };
      return type === 'who'
        ? { type: 'names', names: ['ann'] }
        : [
            { type: 'ack', length: text.length },
            { type: 'said', text },
          ];
    },
    sessions: [
      async (client) => {
        for (const text of ['good day', 'to you']) {
          await client.tell({ type: 'typing' });
          await client.ask({ type: 'say', text });
          await client.next();
          await client.ask({ type: 'who' });
        }
        await client.ask({ type: 'quit' });
      },
    ],
    manifest: { pushes: ['said-push.json'], operations: { say: { reply: 'say-reply.json' }, quit: { closes: true } } },
    changes: [
      [/"length"/, '"size"'],
      [/"text"/, '"body"'],
      [/\["ann"\]/, '"ann"'],
    ],
  },
  {
    name: 'a login, and a token in each request',
    answer({ op, user, password, token }, { own }) {
      if (op !== 'login') return token === own.token && token ? { ok: true, balance: 12.5 } : refuse('log in');
      own.token = randomBytes(16).toString('hex');
      return user === 'ann' && password === 'hunter2' ? { ok: true, token: own.token } : refuse('wrong');
    },
    sessions: twice(async (client) => {
      const { token } = await client.ask(
        { op: 'login', user: 'ann', password: 'hunter3' },
        { op: 'login', user: 'ann', password: 'hunter2' },
      );
      await client.ask({ op: 'balance', token });
    }),
    secrets: { password: 'hunter2' },
    manifest: {
      handshake: [{ send: { password: { $var: 'options.password' } } }, {}],
      operations: { balance: { with: { token: { $var: 'token' } } } },
    },
    changes: [
      [/"balance"/, '"sum"'],
      [/"token"/, '"key"'],
    ],
  },
  {
    name: 'a key of the client in each request',
    answer: ({ auth, city }) => (auth.api_key === 'k9Xq2LmZ' ? { city, degrees: randomInt(30) } : { error: 'denied' }),
    sessions: [(client) => client.ask(...['Oslo', 'Rome'].map((city) => ({ city, auth: { api_key: 'k9Xq2LmZ' } })))],
    secrets: { 'api-key': 'k9Xq2LmZ' },
    changes: [[/"degrees"/, '"temperature"']],
  },
  {
    name: 'an id that names a thing, one request a connection',
    answer: ({ id }, line) => line.close() && { id, name: must({ 1: 'ann', 2: 'bob', 5: 'eve' }[id]) },
    sessions: [1, 2, 5].map((id) => (client: Client) => client.ask({ id })),
    manifest: { oneRequestPerConnection: true },
    changes: [
      [/"name"/, '"user"'],
      [/"id":(\d)/, '"id":"$1"'],
    ],
  },
  {
    name: 'measures, in lists that begin with a verb',
    format: ended('\0', JSON),
    answer: ([verb, ...numbers]) => ({
      [verb]: verb === 'mean' ? (numbers[0] + numbers[1]) / 2 : 1 / must(numbers[0] || undefined),
    }),
    sessions: [(client) => client.ask(['mean', 2, 4], ['mean', 6, 8], ['inverse', -2], ['inverse', 4])],
    manifest: { wire: { framing: { delimiter: '\0' } }, operations: { mean: {}, inverse: {} } },
    changes: [[/"mean"/, '"average"']],
  },
  {
    name: 'words, with a greeting and a password',
    format: ended('\r\n'),
    greet: (line) => line.send(`220 Cellar ready at ${new Date().toISOString()}`),
    answer(request, line) {
      const [verb, first, second] = request.split(' ');
      if (verb === 'LOGIN') line.own.isIn = second === 'opensesame';
      if (verb === 'QUIT') return line.close() && 'BYE';
      if (!line.own.isIn) return 'ERR log in first';
      const replies = {
        LOGIN: 'OK',
        ADD: `SUM ${Number(first) + Number(second)}`,
        STAT: `STAT load=${Math.random()} users=${randomInt(9)}`,
      };
      return replies[verb] ?? 'ERR unknown command';
    },
    sessions: [
      async (client) =>
        (await client.next()) && client.ask('LOGIN ann opensesame', 'ADD 1 2', 'STAT', 'DANCE', 'ADD 5 5', 'QUIT'),
    ],
    secrets: { password: 'opensesame' },
    manifest: {
      wire: { framing: { delimiter: '\r\n' }, codec: 'text' },
      greeting: {},
      operations: { add: {}, stat: {}, quit: { closes: true } },
    },
    changes: [
      [/^SUM/, 'TOTAL'],
      [/users=/, 'clients='],
      [/^SUM \d+/, 'SUM three'],
      [/^ERR unknown.*/, 'OK'],
    ],
  },
  {
    name: 'a queue of words, and jobs that get a number',
    format: ended('\n'),
    answer(request, { shared }) {
      const [verb, argument] = request.split(' ');
      shared.jobs ??= [];
      if (verb === 'submit') return `OK job=${shared.jobs.push(argument)}`;
      if (verb === 'count') return `COUNT ${shared.jobs.length}`;
      const job = must(shared.jobs[argument - 1]);
      shared.jobs[argument - 1] = undefined;
      return `OK ${job}`;
    },
    sessions: [
      async (client) => {
        const reply = await client.ask('count', 'submit wash');
        await client.ask('count', `cancel ${reply.split('=')[1]}`);
      },
    ],
    changes: [
      [/job=/, 'id='],
      [/^COUNT \d+/, 'COUNT many'],
    ],
  },
  {
    name: 'status codes, in the greeting too',
    format: ended('\r\n'),
    greet: (line) => line.send('220 ready'),
    answer: (request, line) => (request === 'QUIT' ? line.close() && '221 Bye' : '250 OK'),
    sessions: [async (client) => (await client.next()) && client.ask('NOOP', 'NOOP', 'QUIT')],
    manifest: { greeting: {} },
    changes: [[/^250/, '251']],
  },
  {
    name: 'operations known by their members, each of them seen to be refused, one request a connection',
    answer: ({ from }, line) => line.close() && (from === 'EUR' ? { rate: 1.1 } : { error: 'no' }),
    sessions: [{ from: 'EUR' }, { from: 'XYZ' }, { from: 'EUR', day: 1 }, { from: 'XYZ', day: 1 }].map(
      (request) => (client: Client) => client.ask(request),
    ),
    changes: [[/"rate"/, '"factor"']],
  },
  {
    name: 'an account that runs out, in German',
    answer({ befehl, betrag, kennwort }, { shared, own }) {
      if (befehl === 'anmelden') own.isIn = kennwort === 'Sommer';
      shared.saldo ??= 100;
      if (!own.isIn || betrag > shared.saldo) return { erfolg: false, fehler: 'nein' };
      shared.saldo -= betrag ?? 0;
      return { erfolg: true, saldo: shared.saldo };
    },
    sessions: [
      (client) =>
        client.ask(
          { befehl: 'anmelden', kennwort: 'Sommer' },
          { befehl: 'stand' },
          ...[30, 30, 500].map((betrag) => ({ befehl: 'abheben', betrag })),
        ),
    ],
    secrets: { kennwort: 'Sommer' },
    manifest: { operations: { abheben: { generate: false } } },
    changes: [[/"saldo"/, '"stand"']],
  },
  {
    name: 'a prompt behind each reply',
    format: { ...ended('\n'), write: (text) => Buffer.from(text.startsWith('is') ? `${text}\n> ` : `${text}\n`) },
    answer: (request) => `is ${request.split(' ')[1].length}`,
    sessions: [
      async (client) => {
        for (const word of ['pear', 'melon']) await client.ask(`length ${word}`);
      },
    ],
    manifest: { wire: { server: { framing: { delimiter: '\n> ' } } } },
    changes: [[/\d+/, 'some']],
  },
  {
    name: 'XML with a root for each operation',
    format: ended('\n'),
    answer(request) {
      const city = /<city>(Oslo|Rome)</.exec(request)?.[1];
      if (request.startsWith('<ping')) return '<pong></pong>';
      return city
        ? `<weather><city>${city}</city><degrees>${randomInt(30)}</degrees></weather>`
        : '<error>no such city</error>';
    },
    sessions: [
      (client) =>
        client.ask('<ping/>', ...['Oslo', 'Rome', 'Ys'].map((city) => `<forecast><city>${city}</city></forecast>`)),
    ],
    manifest: { wire: { codec: 'xml' }, operations: { ping: {}, forecast: { refusals: [{ mayServe: true }] } } },
    changes: [
      [/degrees/g, 'temperature'],
      [/<degrees>\d+/, '<degrees>warm'],
    ],
  },
  {
    name: 'XML whose values are attributes',
    format: ended('\n'),
    answer: (request) => `<sum value="${Number(must(/a="(\d+)"/.exec(request))[1]) + 1}"/>`,
    sessions: [(client) => client.ask('<next a="1"/>', '<next a="41"/>')],
    manifest: { wire: { codec: 'text' } },
    changes: [[/value=/, 'result=']],
  },
];
