import {
  existsSync,
  lstatSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { format, parse } from 'node:path';
import { describeWriteError, probeFile } from '../base/files/write-file.js';
import { UsageError } from '../base/usage-error.js';

/** A file that is replaced in one step, and only while it holds what this process last saw in it. */
export class OutFile {
  #content: Buffer | undefined;

  /** Throws `UsageError` unless the file can be written. */
  constructor(readonly path: string) {
    if (path === '' || path === '-') throw new UsageError('--out needs the name of a file.');
    this.#trying(() => {
      probeFile(path);
      if (existsSync(path) && !statSync(path).isFile()) throw new Error('it is no ordinary file');
      this.#content = this.#read();
    });
  }

  get isEmpty(): boolean {
    return !this.#content?.length;
  }

  /** Somebody else has written to the file. */
  get isChanged(): boolean {
    const now = this.#read();
    return now !== undefined && !this.#content?.equals(now);
  }

  write(text: string): void {
    this.#trying(() => {
      // Through a link, and with the mode that the file has.
      writeFileSync(this.path, '', { flag: 'a' });
      const real = realpathSync(this.path);
      const draft = `${real}.${process.pid}.tmp`;
      try {
        writeFileSync(draft, text, { mode: statSync(real).mode, flush: true });
        renameSync(draft, real);
      } finally {
        rmSync(draft, { force: true });
      }
      this.#content = Buffer.from(text);
    });
  }

  /** The first free name of `a.2.yaml`, `a.3.yaml` and so on. */
  neighbour(): OutFile {
    const { dir, name, ext } = parse(this.path);
    for (let copy = 2; ; copy++) {
      const path = format({ dir, name: `${name}.${copy}`, ext });
      if (!lstatSync(path, { throwIfNoEntry: false })) return new OutFile(path);
    }
  }

  #read(): Buffer | undefined {
    return existsSync(this.path) ? readFileSync(this.path) : undefined;
  }

  #trying(action: () => void): void {
    try {
      action();
    } catch (error) {
      throw new UsageError(`Cannot write --out to ${this.path}: ${describeWriteError(error)}.`);
    }
  }
}
