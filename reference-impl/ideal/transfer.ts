import type { ByteSource } from 'tcp-conformance/reference';
import type { FileInfo } from '../../generated/ideal/types.js';
import type { FileHandler, FileSink, OutgoingFile } from './files.js';

export async function* blocksOf(files: readonly OutgoingFile[], handler: FileHandler): AsyncGenerator<Buffer> {
  for (const file of files) yield* handler.send(file);
}

/**
 * Reads every block to its end, whatever the sink does, so that the next frame is found. Returns the sink's first
 * failure. Throws if a block cannot be read, after which the connection is of no more use.
 */
export async function receiveBlocks(
  source: ByteSource,
  files: readonly FileInfo[],
  handler: FileHandler,
  sink: FileSink,
): Promise<{ error: unknown } | undefined> {
  let failure: { error: unknown } | undefined;
  for (const file of files) {
    const pieces = handler.receive(source, file)[Symbol.asyncIterator]();
    let broken: { error: unknown } | undefined;
    const next = (): Promise<IteratorResult<Buffer>> =>
      pieces.next().catch((error: unknown) => {
        broken = { error };
        throw error;
      });
    try {
      // This iterator has no `return`, so a sink that stops early does not end the block.
      if (!failure) await sink(file, { [Symbol.asyncIterator]: () => ({ next }) });
    } catch (error) {
      failure = { error };
    }
    while (!broken && !(await next()).done);
    if (broken) throw broken.error;
  }
  return failure;
}
