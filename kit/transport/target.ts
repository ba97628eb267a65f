import { setTimeout as sleep } from 'node:timers/promises';
import { UsageError } from '../base/index.js';
import { type Address, formatAddress } from './address.js';
import { DialError, dial } from './dial.js';
import { freePort, isTaken } from './listener.js';
import { ProcessGroup } from './process-group.js';
import { Readiness } from './readiness.js';
import { SocketStream, type Stream, type Transport } from './stream.js';
import { Tls } from './tls.js';

export interface TargetSetup {
  readonly address: Address;
  /** The shell command that starts the server. `{port}` stands for the port. */
  readonly start?: string;
  readonly cwd?: string;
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
  /** Kills the server with SIGKILL and starts it again. */
  restart(inBetween?: () => void): Promise<void>;
  /** How the process ended and what it wrote last, under `--start`. */
  processState(): Promise<{ ending?: string; output?: string }>;
}

/** Where a server listens, and its process if the kit starts it. */
export class TcpTarget implements Target {
  readonly label: string;
  readonly transport = 'tcp';
  readonly restartable: boolean;
  readonly #tls = new Tls();
  #address: Address;
  #process: ProcessGroup | undefined;
  #starting = false;
  #readiness: Readiness | undefined;
  #reached = false;

  constructor(readonly setup: TargetSetup) {
    this.label = formatAddress(setup.address);
    this.restartable = setup.start !== undefined;
    this.#address = setup.address;
  }

  get reached(): boolean {
    return this.#reached;
  }

  /** Runs the start command, if there is one. */
  async start(): Promise<void> {
    const { start, cwd } = this.setup;
    const address = { ...this.setup.address, port: this.#address.port };
    if (start === undefined) return;
    const until = Date.now() + (this.#reached ? PORT_RELEASE_MS : 0);
    while (await isTaken(address)) {
      if (Date.now() >= until) throw this.#portTaken();
      await sleep(10);
    }
    this.#process = new ProcessGroup(start.replaceAll('{port}', String(address.port)), cwd);
    this.#starting = true;
    this.#readiness = new Readiness(this.setup.startTimeoutMs);
  }

  async restart(inBetween?: () => void): Promise<void> {
    await this.#process?.stop('kill');
    inBetween?.();
    await this.start();
  }

  async stop(): Promise<void> {
    await this.#process?.stop('terminate');
    this.#process = undefined;
  }

  async processState(): Promise<{ ending?: string; output?: string }> {
    await this.#process?.settle(200);
    return { ending: this.#process?.ending, output: this.#process?.output || undefined };
  }

  /** The connection that finds the server ready is handed over like any other: one that only looks kills some servers. */
  async connect(): Promise<Stream> {
    const { timeoutMs, startTimeoutMs, signal } = this.setup;
    const began = Date.now();
    const patienceMs = this.#starting ? startTimeoutMs : this.#reached ? REFUSED_GRACE_MS : 0;
    for (;;) {
      try {
        const socket = await dial(this.#address, Math.max(timeoutMs, LEAST_DIAL_MS), signal);
        this.#address = { host: socket.remoteAddress ?? this.#address.host, port: this.#address.port };
        if (await this.#readiness?.isDropped(socket, signal)) {
          await this.#awaitServerBehind();
          continue;
        }
        this.#starting = false;
        this.#reached = true;
        return new SocketStream(socket, 'tcp', (plain) => this.#tls.connect(plain, this.setup.address.host));
      } catch (error) {
        if (!(error instanceof DialError)) throw error;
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
    if (this.setup.anyPort) this.#address = { ...this.#address, port: await freePort() };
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
    const hint = this.setup.start?.includes('{port}') ? '' : ' Write {port} where the command takes its port.';
    const what = ending
      ? `The --start command ${ending} before anything listened on ${this.label}.`
      : `Nothing listened on ${this.label} after ${Math.round(waitedMs / 1000)} s. --start-timeout allows longer.`;
    return new UsageError(`${what}${hint}${output ? `\nIts output ends:\n${output}` : ''}`);
  }

  #portTaken(): UsageError {
    return new UsageError(
      this.#reached
        ? `${this.label} is still taken after the server was killed: it runs outside the --start command's processes. Start it in the foreground (for Gradle, with --no-daemon).`
        : `${this.label} is already taken, so --start would test some other server. Stop that one, or pick another port.`,
    );
  }
}
