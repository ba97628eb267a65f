import { closeSync, existsSync, fdatasyncSync, ftruncateSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from 'tcp-conformance';
import { type Log, prepareFolder, reasonOf, writeDurably } from 'tcp-conformance/reference';
import { entryLine, HEADER, parseBoard } from './board-format.js';
import { lockFolder } from './folder-lock.js';
import type { Board, Entry } from './storyboard.js';

export const BOARD_FILE = 'storyboard.jsonl';

export interface BoardFile extends Board {
  close(): void;
}

/** Opens the board in a folder, or starts one there. Throws `UsageError` if it is damaged or in use. */
export async function openBoard(folder: string, log: Log): Promise<BoardFile> {
  let unlock: (() => void) | undefined;
  try {
    await prepareFolder(folder);
    unlock = await lockFolder(folder);
    return await load(join(folder, BOARD_FILE), log, unlock);
  } catch (error) {
    unlock?.();
    if (error instanceof UsageError) throw error;
    throw new UsageError(`Cannot keep the storyboard in ${folder}: ${reasonOf(error)}`, { cause: error });
  }
}

async function load(path: string, log: Log, unlock: () => void): Promise<BoardFile> {
  if (!existsSync(path)) await writeDurably(path, HEADER);
  const found = readFileSync(path, 'utf8');
  const entries = parseBoard(found, path);
  const whole = HEADER + entries.map(entryLine).join('');
  if (whole !== found) {
    await writeDurably(path, whole);
    log(`mended the unfinished last write of ${path}`);
  }

  const file = openSync(path, 'a');
  let size = Buffer.byteLength(whole);
  let dirty = false;
  return {
    entries,
    append(entry: Entry): void {
      // An append that failed, as on a full disk, may have left part of a line.
      if (dirty) ftruncateSync(file, size);
      dirty = true;
      const line = entryLine(entry, entries.length);
      writeFileSync(file, line);
      fdatasyncSync(file);
      dirty = false;
      size += Buffer.byteLength(line);
      entries.push(entry);
    },
    close(): void {
      closeSync(file);
      unlock();
    },
  };
}
