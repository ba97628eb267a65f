import { randomUUID } from 'node:crypto';
import { access, constants, mkdir, open, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { UsageError } from 'tcp-conformance';
import { reasonOf } from './errors.js';

/** Where a server keeps its files: `chosen`, or `.conformance-data/<protocol>` under the current folder. */
export function dataFolder(protocol: string, chosen?: string): string {
  return resolve(chosen ?? join('.conformance-data', protocol));
}

async function syncNow(folder: string): Promise<void> {
  // Windows cannot open a folder, and journals its entries anyway.
  if (process.platform === 'win32') return;
  const handle = await open(folder, 'r');
  await handle.sync().finally(() => handle.close());
}

/** By folder: the sync that is running, and the one that will follow it. */
const syncs = new Map<string, { running: Promise<void>; next?: Promise<void> }>();

/** Everyone who asks while a sync is running shares the next one. The running one may have missed their change. */
function syncFolder(folder: string): Promise<void> {
  const found = syncs.get(folder);
  if (found) {
    const again = (): Promise<void> => syncFolder(folder);
    found.next ??= found.running.then(again, again);
    return found.next;
  }
  const running = syncNow(folder).finally(() => syncs.delete(folder));
  syncs.set(folder, { running });
  return running;
}

/** Makes a folder and its parents so that they outlast a power cut. */
export async function makeFolder(folder: string): Promise<void> {
  const first = await mkdir(resolve(folder), { recursive: true });
  if (first === undefined) return;
  for (let made = resolve(folder); made.length >= first.length; made = dirname(made)) await syncFolder(dirname(made));
}

/** Makes a data folder. Throws `UsageError` if it cannot be written, which is better known before the first request. */
export async function prepareFolder(folder: string): Promise<void> {
  try {
    await makeFolder(folder);
    await access(folder, constants.W_OK);
  } catch (error) {
    const isFile = (error as NodeJS.ErrnoException).code === 'EEXIST';
    throw new UsageError(`Cannot use the data folder ${folder}: ${isFile ? 'it is a file' : reasonOf(error)}.`, {
      cause: error,
    });
  }
}

/** Tries again, if need be, once the folder has been made. */
function inFolder<Result>(folder: string, attempt: () => Promise<Result>): Promise<Result> {
  return attempt().catch(async (error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
    await makeFolder(folder);
    return attempt();
  });
}

/** Renames a file, making its new folder if need be, so that the new name outlasts a power cut. */
export async function moveDurably(from: string, to: string): Promise<void> {
  await inFolder(dirname(to), () => rename(from, to));
  await syncFolder(dirname(to));
}

type Content = string | Buffer | AsyncIterable<Buffer>;

/** Writes and syncs a file under a passing name, which `place` moves to where it belongs. A failure leaves none behind. */
export async function writeAndPlace(
  folder: string,
  content: Content,
  place: (partial: string) => Promise<void>,
): Promise<void> {
  const partial = join(folder, `.${randomUUID()}.partial`);
  const handle = await inFolder(folder, () => open(partial, 'wx'));
  try {
    await writeFile(handle, content)
      .then(() => handle.sync())
      .finally(() => handle.close());
    await place(partial);
  } catch (error) {
    await rm(partial, { force: true });
    throw error;
  }
}

/** Writes a file, making its folder if need be. It appears whole and synced to disk, or not at all. */
export function writeDurably(path: string, content: Content): Promise<void> {
  return writeAndPlace(dirname(path), content, (partial) => moveDurably(partial, path));
}
