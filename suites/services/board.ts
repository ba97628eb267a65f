import { randomInt } from 'node:crypto';
import { type Link, type Outcome, type Peer, rule, showValue } from 'tcp-conformance';
import type { BoardAddRequest, BoardReply, BoardViewRequest } from '../../generated/services/types.js';

export type Entry = readonly [name: string, story: string];

/**
 * Nothing can be taken off a board, so a run adds at most 2 KiB of names and stories, shrinking included. `text` pays
 * for its long story twice, since a failure in a batch counts only when it has been played alone.
 */
const ALLOWANCES = { model: 540, text: 668, race: 350, durability: 300, errors: 190 };
/** A reply holds 65,535 bytes. This leaves room for what a run adds, however it is escaped. */
const FULL_BYTES = 52_000;

export const VIEW: BoardViewRequest = { type: 'storyboard', view: true };

/** Names must be new on every run, so they do not come from the seed. */
const ledger = () => ({ run: randomInt(36 ** 5, 36 ** 6).toString(36), names: 0, left: { ...ALLOWANCES } });

/** The board as one case has seen it. Others may add to it at any time, so only its beginning is known. */
export class Board {
  entries: readonly Entry[] = [];

  constructor(
    readonly peer: Peer,
    readonly purpose: keyof typeof ALLOWANCES,
  ) {}

  /** Takes a first look, and skips the check if there is no room. */
  static async open(peer: Peer, link: Link, purpose: Board['purpose']): Promise<Board> {
    const board = new Board(peer, purpose);
    const outcome = await board.view(link);
    if (outcome.kind === 'reply' && outcome.bytes.length > FULL_BYTES) {
      peer.skip('The board is too full to add to: a reply holds 65,535 bytes. Start the server with an empty board.');
    }
    return board;
  }

  newName(): string {
    const book = this.peer.shared(ledger);
    return `K${book.run}${(book.names++).toString(36).padStart(2, '0')}`;
  }

  /** Pays for the entry, since a broken server may take even one that it should refuse. */
  request([name, story]: Entry): BoardAddRequest {
    const { left } = this.peer.shared(ledger);
    const cost = Buffer.byteLength(name + story);
    if (cost > left[this.purpose]) this.peer.skip('The run has added all that it may to the board.');
    left[this.purpose] -= cost;
    return { type: 'storyboard', view: false, name, story };
  }

  async view(link: Link, keptUnder = 'SVC-BOARD-KEEP'): Promise<Outcome> {
    const outcome = await link.ask(VIEW);
    this.#keep(this.#read(outcome), keptUnder);
    return outcome;
  }

  async add(link: Link, entry: Entry): Promise<void> {
    const outcome = await link.ask(this.request(entry));
    this.peer.judge(outcome, [rule('SVC-BOARD-ADD', { ok: true })]);
    const now = this.#read(outcome);
    const own = now.filter(([name]) => name === entry[0]);
    if (
      own.length !== 1 ||
      !isSame(own[0], entry) ||
      now.indexOf(own[0] as Entry) < Math.min(this.entries.length, now.length - 1)
    ) {
      this.#fail('SVC-BOARD-ADD', `a board with the entry ${showValue(entry)} once, after all earlier ones`, now);
    }
    this.#keep(now, 'SVC-BOARD-KEEP');
  }

  async addAgain(link: Link, entry: Entry): Promise<void> {
    this.peer.judge(await link.ask(this.request(entry)), [rule('SVC-BOARD-UNIQUE', { ok: false })]);
    await link.expectSilence({ requirement: 'SVC-ERR-STAYS-OPEN' });
    const known = this.entries.length;
    await this.view(link, 'SVC-BOARD-REFUSED');
    if (this.entries.slice(known).some(([name, story]) => name === entry[0] || story === entry[1])) {
      this.#fail('SVC-BOARD-REFUSED', 'the board as it was before the refused entry', this.entries);
    }
  }

  #read(outcome: Outcome): Entry[] {
    this.peer.judge(outcome, [rule('SVC-BOARD-VIEW', { $schema: 'storyboard-reply.json' })]);
    return this.entriesIn(outcome.kind === 'reply' ? outcome.value : {});
  }

  entriesIn(reply: unknown): Entry[] {
    const { users, storyboard } = (reply ?? {}) as Partial<BoardReply>;
    if (Array.isArray(users) && Array.isArray(storyboard) && users.length === storyboard.length) {
      return users.map((name, at) => [name, storyboard[at] ?? '']);
    }
    const actual = `${users?.length} users and ${storyboard?.length} stories`;
    return this.peer.fail({ requirement: 'SVC-BOARD-VIEW', expected: 'as many users as stories', actual });
  }

  #keep(now: readonly Entry[], requirement: string): void {
    const at = this.entries.findIndex((entry, index) => !isSame(now[index], entry));
    if (at >= 0)
      this.#fail(requirement, `a board that still has ${showValue(this.entries[at])} as entry ${at + 1}`, now, at);
    this.entries = now;
  }

  #fail(requirement: string, expected: string, now: readonly Entry[], at?: number): never {
    const where =
      at !== undefined && at < now.length
        ? `entry ${at + 1} is ${showValue(now[at])}`
        : `it ends with ${showValue(now.slice(-3))}`;
    return this.peer.fail({
      requirement,
      expected,
      actual: now.length === 0 ? 'an empty board' : `a board of ${now.length}: ${where}`,
    });
  }
}

const isSame = (left: Entry | undefined, right: Entry): boolean => left?.[0] === right[0] && left[1] === right[1];
