import * as fs from 'node:fs';
import { format, parse } from 'node:path';
import { probeFile, UsageError, writing } from '../base/index.js';

/** A file that is replaced in one step, and only while it holds what this process last saw in it. */
export class OutFile {
  #content: Buffer | undefined;

  /** Throws `UsageError` unless the file can be written. */
  constructor(readonly path: string) {
    if (path === '' || path === '-') throw new UsageError('--out needs the name of a file.');
    writing(`--out to ${this.path}`, () => {
      probeFile(path);
      if (fs.existsSync(path) && !fs.statSync(path).isFile()) throw new Error('it is no ordinary file');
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
    writing(`--out to ${this.path}`, () => {
      // Through a link, and with the mode that the file has.
      fs.writeFileSync(this.path, '', { flag: 'a' });
      const real = fs.realpathSync(this.path);
      const draft = `${real}.${process.pid}.tmp`;
      try {
        fs.writeFileSync(draft, text, { mode: fs.statSync(real).mode, flush: true });
        fs.renameSync(draft, real);
      } finally {
        fs.rmSync(draft, { force: true });
      }
      this.#content = Buffer.from(text);
    });
  }

  /** The first free name of `a.2.yaml`, `a.3.yaml` and so on. */
  neighbour(): OutFile {
    const { dir, name, ext } = parse(this.path);
    for (let copy = 2; ; copy++) {
      const path = format({ dir, name: `${name}.${copy}`, ext });
      if (!fs.lstatSync(path, { throwIfNoEntry: false })) return new OutFile(path);
    }
  }

  #read(): Buffer | undefined {
    return fs.existsSync(this.path) ? fs.readFileSync(this.path) : undefined;
  }
}
