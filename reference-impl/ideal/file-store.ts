import { createHash } from 'node:crypto';
import { lstat, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { writeDurably } from 'tcp-conformance/reference';
import type { FileInfo } from '../../generated/ideal/types.js';
import { fileFromDisk, isPlainName, type OutgoingFile, saveInto } from './files.js';

function absent(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error;
  return undefined;
}

/** Uploads on disk: each in `files/` under its own name, with its type, if it has one, in `types/`. */
export class FileStore {
  readonly #files: string;
  readonly #types: string;

  constructor(folder: string) {
    this.#files = join(folder, 'files');
    this.#types = join(folder, 'types');
  }

  /** Returns the SHA-256 of the content, in hex. */
  async save(file: FileInfo, content: AsyncIterable<Buffer>): Promise<string> {
    const digest = createHash('sha256');
    async function* digested(): AsyncGenerator<Buffer> {
      for await (const piece of content) {
        digest.update(piece);
        yield piece;
      }
    }
    await saveInto(this.#files)(file, digested());
    if (file.type !== (await this.#typeOf(file.name))) await writeDurably(join(this.#types, file.name), file.type);
    return digest.digest('hex');
  }

  async find(name: string): Promise<OutgoingFile | undefined> {
    if (!isPlainName(name)) return undefined;
    const path = join(this.#files, name);
    // Not `stat`: a link could lead out of the folder.
    if (!(await lstat(path).catch(absent))?.isFile()) return undefined;
    return fileFromDisk(path, name, await this.#typeOf(name));
  }

  async #typeOf(name: string): Promise<string> {
    return (await readFile(join(this.#types, name), 'utf8').catch(absent)) ?? '';
  }
}
