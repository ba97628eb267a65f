import { Connection } from '../../../session/connection.js';
import type { Trace } from '../../../session/trace.js';
import type { Exam } from './context.js';
import { Line } from './pooled-connection.js';

/** After this many closes that the server did not return, the kit stops waiting for them. */
const UNRETURNED_CLOSES = 2;
/** The pauses between one connection and the next, for a server that turns a client away while it still sees another. */
export const NOTICE_MS = [0, 25, 100, 400];

/** The connections of a run: those in use, those kept for the next case, and those that are closing. */
export class Lines {
  opened = 0;
  readonly #exam: Exam;
  readonly #all = new Set<Line>();
  readonly #closing = new Set<Line>();
  #idle: Line[] = [];
  #unreturned = 0;
  /** An index into `NOTICE_MS`. */
  #wariness = 0;
  #lastLeftAt = 0;

  constructor(exam: Exam) {
    this.#exam = exam;
  }

  async connect(trace: Trace): Promise<Line> {
    await this.#letServerNotice();
    const { target, material } = this.#exam;
    const line = new Line(new Connection(await target.connect(), material.wire, trace));
    this.opened++;
    this.#all.add(line);
    return line;
  }

  /** The server turns extra connections away, so it may do so with one that follows another closely. */
  beWary(): void {
    this.#wariness ||= 1;
  }

  /** It has done so, and gets longer from now on. False if it had the longest already. */
  beWarier(): boolean {
    if (this.#wariness === NOTICE_MS.length - 1) return false;
    this.#wariness++;
    return true;
  }

  /** Does something with the longest pause before each connection. */
  async patiently<T>(act: () => Promise<T>): Promise<T> {
    const usual = this.#wariness;
    this.#wariness = NOTICE_MS.length - 1;
    try {
      return await act();
    } finally {
      this.#wariness = usual;
    }
  }

  get idleCount(): number {
    return this.#idle.length;
  }

  takeIdle(): Line | undefined {
    for (let line = this.#idle.pop(); line; line = this.#idle.pop()) {
      // A server may close a connection that has been idle.
      if (line.reusable) return line;
      this.leave(line, 'fin');
    }
    return undefined;
  }

  keepIdle(line: Line): void {
    this.#idle.push(line);
  }

  leaveIdle(keep = 0): void {
    for (const line of this.#idle.splice(keep)) this.leave(line, 'fin');
  }

  leave(line: Line, how: 'fin' | 'reset' | 'abrupt'): void {
    if (!this.#all.delete(line)) return;
    line.connection.leave(how);
    this.#lastLeftAt = performance.now();
    this.#closing.add(line);
    void line.connection.ended.then(() => this.#closing.delete(line));
  }

  /** For a server that has been killed. A plain close would leave its port in TIME_WAIT. */
  resetAll(): void {
    for (const line of this.#all) this.leave(line, 'reset');
    this.destroyAll();
  }

  destroyAll(): void {
    for (const line of [...this.#all, ...this.#closing]) line.connection.destroy();
    this.#all.clear();
    this.#idle = [];
  }

  /** Lets the last writes out before the sockets go. */
  async end(): Promise<void> {
    for (const line of this.#all) this.leave(line, 'fin');
    await this.#closed(20);
    this.destroyAll();
  }

  /** A server that takes one client at a time may refuse the next until it has seen the last one go. */
  async #letServerNotice(): Promise<void> {
    const { pace } = this.#exam;
    const noticeMs = NOTICE_MS[this.#wariness] ?? 0;
    if (this.#closing.size > 0 && (noticeMs > 0 || this.#unreturned < UNRETURNED_CLOSES)) {
      const returned = await this.#closed(20 + 3 * noticeMs + 2 * pace.latencyMs);
      this.#unreturned = returned ? 0 : this.#unreturned + 1;
    }
    const leftMs = this.#lastLeftAt + noticeMs - performance.now();
    if (leftMs > 0) await this.#exam.sleep(leftMs);
  }

  #closed(limitMs: number): Promise<boolean> {
    const endings = [...this.#closing].map(({ connection }) => connection.ended);
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, limitMs, false);
      void Promise.all(endings).then(() => {
        clearTimeout(timer);
        resolve(true);
      });
    });
  }
}
