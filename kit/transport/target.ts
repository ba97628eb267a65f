import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { systemClock, UsageError, within } from '../base/index.js';
import { type Endpoint, formatAddress, type Transport } from './address.js';
import { dialledStream, noHandshake, refuseIfTls } from './connect.js';
import { DialError, dialEndpoint } from './dial.js';
import { freePort, isTaken } from './listener.js';
import { ProcessGroup } from './process-group.js';
import { Readiness } from './readiness.js';
import { RunFolder } from './run-folder.js';
import type { Stream } from './stream.js';
import { handshakeWithin, type Tls, TlsError } from './tls.js';

export interface TargetSetup {
  /** Its port has been chosen. Its path may hold `{dir}`. */
  readonly address: Endpoint;
  readonly tls: Tls;
  /** The shell command that starts the server. `{port}` stands for the port, and `{dir}` for the run's folder. */
  readonly start?: string;
  readonly cwd?: string;
  /** What the command gets beside the kit's own environment. */
  readonly env?: NodeJS.ProcessEnv;
  /** The kit chose the port, and may choose another. */
  readonly anyPort?: boolean;
  readonly timeoutMs: number;
  readonly startTimeoutMs: number;
  readonly signal?: AbortSignal;
}

/** A full listen queue drops a SYN, and the system sends the next ones after 1 s and 3 s. */
const LEAST_DIAL_MS = 4000;
/** Some servers close their listener while they serve, or for the rest of a second, and open it again. */
const REFUSED_GRACE_MS = 1500;
/** A handshake that takes this much longer than a few of the first is taken to wait in the server's listen queue. */
const QUEUED_MS = 250;
/** How a TLS alert begins, with which some servers answer plain bytes. */
const TLS_ALERT = '1503';
const PORT_RELEASE_MS = 3000;
/** Without SO_REUSEADDR, a port cannot be bound for a minute after its server has closed a connection. */
const TIME_WAIT_MS = 70_000;
const CANNOT_BIND = /address (already )?in use|EADDRINUSE|AddrInUse|bind\W+(fail|error)|(not|n't|to) bind/i;

/** The pauses between one connection and the next, for a server that turns a client away while it still sees another. */
export const RECONNECT_PAUSES_MS = [25, 100, 400];

/** The server under test, as the engine reaches it. */
export interface Target {
  readonly label: string;
  /** What its connections begin as. */
  readonly transport: Transport;
  /** Whether the kit starts it. */
  readonly restartable: boolean;
  /** Whether a connection has ever been made. */
  readonly reached: boolean;
  /** Throws `DialError`. After a start, it waits until the server listens. */
  connect(): Promise<Stream>;
  /** Kills the server with SIGKILL and starts it again. `afresh` empties its `{dir}` in between. */
  restart(inBetween?: () => void, afresh?: boolean): Promise<void>;
  /** How the process ended and what it wrote last, under `--start`. */
  processState(): Promise<{ ending?: string; output?: string }>;
}

/** Where a server listens, and its process if the kit starts it. */
export class SocketTarget implements Target {
  readonly label: string;
  readonly transport: Transport;
  readonly restartable: boolean;
  readonly #folder = new RunFolder();
  /** As the user names it, which is what its certificate is verified against. */
  #address: Endpoint;
  /** The IP address at which it has answered. */
  #host: string | undefined;
  #process: ProcessGroup | undefined;
  #starting = false;
  #readiness: Readiness | undefined;
  #reached = false;
  #hasSpoken = false;
  /** How long the first handshake took. Undefined until the running server has finished one. */
  #handshakeMs: number | undefined;

  constructor(readonly setup: TargetSetup) {
    this.label = formatAddress(setup.address);
    this.transport = setup.address.transport;
    this.restartable = setup.start !== undefined;
    this.#address = this.#folder.inAddress(setup.address);
  }

  get reached(): boolean {
    return this.#reached;
  }

  /** Runs the start command, if there is one. */
  async start(): Promise<void> {
    const { start, cwd, env } = this.setup;
    if (start === undefined) return;
    const until = Date.now() + (this.#reached ? PORT_RELEASE_MS : 0);
    while (await isTaken(this.#address)) {
      if (Date.now() >= until) throw this.#portTaken();
      await sleep(10);
    }
    this.#process = new ProcessGroup(this.#folder.inCommand(start, this.#address), cwd, { ...process.env, ...env });
    this.#handshakeMs = undefined;
    this.#starting = true;
    this.#readiness = new Readiness(this.setup.startTimeoutMs);
  }

  async restart(inBetween?: () => void, afresh = false): Promise<void> {
    await this.#process?.stop('kill');
    if (afresh) this.#folder.empty();
    inBetween?.();
    await this.start();
  }

  /** Ends its processes, and removes the run's folder. */
  async stop(): Promise<void> {
    await this.#process?.stop('terminate');
    this.#process = undefined;
    this.#folder.remove();
  }

  async processState(): Promise<{ ending?: string; output?: string }> {
    await this.#process?.settle(200);
    return { ending: this.#process?.ending, output: this.#process?.output || undefined };
  }

  /** The connection that finds the server ready is handed over like any other: one that only looks kills some servers. */
  async connect(): Promise<Stream> {
    const { startTimeoutMs, signal } = this.setup;
    const began = Date.now();
    const patienceMs = this.#starting ? startTimeoutMs : this.#reached ? REFUSED_GRACE_MS : 0;
    const pauses = [...RECONNECT_PAUSES_MS];
    for (;;) {
      try {
        const socket = await this.#dial();
        if (await this.#readiness?.isDropped(socket, signal)) {
          await this.#awaitServerBehind();
          continue;
        }
        const stream = dialledStream(socket, this.#address, this.setup.tls);
        if (this.transport === 'tls') await this.#shakeHands(stream);
        this.#starting = false;
        this.#reached = true;
        return stream;
      } catch (error) {
        if (error instanceof TlsError) {
          const pauseMs = error.dropped ? pauses.shift() : undefined;
          if (pauseMs === undefined) throw noHandshake(error);
          this.#readiness?.noteDropped();
          await sleep(pauseMs, undefined, { signal });
          continue;
        }
        if (!(error instanceof DialError)) throw error;
        // A plain server may not have survived the first handshake.
        if (pauses.length < RECONNECT_PAUSES_MS.length && !this.#reached && !this.restartable)
          throw noHandshake(new TlsError('it stopped listening'));
        const waitedMs = Date.now() - began;
        if (!error.refused || waitedMs >= patienceMs || this.#hasGivenUp(waitedMs)) {
          if (!this.#starting) throw error;
          if (!this.#reached) throw await this.#failedToStart(waitedMs);
          if (!(await this.#triesToBindAgain(waitedMs))) throw new DialError('it did not start again', true);
        }
        await sleep(Math.min(5 + waitedMs / 20, 100), undefined, { signal });
      }
    }
  }

  /** Throws `UsageError` if the server has never said anything in plain, and does speak TLS. */
  async refuseIfTls(): Promise<void> {
    if (this.#reached && !this.#hasSpoken) await refuseIfTls(this.#address);
  }

  async #dial(): Promise<Socket> {
    const { timeoutMs, signal } = this.setup;
    const address = this.#host === undefined ? this.#address : { ...this.#address, host: this.#host };
    const socket = await dialEndpoint(address, Math.max(timeoutMs, LEAST_DIAL_MS), signal);
    this.#host = socket.remoteAddress ?? this.#host;
    // Unlike `once`, this does not set the socket flowing before the stream has its listener.
    return socket.prependOnceListener('data', (chunk: Buffer) => {
      this.#hasSpoken ||= chunk.toString('hex', 0, 2) !== TLS_ALERT;
    });
  }

  /**
   * The first handshake has to succeed. A later one is as a plain connection would be: a server that is busy with
   * another client leaves it silent, and one at its limit closes it. The engine knows what to make of both.
   */
  async #shakeHands(stream: Stream): Promise<void> {
    const { timeoutMs, signal } = this.setup;
    if (this.#handshakeMs === undefined) {
      const began = performance.now();
      await handshakeWithin(stream, Math.max(timeoutMs, LEAST_DIAL_MS) * (this.#starting ? 2 : 1), { signal });
      this.#handshakeMs = performance.now() - began;
      this.#readiness = undefined;
      return;
    }
    const handshake = stream.startTls().catch((error: unknown) => {
      if (!(error instanceof TlsError)) throw error;
    });
    await within(systemClock, Math.min(timeoutMs, QUEUED_MS + 4 * this.#handshakeMs), handshake);
  }

  /** The port is open, and whatever holds it has no server to hand a connection to. */
  async #awaitServerBehind(): Promise<void> {
    const { startTimeoutMs, signal } = this.setup;
    const hasFailed = (this.#process?.exit?.code ?? 0) !== 0;
    if (!hasFailed && !this.#readiness?.isOverdue) return sleep(100, undefined, { signal });
    const { ending, output } = await this.processState();
    const what = ending
      ? `The --start command ${ending} before anything answered on ${this.label}.`
      : `${this.label} still closed every connection at once after ${Math.round(startTimeoutMs / 1000)} s. --start-timeout allows longer.`;
    throw new UsageError(`${what}${output ? `\nIts output ends:\n${output}` : ''}`);
  }

  /** Throws if the port stays out of reach, which is no fault of the server's. */
  async #triesToBindAgain(waitedMs: number): Promise<boolean> {
    const { ending, output = '' } = await this.processState();
    if (ending === undefined || !CANNOT_BIND.test(output)) return false;
    if (waitedMs > TIME_WAIT_MS) throw await this.#failedToStart(waitedMs);
    if (this.setup.anyPort && this.#address.transport !== 'unix')
      this.#address = { ...this.#address, port: await freePort() };
    else await sleep(2000, undefined, { signal: this.setup.signal });
    await this.restart();
    return true;
  }

  /** A command that ends well may have put the server in the background, so it gets a little longer. */
  #hasGivenUp(waitedMs: number): boolean {
    const exit = this.#process?.exit;
    if (!exit) return false;
    return exit.code !== 0 || (this.#process?.gone === true && waitedMs > LEAST_DIAL_MS);
  }

  async #failedToStart(waitedMs: number): Promise<UsageError> {
    const { ending, output } = await this.processState();
    const isTold = this.transport === 'unix' || this.setup.start?.includes('{port}');
    const hint = isTold ? '' : ' Write {port} where the command takes its port.';
    const what = ending
      ? `The --start command ${ending} before anything listened on ${this.label}.`
      : `Nothing listened on ${this.label} after ${Math.round(waitedMs / 1000)} s. --start-timeout allows longer.`;
    return new UsageError(`${what}${hint}${output ? `\nIts output ends:\n${output}` : ''}`);
  }

  #portTaken(): UsageError {
    return new UsageError(
      this.#reached
        ? `${this.label} is still taken after the server was killed: it runs outside the --start command's processes. Start it in the foreground (for Gradle, with --no-daemon).`
        : `${this.label} is already taken, so --start would test some other server. Stop that one, or pick another ${this.transport === 'unix' ? 'path' : 'port'}.`,
    );
  }
}
