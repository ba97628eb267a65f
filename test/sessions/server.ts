// A server of the mailbox protocol, written by hand, with ways to be wrong or unusual.
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';

export interface Client {
  state: string;
  readonly token: string;
  /** The types of its requests so far. */
  readonly history: string[];
  lines: number;
  hearsMail: boolean;
  send(message: object): void;
  readonly socket: Socket;
}

/** Called before each request. Returning true leaves it at that. */
export type Bend = (request: Record<string, unknown>, client: Client, serve: () => void) => unknown;

const ALLOWED: Record<string, string[]> = {
  new: ['login'],
  open: ['count', 'create', 'post', 'watch', 'compose'],
  watching: ['idle', 'unwatch'],
};
const MEMBERS: Record<string, string[]> = { login: ['user', 'password'], create: ['name', 'token'], post: ['subject'] };

const isWord = (value: unknown): boolean => typeof value === 'string' && /^[a-z0-9]{1,30}$/.test(value);

function parse(line: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(line) };
  } catch {
    return {};
  }
}

export async function boxServer(bend?: Bend, { copies = 1 } = {}) {
  const clients = new Set<Client>();
  const folders = new Set<unknown>();
  const log: Record<string, unknown>[] = [];

  function serve(request: Record<string, unknown>, client: Client): void {
    const { type, tag } = request;
    const ok = (state = client.state, reply: object = { type: 'ok' }): void => {
      client.state = state;
      client.send({ ...reply, tag });
    };
    const refuse = (code: string): void => client.send({ type: 'error', code, tag });
    const hasTag = type !== 'create' || (Number.isInteger(tag) && Number(tag) >= 1 && Number(tag) <= 99);
    if (!hasTag || !(MEMBERS[String(type)] ?? []).every((name) => isWord(request[name]))) refuse('invalid');
    else if (type === 'login' && request.password !== 'sesame') refuse('denied');
    else if (type === 'login') ok('open', { type: 'welcome', token: client.token });
    else if (type === 'count' || type === 'idle') ok(client.state, { type: 'counted' });
    else if (type === 'create' && (request.token !== client.token || folders.has(request.name))) refuse('taken');
    else if (type === 'create') ok(folders.add(request.name) && client.state);
    else if (type === 'compose') ok('composing');
    else if (type === 'post') {
      for (const other of [...clients].filter(({ hearsMail }) => hearsMail))
        for (let copy = 0; copy < copies; copy++) other.send({ type: 'mail', subject: request.subject });
      ok();
    } else {
      client.hearsMail = type === 'watch';
      ok(type === 'watch' ? 'watching' : 'open');
    }
  }

  function take(line: string, client: Client): void {
    if (client.state === 'composing') {
      if (line !== '.') return void client.lines++;
      client.send({ type: 'ok', lines: client.lines });
      return void Object.assign(client, { state: 'open', lines: 0 });
    }
    const request = parse(line);
    log.push(request);
    if (bend?.(request, client, () => serve(request, client)) !== true) {
      if (ALLOWED[client.state]?.includes(request.type as string)) serve(request, client);
      else client.send({ type: 'error', code: 'state', tag: request.tag });
    }
    client.history.push(JSON.stringify(request.type)?.replaceAll('"', '') ?? '');
  }

  let opened = 0;
  const server = createServer({ noDelay: true }, (socket) => {
    const send = (message: object): void => void (socket.writable && socket.write(`${JSON.stringify(message)}\n`));
    const client = { state: 'new', token: `t${++opened}`, history: [], lines: 0, hearsMail: false, send, socket };
    clients.add(client);
    socket.on('error', () => {}).on('close', () => clients.delete(client));
    createInterface(socket)
      .on('line', (line) => take(line, client))
      .on('error', () => {});
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const { socket } of clients) socket.destroy();
  });
  return { target: `127.0.0.1:${(server.address() as AddressInfo).port}`, log, folders };
}
