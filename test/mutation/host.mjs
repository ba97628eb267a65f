import { fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const SERVE = fileURLToPath(new URL('serve.mjs', import.meta.url));

const START_MS = 20_000;
const STOP_MS = 3000;

/** A process that serves one mutant after another, which spares each the start of Node and the warming up. */
export class Host {
  #child;
  /** No other mutant has run in the process that serves this one. */
  isFresh = true;

  constructor(cwd) {
    this.cwd = cwd;
  }

  /** Resolves to the port, or to undefined if the server does not start. */
  async start(settings) {
    this.isFresh = this.#child === undefined;
    // A mutant may loop and allocate without end.
    this.#child ??= fork(SERVE, { cwd: this.cwd, stdio: 'ignore', execArgv: ['--max-old-space-size=512'] });
    return (await this.#ask(settings, START_MS))?.port;
  }

  /** Resolves to false if the process had died or hung. */
  async stop() {
    return (await this.#ask('stop', STOP_MS)) !== undefined;
  }

  end() {
    this.#child?.kill('SIGKILL');
    this.#child = undefined;
  }

  async #ask(message, patienceMs) {
    const child = this.#child;
    if (!child) return undefined;
    const answer = await new Promise((resolve) => {
      const settle = (value) => {
        clearTimeout(timer);
        child.off('message', settle).off('exit', giveUp);
        resolve(value);
      };
      const giveUp = () => settle(undefined);
      const timer = setTimeout(giveUp, patienceMs);
      child.on('message', settle).on('exit', giveUp);
      child.send(message, (error) => error && giveUp());
    });
    if (!answer) this.end();
    return answer;
  }
}
