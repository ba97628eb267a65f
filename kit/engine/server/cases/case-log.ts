import type { Sent } from '../../../session/outcome.js';
import type { Trace } from '../../../session/trace.js';
import type { JournalEntry } from './journal.js';
import type { Violation } from './violation.js';

/** What happened in one case's conversation: the evidence of a failure. */
export class CaseLog {
  readonly #journal: JournalEntry[] = [];
  readonly #warnings = new Map<string, Violation>();
  #hurried = false;
  #sawWrongAnswer = false;
  #lookedPast = false;
  #heard = false;
  #unanswered = false;
  #inherited: { readonly replies: number; readonly sawBadInput: boolean } | undefined;

  constructor(readonly trace: Trace) {}

  get journal(): readonly JournalEntry[] {
    return this.#journal;
  }

  /** The first violation of each SHOULD that was broken. */
  get warnings(): Violation[] {
    return [...this.#warnings.values()];
  }

  /** A follow-up request was sent while the server may still have been busy with the one before. */
  get hurried(): boolean {
    return this.#hurried;
  }

  /** An answer was wrong, whoever gets the blame, so more may follow on its connection. */
  get sawWrongAnswer(): boolean {
    return this.#sawWrongAnswer;
  }

  /** A broken SHOULD was left to a later check, which is about it. */
  get lookedPast(): boolean {
    return this.#lookedPast;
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

  get lastSent(): Sent | undefined {
    return this.#journal.findLast((entry) => entry.did === 'send')?.sents.at(-1);
  }

  get sawClose(): boolean {
    return this.#journal.some((entry) => entry.did === 'get' && entry.outcome.kind === 'closed');
  }

  add(entry: JournalEntry): void {
    this.#journal.push(entry);
  }

  warn(violation: Violation): void {
    const { requirement } = violation.facts;
    if (!this.#warnings.has(requirement)) this.#warnings.set(requirement, violation);
  }

  noteWrongAnswer(): void {
    this.#sawWrongAnswer = true;
  }

  noteLookingPast(): void {
    this.#lookedPast = true;
  }

  noteHurry(): void {
    this.#hurried = true;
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
