import { createHash } from 'node:crypto';
import { lstat, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { moveDurably, writeAndPlace, writeDurably } from 'tcp-conformance/reference';
import type { FileInfo } from '../../generated/ideal/types.js';
import { isPlainName, type OutgoingFile } from './files.js';
import { type OpenFile, OpenFiles } from './open-files.js';

function absent(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error;
  return undefined;
}

/**
 * Uploads on disk: each in `files/` under its own name, with its type, if it has one, in `types/`.
 * Two files cannot be replaced in one step. So an upload that changes the type goes to `next/files/` and then
 * `next/types/`, and counts from the moment that its type is there.
 */
export class FileStore {
  readonly #folder: string;
  readonly #openFiles = new OpenFiles();
  /** By name: the last use that has yet to end. */
  readonly #uses = new Map<string, Promise<unknown>>();

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** The name must be plain. Returns the SHA-256 of the content, in hex. */
  async save({ name, type }: FileInfo, content: AsyncIterable<Buffer>): Promise<string> {
    const digest = createHash('sha256');
    async function* digested(): AsyncGenerator<Buffer> {
      for await (const piece of content) {
        digest.update(piece);
        yield piece;
      }
    }
    const replace = async (partial: string): Promise<void> => {
      if (type === (await this.#typeOf(name))) return moveDurably(partial, this.#path('files', name));
      await moveDurably(partial, this.#path('next/files', name));
      await writeDurably(this.#path('next/types', name), type);
      await this.#finishChange(name);
    };
    // The name is taken only once the content is here, so that a slow upload holds up nobody.
    await writeAndPlace(this.#path('files'), digested(), (partial) => this.#alone(name, () => replace(partial)));
    return digest.digest('hex');
  }

  /** The files as they are now, until `release`. Undefined if one is missing. */
  async open(names: readonly string[]): Promise<{ files: OutgoingFile[]; release(): void } | undefined> {
    const files: (OutgoingFile & OpenFile)[] = [];
    const release = (): void => {
      for (const file of files) file.release();
    };
    try {
      for (const name of names) {
        const file = isPlainName(name) && (await this.#alone(name, () => this.#openOne(name)));
        if (!file) return undefined;
        files.push(file);
      }
      return { files, release };
    } finally {
      if (files.length < names.length) release();
    }
  }

  async #openOne(name: string): Promise<(OutgoingFile & OpenFile) | undefined> {
    const path = this.#path('files', name);
    // Not `stat`: a link could lead out of the folder.
    const found = await lstat(path, { bigint: true }).catch(absent);
    if (!found?.isFile()) return undefined;
    const type = await this.#typeOf(name);
    return { name, size: Number(found.size), type, ...(await this.#openFiles.open(path, found.ino)) };
  }

  /** Runs `use` when no other use of the name is under way, and none that a crash cut short is left. */
  #alone<Result>(name: string, use: () => Promise<Result>): Promise<Result> {
    // Some file systems take these spellings for one name.
    const key = name.normalize().toLowerCase();
    const run = (): Promise<Result> => this.#finishChange(name).then(use);
    const result = (this.#uses.get(key) ?? Promise.resolve()).then(run, run).finally(() => {
      if (this.#uses.get(key) === result) this.#uses.delete(key);
    });
    this.#uses.set(key, result);
    return result;
  }

  async #finishChange(name: string): Promise<void> {
    if (!(await lstat(this.#path('next/types', name)).catch(absent))) return;
    await moveDurably(this.#path('next/files', name), this.#path('files', name)).catch(absent);
    await moveDurably(this.#path('next/types', name), this.#path('types', name));
  }

  async #typeOf(name: string): Promise<string> {
    return (await readFile(this.#path('types', name), 'utf8').catch(absent)) ?? '';
  }

  #path(part: 'files' | 'types' | 'next/files' | 'next/types', name = ''): string {
    return join(this.#folder, part, name);
  }
}
