import { type FileHandle, open } from 'node:fs/promises';

const PIECE_BYTES = 64 * 1024;

/** A file as it was when it was opened, whatever takes its name later. */
export interface OpenFile {
  content(): AsyncIterable<Buffer>;
  release(): void;
}

/** Files that are being sent. Their readers share a descriptor, so a client that asks again and again uses up none. */
export class OpenFiles {
  readonly #open = new Map<bigint, { readonly handle: Promise<FileHandle>; readers: number }>();

  /** `inode` is that of the file at `path`, which must not be replaced before this settles. */
  async open(path: string, inode: bigint): Promise<OpenFile> {
    const shared = this.#open.get(inode) ?? { handle: open(path), readers: 0 };
    this.#open.set(inode, shared);
    shared.readers += 1;
    const release = (): void => {
      if (--shared.readers > 0) return;
      this.#open.delete(inode);
      shared.handle.then((handle) => handle.close()).catch(() => undefined);
    };
    try {
      const handle = await shared.handle;
      return { content: () => piecesOf(handle), release };
    } catch (error) {
      release();
      throw error;
    }
  }
}

async function* piecesOf(handle: FileHandle): AsyncGenerator<Buffer> {
  for (let position = 0; ; ) {
    const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(PIECE_BYTES), 0, PIECE_BYTES, position);
    if (bytesRead === 0) return;
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}
