import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { decodeText, encodeText, writeUtf } from 'tcp-conformance';
import { type ByteSource, ProtocolError, writeDurably } from 'tcp-conformance/reference';
import type { FileInfo } from '../../generated/ideal/types.js';

/** A file to send. Its content is read only when the other side is ready for it. */
export interface OutgoingFile extends FileInfo {
  content(): AsyncIterable<Buffer> | Iterable<Buffer>;
}

/** Takes a file as it arrives. The socket is read no faster than `content` is. */
export type FileSink = (file: FileInfo, content: AsyncIterable<Buffer>) => Promise<void>;

/** How a file's content travels between frames. Both sides need the same one. */
export interface FileHandler {
  /** The bytes to write for a file. */
  send(file: OutgoingFile): AsyncIterable<Buffer>;
  /** Reads just those bytes, and yields the content. */
  receive(source: ByteSource, file: FileInfo): AsyncIterable<Buffer>;
}

/** The blocks of the spec: the name as `writeUTF` writes it, a 64-bit size, and the bytes. */
export const blockHandler: FileHandler = {
  async *send(file) {
    const size = Buffer.alloc(8);
    size.writeBigInt64BE(BigInt(file.size));
    yield Buffer.concat([writeUtf().frame(encodeText(file.name, 'modified-utf-8')), size]);
    let left = file.size;
    for await (const piece of file.content()) {
      left -= piece.length;
      if (left < 0) break;
      yield piece;
    }
    if (left !== 0) throw new RangeError(`${JSON.stringify(file.name)} does not have the ${file.size} bytes listed.`);
  },
  async *receive(source, file) {
    const name = decodeText(await source.read((await source.read(2)).readUInt16BE()), 'modified-utf-8');
    const size = (await source.read(8)).readBigInt64BE();
    if (name !== file.name || size !== BigInt(file.size)) {
      throw new ProtocolError('A block does not have the name and size of the file that was listed');
    }
    yield* source.stream(file.size);
  },
};

export function infoOf({ name, size, type }: FileInfo): FileInfo {
  return { name, size, type };
}

export function fileFromBytes(name: string, bytes: Buffer | string, type = ''): OutgoingFile {
  const content = Buffer.from(bytes);
  return { name, size: content.length, type, content: () => [content] };
}

export async function fileFromDisk(path: string, name = basename(path), type = ''): Promise<OutgoingFile> {
  const found = await stat(path);
  if (!found.isFile()) throw new TypeError(`${path} is not a file.`);
  return { name, size: found.size, type, content: () => createReadStream(path) };
}

/** True if, on every system, the name means a file directly inside a folder, and no device. */
export function isPlainName(name: string): boolean {
  const unsafe = /[/\\:*?"<>|\p{Cc}\p{Cs}]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d) *(\.|$)/iu;
  return name !== '' && Buffer.byteLength(name) <= 255 && !unsafe.test(name);
}

/** A sink that stores each file in a folder, whole or not at all. It refuses a name that is not plain. */
export function saveInto(folder: string): FileSink {
  return async ({ name }, content) => {
    if (!isPlainName(name)) throw new ProtocolError(`${JSON.stringify(name)} is not a plain file name.`);
    await writeDurably(join(folder, name), content);
  };
}
