// A server that is Redis but for one bend. It reads RESP by itself, and holds all bytes as Latin-1.
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';

export interface Client {
  /** Sends Redis a command on this client's connection, and gives the reply. */
  call(...words: string[]): Promise<string>;
  /** For a bend's own notes. */
  readonly notes: Record<string, unknown>;
  end(): void;
}

export interface Bend {
  /** The reply, or undefined to let Redis answer. The name is in capitals. */
  command?(
    name: string,
    args: string[],
    client: Client,
    asSent: string,
  ): Promise<string | undefined> | string | undefined;
  /** The same for a line that is no array. */
  line?(line: string): string | undefined;
  /** Changes what Redis sends beyond one reply a command. */
  unasked?(text: string): string;
}

const WITH_BLOCK = '$!=';
const ITEMS: Record<string, number> = { '*': 1, '~': 1, '>': 1, '%': 2 };

/** Where the value ends that begins at `from`, or -1 if it is unfinished. The strings in it are added to `words`. */
function endOf(text: string, from: number, words: string[]): number {
  const lineEnd = text.indexOf('\n', from);
  if (lineEnd < 0) return -1;
  const [type = '', count] = [text[from], Number(text.slice(from + 1, lineEnd))];
  let at = lineEnd + 1;
  if (WITH_BLOCK.includes(type) && count >= 0) {
    words.push(text.slice(at, at + count));
    return at + count + 2 <= text.length ? at + count + 2 : -1;
  }
  for (let left = count * (ITEMS[type] ?? 0); left > 0 && at >= 0; left--) at = endOf(text, at, words);
  return at;
}

async function* valuesOf(socket: Socket): AsyncGenerator<[text: string, words: string[]]> {
  let text = '';
  for await (const chunk of socket.iterator({ destroyOnReturn: false })) {
    text += chunk.toString('latin1');
    for (;;) {
      const words: string[] = [];
      const end = endOf(text, 0, words);
      if (end < 0) break;
      yield [text.slice(0, end), words];
      text = text.slice(end);
    }
  }
}

export const bulk = (text: string): string => `$${text.length}\r\n${text}\r\n`;
export const array = (items: string[]): string => `*${items.length}\r\n${items.join('')}`;

/** The strings in a reply. */
export function wordsIn(reply: string): string[] {
  const words: string[] = [];
  endOf(reply, 0, words);
  return words;
}

async function serve(client: Socket, redis: Socket, bend: Bend): Promise<void> {
  let waiting: ((reply: string) => void) | undefined;
  const ask = (text: string): Promise<string> =>
    new Promise((resolve) => {
      waiting = resolve;
      redis.write(text, 'latin1');
    });
  const own: Client = { call: (...words) => ask(array(words.map(bulk))), notes: {}, end: () => void client.end() };

  async function requests(): Promise<void> {
    for await (const [text, words] of valuesOf(client)) {
      const [name = '', ...args] = words;
      const bent =
        text[0] === '*' && words.length > 0
          ? await bend.command?.(name.toUpperCase(), args, own, name)
          : bend.line?.(text);
      if (bent === undefined && /^(\s*|\*(0|-\d+)\r\n)$/.test(text)) continue;
      client.write(bent ?? (await ask(text)), 'latin1');
    }
    redis.end();
  }

  async function replies(): Promise<void> {
    for await (const [text] of valuesOf(redis)) {
      const asker = waiting;
      waiting = undefined;
      if (!asker) client.write(bend.unasked?.(text) ?? text, 'latin1');
      asker?.(text);
      // The reply is passed on before anything that follows it.
      await nextTurn();
    }
    client.end();
  }

  await Promise.all([requests(), replies()]).catch(() => [client.destroy(), redis.destroy()]);
}

export async function startProxy(port: number, bend: Bend): Promise<{ target: string; stop(): void }> {
  const sockets: Socket[] = [];
  const proxy = createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    const redis = connect({ port, host: '127.0.0.1', noDelay: true });
    sockets.push(client, redis);
    for (const each of [client, redis]) each.on('error', () => [client.destroy(), redis.destroy()]);
    void serve(client, redis, bend);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const stop = () => {
    proxy.close();
    for (const socket of sockets) socket.destroy();
  };
  return { target: `127.0.0.1:${(proxy.address() as AddressInfo).port}`, stop };
}
