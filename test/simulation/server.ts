import type { Clock } from '../../kit/base/index.js';
import { DialError } from '../../kit/transport/dial.js';
import type { Stream, StreamListener, Transport } from '../../kit/transport/stream.js';
import type { Target } from '../../kit/transport/target.js';

export interface Request {
  readonly type: string;
  readonly id?: number;
  readonly text?: string;
}

/** The server's end of one connection, on which each message is a line of JSON. */
export class Client {
  readonly stream: Stream;
  /** What each write of the kit held. */
  readonly writes: Request[][] = [];
  isOpen = true;
  #listener: StreamListener | undefined;
  #unread = '';
  #settle = (): void => undefined;

  constructor(readonly server: FakeServer) {
    const end = () => this.#later(() => this.close());
    const stream = {
      transport: 'tcp' as Transport,
      startTls: async () => {
        stream.transport = 'tls';
      },
      closed: new Promise<void>((resolve) => {
        this.#settle = resolve;
      }),
      destroyed: false,
      writable: true,
      unsentBytes: 0,
      listen: (listener: StreamListener) => {
        this.#listener = listener;
      },
      write: (bytes: Buffer) => Boolean(this.#later(() => this.#read(bytes))),
      pause() {},
      resume() {},
      end,
      reset: end,
      destroy: end,
    };
    this.stream = stream;
  }

  send(...messages: unknown[]): void {
    this.write(messages.map((message) => `${JSON.stringify(message)}\n`).join(''));
  }

  write(text: string): void {
    if (this.isOpen) this.#later(() => this.#listener?.onData(Buffer.from(text)));
  }

  close(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    this.#later(() => {
      this.#listener?.onEnd('close');
      this.#settle();
    });
  }

  #later(act: () => void) {
    return this.server.clock.after(this.server.latencyMs / 2, act);
  }

  #read(bytes: Buffer): void {
    if (!this.isOpen) return;
    const lines = (this.#unread + bytes.toString()).split('\n');
    this.#unread = lines.pop() ?? '';
    const requests = lines.map((line) => JSON.parse(line));
    this.writes.push(requests);
    for (const request of requests) if (this.isOpen) this.server.handle(request, this);
  }
}

export const pongTo = (request: Request) => ({ ...request, type: 'pong' });

export interface Behaviour {
  handle?(request: Request, client: Client): void;
  /** Hears of each new connection. */
  accept?(client: Client): void;
  /** Of a round trip. */
  readonly latencyMs?: number;
  readonly restartable?: boolean;
}

/** A server in memory. Unless it is told otherwise, it answers each ping rightly. */
export class FakeServer implements Target {
  readonly label = 'memory';
  readonly transport = 'tcp';
  readonly clients: Client[] = [];
  readonly latencyMs: number;
  readonly restartable: boolean;
  readonly handle: (request: Request, client: Client) => void;
  readonly accept: Behaviour['accept'];
  reached = false;
  isAlive = true;
  restarts = 0;
  #output: string | undefined;

  constructor(
    readonly clock: Clock,
    {
      handle = (request, client) => client.send(pongTo(request)),
      accept,
      latencyMs = 1,
      restartable = false,
    }: Behaviour = {},
  ) {
    this.handle = handle;
    this.accept = accept;
    this.latencyMs = latencyMs;
    this.restartable = restartable;
  }

  get writes(): Request[][] {
    return this.clients.flatMap(({ writes }) => writes);
  }

  async connect(): Promise<Stream> {
    if (!this.isAlive) throw new DialError('connection refused', true);
    const client = new Client(this);
    this.reached = true;
    this.clients.push(client);
    this.accept?.(client);
    return client.stream;
  }

  die(output?: string): void {
    this.isAlive = false;
    this.#output = output;
    for (const client of this.clients) client.close();
  }

  async restart(inBetween?: () => void): Promise<void> {
    this.die();
    inBetween?.();
    this.restarts++;
    this.isAlive = true;
  }

  async processState() {
    return this.isAlive || !this.restartable ? {} : { ending: 'exited with code 1', output: this.#output };
  }
}
