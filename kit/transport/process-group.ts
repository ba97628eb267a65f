import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { setTimeout as sleep } from 'node:timers/promises';
import { packageRoot } from '../base/index.js';
import { ProcessTree } from './process-tree.js';
import { lastWords } from './stack-trace.js';

/** The JVM prints 1,024 frames below the name of a stack overflow. */
const KEPT_CHARACTERS = 262_144;
const MOST_WHOLE = 65_536;
const GRACE_MS = 1000;
const WINDOWS = process.platform === 'win32';

/**
 * Kills a command's processes when its standard input closes. The kit holds the other end, so they end even when the
 * kit itself is killed and can run no handler. A shell waits, because it costs next to nothing.
 */
const WATCHDOG = 'read word; [ "$word" = done ] || { "$@"; kill -s KILL -- "-$0"; }';

/** A shell command with everything that it starts, and the tail of what they write. */
export class ProcessGroup {
  readonly #child: ChildProcess;
  readonly #watchdog: ChildProcess | undefined;
  readonly #killAtExit = (): void => this.#signal('SIGKILL');
  readonly #tree: ProcessTree | undefined;
  #output = '';
  #pipesClosed = false;
  /** How the command ended, once it has. */
  exit: { code: number | null; signal: string | null } | undefined;
  readonly exited: Promise<void>;

  constructor(command: string, cwd?: string, inherited = process.env) {
    // The name is the command's own, so that a kit which another kit has started passes on both marks.
    const mark = `CONFORMANCE_STARTED_${randomBytes(8).toString('hex')}`;
    const env = { ...inherited, [mark]: '1' };
    // Standard input stays open: some servers stop when it ends.
    this.#child = spawn(command, { shell: true, detached: !WINDOWS, stdio: 'pipe', cwd, env });
    const { pid, stdin, stdout, stderr } = this.#child;
    stdin?.on('error', () => {});
    for (const stream of [stdout, stderr]) {
      const decoder = new StringDecoder();
      stream?.on('data', (chunk: Buffer) => this.#keep(decoder.write(chunk.subarray(-KEPT_CHARACTERS))));
    }
    this.#child.once('close', () => {
      this.#pipesClosed = true;
    });
    this.exited = new Promise((resolve) => {
      const end = (code: number | null, signal: string | null): void => {
        this.exit = { code, signal };
        resolve();
      };
      this.#child.once('exit', end);
      this.#child.once('error', (error) => {
        this.#keep(error.message);
        end(127, null);
      });
    });
    if (!WINDOWS && pid !== undefined) {
      this.#tree = new ProcessTree(pid, mark);
      const killer = [process.execPath, join(packageRoot(), 'dist', 'watchdog.js'), String(pid), mark];
      const options: SpawnOptions = {
        detached: true,
        stdio: ['pipe', 'ignore', 'ignore'],
        env: { ...process.env, NODE_OPTIONS: '' },
      };
      this.#watchdog = spawn('/bin/sh', ['-c', WATCHDOG, String(pid), ...killer], options);
      this.#watchdog.on('error', () => {}).stdin?.on('error', () => {});
    }
    process.once('exit', this.#killAtExit);
  }

  /** The command has ended, and left nothing running that could still write. */
  get gone(): boolean {
    return this.#pipesClosed;
  }

  /** The last lines of standard output and standard error. */
  get output(): string {
    return lastWords(this.#output);
  }

  /** All that it wrote, or undefined if that was too much to keep. */
  get wholeOutput(): string | undefined {
    return this.#output.length < MOST_WHOLE ? this.#output : undefined;
  }

  /** Such as "exited with code 1", or undefined while the command runs. */
  get ending(): string | undefined {
    if (!this.exit) return undefined;
    return this.exit.signal ? `was ended by ${this.exit.signal}` : `exited with code ${this.exit.code}`;
  }

  /** Ends the command's standard input. */
  endInput(): void {
    this.#child.stdin?.end();
  }

  /** Gives a process that is on its way out the time to write its last words. */
  async settle(limitMs: number): Promise<void> {
    for (const until = Date.now() + limitMs; !this.#pipesClosed && Date.now() < until; ) await sleep(3);
  }

  /** Ends every process: at once, or after a moment in which they may clean up. */
  async stop(how: 'kill' | 'terminate'): Promise<void> {
    if (how === 'terminate') {
      this.#signal('SIGTERM');
      await this.settle(GRACE_MS);
    }
    this.#signal('SIGKILL');
    await this.settle(GRACE_MS);
    process.off('exit', this.#killAtExit);
    this.#watchdog?.stdin?.end('done\n');
    for (const stream of this.#child.stdio) stream?.destroy();
  }

  #keep(text: string): void {
    this.#output += text;
    if (this.#output.length > 2 * KEPT_CHARACTERS) this.#output = this.#output.slice(-KEPT_CHARACTERS);
  }

  #signal(signal: NodeJS.Signals): void {
    const { pid } = this.#child;
    if (WINDOWS && pid !== undefined) {
      spawn('taskkill', ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore' }).on('error', () => {});
    } else if (signal === 'SIGKILL') this.#tree?.kill();
    else this.#tree?.signal(signal);
  }
}
