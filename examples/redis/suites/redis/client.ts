import type { Answerer, ClientSuite } from 'tcp-conformance';
import { COMMANDS } from './table.js';

const OK = { simple: 'OK' };
const bulk = (text: string) => ({ bulk: text });
const array = (...items: unknown[]) => ({ array: items });

/** An answer for each reply of commands.yaml, as RESP2 has it. */
const ANSWERS: Readonly<Record<string, unknown>> = {
  ok: OK,
  status: { simple: 'none' },
  flag: { integer: 1 },
  integer: { integer: 1 },
  bulk: bulk('1'),
  double: bulk('1.5'),
  'key-and-list': { nullArray: true },
  page: array(bulk('0'), array()),
};

/** Keeps strings, and gives every other command some answer of the right type. */
function server(): Answerer {
  const strings = new Map<string, string>();
  const inResp3 = new WeakSet<object>();
  const queues = new WeakMap<object, string[][]>();

  function run(connection: object, [given = '', ...rest]: string[]): unknown {
    const [name, [key = '', value = '']] = [given.toUpperCase(), rest];
    const nil = inResp3.has(connection) ? null : { nullBulk: true };
    const count = (): unknown => ({
      integer: Number(strings.set(key, String((Number(strings.get(key)) || 0) + 1)).get(key)),
    });
    const own: Record<string, () => unknown> = {
      PING: () => (rest.length > 0 ? bulk(key) : { simple: 'PONG' }),
      ECHO: () => bulk(key),
      SET: () => strings.set(key, value) && OK,
      GET: () => (strings.has(key) ? bulk(strings.get(key) ?? '') : nil),
      DEL: () => ({ integer: rest.filter((each) => strings.delete(each)).length }),
      INCR: count,
      HELLO: () => hello(connection, key),
      // A client asks for the commands' help texts, and does without.
      COMMAND: () => array(),
      INFO: () => bulk('# Server\r\nredis_version:7.0.0\r\nloading:0\r\n'),
    };
    if (Object.hasOwn(own, name)) return own[name]?.();
    if (['AUTH', 'SELECT', 'CLIENT', 'WATCH', 'UNWATCH', 'QUIT'].includes(name)) return OK;
    const reply = COMMANDS.get(name)?.[0]?.replies[0];
    return reply === undefined
      ? { error: `ERR unknown command ${JSON.stringify(given)}` }
      : (ANSWERS[reply] ?? array());
  }

  function hello(connection: object, version: string): unknown {
    if (version === '3') inResp3.add(connection);
    else if (version === '2') inResp3.delete(connection);
    const proto = { integer: inResp3.has(connection) ? 3 : 2 };
    const facts = Object.entries({ server: bulk('redis'), version: bulk('7.0.0'), proto });
    if (inResp3.has(connection)) return { map: facts.map(([key, value]) => ({ key: bulk(key), value })) };
    return array(...facts.flatMap(([key, value]) => [bulk(key), value]));
  }

  function answersTo(connection: object, words: string[]): unknown[] {
    const name = words[0]?.toUpperCase() ?? '';
    const queue = queues.get(connection);
    if (name === 'MULTI') return [queues.set(connection, []) && OK];
    if (queue && (name === 'EXEC' || name === 'DISCARD')) {
      queues.delete(connection);
      return [name === 'EXEC' ? array(...queue.map((each) => run(connection, each))) : OK];
    }
    if (queue) return [queue.push(words) && { simple: 'QUEUED' }];
    if (!/^P?(UN)?SUBSCRIBE$/.test(name)) return [run(connection, words)];
    const form = inResp3.has(connection) ? 'push' : 'array';
    return words.slice(1).map((channel, at) => ({
      [form]: [bulk(name.toLowerCase()), bulk(channel), { integer: name.includes('UN') ? 0 : at + 1 }],
    }));
  }

  return (request, { connection, fault }) => {
    if (fault) return undefined;
    const { inline = '', arguments: words = inline.split(' ').filter(Boolean) } = request as {
      inline?: string;
      arguments?: string[];
    };
    return { send: words.length > 0 ? answersTo(connection, words) : [], close: words[0]?.toUpperCase() === 'QUIT' };
  };
}

export const client: ClientSuite = { server };
