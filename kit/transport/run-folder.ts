import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { quote } from '../base/index.js';
import type { Endpoint } from './address.js';

/** What `{dir}` stands for: a new, empty folder that lasts as long as a run. It is made when it is first asked for. */
export class RunFolder {
  #path: string | undefined;

  get path(): string {
    this.#path ??= mkdtempSync(join(tmpdir(), 'conformance-'));
    return this.#path;
  }

  inAddress(endpoint: Endpoint): Endpoint {
    if (endpoint.transport !== 'unix') return endpoint;
    return { ...endpoint, path: endpoint.path.replaceAll('{dir}', () => this.path) };
  }

  /** A `--start` command, with the folder and with the endpoint's port. A `dir` after a dollar sign is the shell's. */
  inCommand(command: string, endpoint: Endpoint): string {
    return command.replace(/(?<!\$)\{dir\}|\{port\}/g, (name) => {
      if (name === '{dir}') return quote(this.path);
      return endpoint.transport === 'unix' ? name : String(endpoint.port);
    });
  }

  empty(): void {
    this.remove();
    if (this.#path !== undefined) mkdirSync(this.#path, { recursive: true, mode: 0o700 });
  }

  remove(): void {
    try {
      if (this.#path !== undefined) rmSync(this.#path, { recursive: true, force: true });
    } catch {
      // A container may leave files of another user. That is no reason to lose the verdict.
    }
  }
}
