// Small servers as people write them for themselves. They share no code with the kit, and die of any surprise.
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

export interface Format {
  write(value): Buffer;
  /** The first message and its length, once that is whole. */
  read(bytes: Buffer): [unknown, number] | undefined;
}

const TEXT = { stringify: String, parse: String };

export function ended(end: string, codec: typeof JSON | typeof TEXT = TEXT): Format {
  return {
    write: (value) => Buffer.from(codec.stringify(value) + end),
    read(bytes) {
      const at = bytes.indexOf(end);
      return at < 0 ? undefined : [codec.parse(bytes.toString('utf8', 0, at)), at + end.length];
    },
  };
}

export const jsonLines = ended('\n', JSON);

export function counted(size: number, order: 'BE' | 'LE'): Format {
  return {
    write(value) {
      const [head, body] = [Buffer.alloc(size), Buffer.from(JSON.stringify(value))];
      head[`writeUInt${order}`](body.length, 0, size);
      return Buffer.concat([head, body]);
    },
    read(bytes) {
      const end = bytes.length < size ? Number.POSITIVE_INFINITY : size + bytes[`readUInt${order}`](0, size);
      return end > bytes.length ? undefined : [JSON.parse(bytes.toString('utf8', size, end)), end];
    },
  };
}

/** One connection, as a server's code sees it. `shared` lasts as long as the server. */
export interface Line {
  send(message): void;
  close(): void;
  readonly shared;
  readonly own;
}

export interface HomeMade {
  readonly name: string;
  readonly format?: Format;
  readonly greet?: (line: Line) => void;
  /** Undefined for no reply. */
  answer(request, line: Line): unknown;
  /** Each is one connection of its client. */
  readonly sessions: readonly ((client: Client) => Promise<unknown>)[];
  /** Parts of the manifest that has to be learned. */
  readonly manifest?: object;
  /** What no file may hold, by the option that has to supply it. */
  readonly secrets?: Record<string, string>;
  /** The text of a reply, and what it becomes when a member is renamed or changes its type. */
  readonly changes: readonly (readonly [RegExp, string])[];
}

export interface Fault {
  readonly change?: readonly [RegExp, string];
  /** It drops what is left of a read, and in lines of JSON it refuses that. */
  readonly misreads?: boolean;
}

export async function start({ format = jsonLines, greet, answer }: HomeMade, { change, misreads }: Fault = {}) {
  const [shared, sockets] = [{}, new Set<Socket>()];
  const stop = (): void => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  const changed = (message) => {
    if (!change) return message;
    return typeof message === 'string'
      ? message.replace(...change)
      : JSON.parse(JSON.stringify(message).replace(...change));
  };
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.on('error', () => {}));
    const isRefusing = format === jsonLines;
    let isClosing = false;
    const send = (message) => socket.writable && socket.write(format.write(changed(message)));
    const line = { send, close: () => (isClosing = true), shared, own: {} };
    let rest = Buffer.alloc(0);
    greet?.(line);
    socket.on('data', (chunk) => {
      rest = misreads ? chunk : Buffer.concat([rest, chunk]);
      try {
        for (let read = format.read(rest); read && !isClosing; read = format.read(rest)) {
          rest = rest.subarray(read[1]);
          for (const reply of [answer(read[0], line) ?? []].flat()) send(reply);
        }
        if (misreads && isRefusing && rest.length > 0) send({ error: 'unreadable' });
        if (isClosing) socket.end();
      } catch {
        if (misreads) socket.destroy();
        else stop();
      }
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { target: `127.0.0.1:${(server.address() as AddressInfo).port}`, stop };
}

export class Client {
  #rest = Buffer.alloc(0);

  constructor(
    readonly socket: Socket,
    readonly format: Format,
  ) {
    socket.on('data', (chunk) => (this.#rest = Buffer.concat([this.#rest, chunk]))).on('error', () => {});
  }

  send(...messages): void {
    this.socket.write(Buffer.concat(messages.map(this.format.write)));
  }

  async next() {
    for (; ; await once(this.socket, 'data')) {
      const read = this.format.read(this.#rest);
      if (!read) continue;
      this.#rest = this.#rest.subarray(read[1]);
      return read[0];
    }
  }

  /** One after another. Gives the last reply. */
  async ask(...messages) {
    const replies = [];
    for (const message of messages) {
      this.send(message);
      replies.push(await this.next());
    }
    return replies.at(-1);
  }

  /** Only the pause shows that no reply was awaited, so it has to reach the proxy on a busy machine too. */
  async tell(message): Promise<void> {
    this.send(message);
    await sleep(200);
  }
}

export async function converse({ format = jsonLines, sessions }: HomeMade, address: string): Promise<void> {
  for (const session of sessions) {
    const socket = connect({ port: Number(address.split(':')[1]), host: '127.0.0.1', noDelay: true });
    const closed = once(socket, 'close');
    await session(new Client(socket, format));
    socket.end();
    await closed;
  }
}
