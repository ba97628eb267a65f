// A server of the store protocol, and variants of it. As a program it takes a port and the name of a variant.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const UTF8 = new TextDecoder('utf-8', { fatal: true });
const isKey = (key) => typeof key === 'string' && /^[a-z]{1,30}$/.test(key);
const isSmall = (number) => Number.isInteger(number) && Math.abs(number) <= 1000;
const isText = (most) => (text) => typeof text === 'string' && [...text].length <= most;
const MEMBERS = {
  put: { key: isKey, value: isText(40) },
  get: { key: isKey },
  remove: { key: isKey },
  count: { key: isKey, by: isSmall },
  split: { text: isText(20) },
  mean: { numbers: (list) => Array.isArray(list) && list.length > 0 && list.length <= 5 && list.every(isSmall) },
};

/** Each gets the request, the server's data and the connection's own, and gives the members of its reply. */
const USUAL = {
  ping: () => ({}),
  put({ key, value }, { texts }) {
    const wasThere = texts.has(key);
    texts.set(key, value);
    return { wasThere };
  },
  get: ({ key }, { texts }) => ({ value: texts.get(key) ?? null }),
  remove: ({ key }, { texts }) => ({ wasThere: texts.delete(key) }),
  count: ({ key, by }, { sums }) => ({ sum: sums.set(key, (sums.get(key) ?? 0) + by).get(key) }),
  split: ({ text }) => ({ words: text.split(' ') }),
  mean: ({ numbers }) => ({ mean: numbers.reduce((sum, each) => sum + each) / numbers.length }),
  stamp: () => ({ token: randomUUID(), kind: 'stamp' }),
  clear: (_, { texts, sums }) => [texts.clear(), sums.clear()] && {},
  refuse: (code, why) => ({ ok: false, code, message: why }),
};

export const VARIANTS = {
  usual: {},
  'trims-values': { put: (request, data) => USUAL.put({ ...request, value: request.value.trim() }, data) },
  'never-overwrites': {
    put: (request, data) => (data.texts.has(request.key) ? { wasThere: true } : USUAL.put(request, data)),
  },
  'only-pretends-to-remove': { remove: ({ key }, { texts }) => ({ wasThere: texts.has(key) }) },
  'caches-for-each-connection': {
    get(request, data, own) {
      if (data.texts.has(request.key)) own[`_${request.key}`] ??= USUAL.get(request, data);
      return own[`_${request.key}`] ?? { value: null };
    },
    put: (request, data, own) => delete own[`_${request.key}`] && USUAL.put(request, data),
    remove: (request, data, own) => delete own[`_${request.key}`] && USUAL.remove(request, data),
  },
  'is-wrong-now-and-then': {
    split({ text }, data) {
      data.splits = (data.splits ?? 0) + 1;
      return { words: data.splits % 9 ? text.split(' ') : [] };
    },
  },
  'counts-in-eight-bits': { count: (request, data) => ({ sum: (USUAL.count(request, data).sum << 24) >> 24 }) },
  'has-another-code': { refuse: (code, why) => USUAL.refuse(code === 400 ? 422 : code, why) },
  'has-other-words': { refuse: (code) => USUAL.refuse(code, 'No.') },
  'sorts-words': { split: ({ text }) => ({ words: text.split(' ').sort() }) },
  'has-single-precision': { mean: (request) => ({ mean: Math.fround(USUAL.mean(request).mean) }) },
  'has-a-number-for-a-token': { stamp: () => ({ token: Math.random(), kind: 'stamp' }) },
  'has-another-kind': { stamp: () => ({ token: randomUUID(), kind: 'mark' }) },
  'tells-the-second': { stamp: () => ({ second: Math.floor(Date.now() / 1000) }) },
  'tells-the-second-of-another-zone': { stamp: () => ({ second: Math.floor(Date.now() / 1000) + 3600 }) },
  'tells-its-size': { ping: (_, { texts }) => ({ size: texts.size }) },
  'lacks-mean': { mean: undefined },
  'refuses-empty-values': {
    put: (request, data) => (request.value ? USUAL.put(request, data) : USUAL.refuse(400, 'Empty.')),
  },
  'dies-on-a-mean': { mean: (request) => (request.numbers.length > 1 ? USUAL.mean(request) : process.exit(3)) },
};

export async function startStore(variant = 'usual', port = 0) {
  const does = { ...USUAL, ...VARIANTS[variant] };
  const data = { texts: new Map(), sums: new Map() };
  const sockets = new Set();
  /** When each request came. */
  const times = [];

  function answer(line, own) {
    times.push(performance.now());
    let request;
    try {
      request = JSON.parse(UTF8.decode(Buffer.from(line, 'latin1')));
    } catch {
      return does.refuse(400, 'That is no JSON.');
    }
    const op = request?.op;
    if (typeof op !== 'string') return does.refuse(400, 'It has no op.');
    if (op === 'refuse' || !Object.hasOwn(does, op) || !does[op]) return does.refuse(404, 'There is no such op.');
    const [bad] = Object.entries(MEMBERS[op] ?? {}).find(([name, fits]) => !fits(request[name])) ?? [];
    return bad ? does.refuse(400, `The ${bad} is wrong.`) : { ok: true, ...does[op](request, data, own) };
  }

  const server = createServer({ noDelay: true }, (socket) => {
    const own = {};
    sockets.add(socket.on('error', () => {}).on('close', () => sockets.delete(socket)));
    createInterface({ input: socket.setEncoding('latin1') })
      .on('error', () => {})
      .on('line', (line) => socket.write(`${JSON.stringify(answer(line, own))}\n`));
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const stop = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  return { address: `127.0.0.1:${server.address().port}`, data, times, stop };
}

export const STORE_SERVER = fileURLToPath(import.meta.url);

if (process.argv[1] === STORE_SERVER) await startStore(process.argv[3], Number(process.argv[2]));
