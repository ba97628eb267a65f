import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Environment } from '../harness/types.js';
import { fitsWriteUtf } from './bytes.js';
import type { JsonObject } from './json.js';

export interface Entry {
  name: string;
  story: string;
}

export interface BoardHooks {
  /** What is on the board from the start. */
  seed: Entry[];
  boardPerConnection: boolean;
  /** Whether the entry is refused. */
  refuses(entries: Entry[], entry: Entry): boolean;
  /** The time between that check and the append. */
  unlockedMs: number;
  /** The time between reading the board and writing all of it back with the entry. */
  staleMs: number;
  append(entries: Entry[], entry: Entry): void;
  /** `added` is the entry that this reply acknowledges. */
  show(entries: Entry[], added?: Entry): JsonObject;
  /** Decides when an entry is written to disk. */
  save(write: () => void): void;
  load(file: Buffer): Entry[];
  /** Whether it empties its file once it has read it, as opening one for writing does. */
  truncatesOnStart: boolean;
}

export const correctBoard: BoardHooks = {
  seed: [],
  boardPerConnection: false,
  refuses: (entries, { name }) => entries.some((entry) => entry.name === name),
  unlockedMs: 0,
  staleMs: 0,
  append: (entries, entry) => void entries.push(entry),
  show: (entries) => ({ storyboard: entries.map(({ story }) => story), users: entries.map(({ name }) => name) }),
  save: (write) => write(),
  load: (file) =>
    file
      .toString()
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line)),
  truncatesOnStart: false,
};

/** The storyboard of a services server. Its file outlives the process, which is all that a kill asks for. */
export class Board {
  private readonly entries: Entry[];
  private readonly file: string | undefined;

  constructor(
    private readonly hooks: BoardHooks,
    private readonly environment: Environment,
  ) {
    const { dataDir } = environment;
    if (dataDir) mkdirSync(dataDir, { recursive: true });
    this.file = dataDir && join(dataDir, 'board.jsonl');
    this.entries = [...hooks.seed, ...(this.file && existsSync(this.file) ? hooks.load(readFileSync(this.file)) : [])];
    if (this.file && hooks.truncatesOnStart) writeFileSync(this.file, '');
  }

  view(): JsonObject {
    return this.hooks.show(this.entries);
  }

  /** The new board, or the reason for a refusal. */
  async add(entry: Entry): Promise<JsonObject | string> {
    const { hooks, entries, file } = this;
    if (hooks.refuses(entries, entry)) return 'That entry is not allowed.';
    const reply = { type: 'storyboard', ok: true, ...correctBoard.show([...entries, entry]) };
    if (!fitsWriteUtf(JSON.stringify(reply))) return 'The board is full.';
    if (hooks.unlockedMs) await sleep(hooks.unlockedMs);
    if (hooks.staleMs) {
      const read = [...entries];
      await sleep(hooks.staleMs);
      // A second look keeps the names unique, so that only entries under different names are lost.
      if (hooks.refuses(entries, entry)) return 'That entry is not allowed.';
      entries.splice(0, entries.length, ...read);
    }
    hooks.append(entries, entry);
    this.environment.tally.boardBytes += Buffer.byteLength(entry.name + entry.story);
    if (file) hooks.save(() => appendFileSync(file, `${JSON.stringify(entry)}\n`));
    return hooks.show(entries, entry);
  }
}
