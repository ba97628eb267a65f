import type { Trace } from '../../../session/trace.js';
import type { JournalEntry } from './journal.js';
import type { Violation } from './violation.js';

/** What happened in one case's conversation: the evidence of a failure. */
export class CaseLog {
  readonly #journal: JournalEntry[] = [];
  #warning: Violation | undefined;
  #heard = false;
  #unanswered = false;
  #inherited: { readonly replies: number; readonly sawBadInput: boolean } | undefined;

  constructor(readonly trace: Trace) {}

  get journal(): readonly JournalEntry[] {
    return this.#journal;
  }

  /** The first broken SHOULD. */
  get warning(): Violation | undefined {
    return this.#warning;
  }

  /** The server has sent a message in this conversation. */
  get heard(): boolean {
    return this.#heard;
  }

  /** Something was sent or left since the server last showed that it is alive. */
  get unanswered(): boolean {
    return this.#unanswered;
  }

  /** How many replies its first connection had carried in earlier cases. */
  get repliesBefore(): number {
    return this.#inherited?.replies ?? 0;
  }

  /** It was given a connection on which the server had answered before, and had never had bad input. */
  get beganOnWorkingConnection(): boolean {
    return this.repliesBefore > 0 && !this.#inherited?.sawBadInput;
  }

  /** Whether the conversation got as far as doing anything to the server. */
  get hasActed(): boolean {
    return this.#journal.some(({ did }) => did === 'send' || did === 'write' || did === 'leave');
  }

  add(entry: JournalEntry): void {
    this.#journal.push(entry);
  }

  warn(violation: Violation): void {
    this.#warning ??= violation;
  }

  inherit(replies: number, sawBadInput: boolean): void {
    this.#inherited = { replies, sawBadInput };
  }

  noteMessage(): void {
    this.#heard = true;
  }

  noteInput(): void {
    this.#unanswered = true;
  }

  noteAnswer(): void {
    this.#unanswered = false;
  }
}
