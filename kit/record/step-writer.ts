import { firstResult, shorten, showValue, valueAt } from '../base/index.js';
import type { PreparedProtocol } from '../checks/types.js';
import { PendingRequests } from '../session/pairing.js';
import { idSpecsOf, replyIds } from '../spec/messages.js';
import type { Step } from '../spec/types.js';
import type { TapeMessage } from './decode.js';
import { hexOf, literal, sendStep } from './spelling.js';
import { PROMPT_MS } from './tape.js';

const LONGEST_PAUSE_MS = 60_000;

type Message = TapeMessage & { did: 'message' };

/** Turns the messages of one connection into steps, which it adds to those of the others. */
export class StepWriter {
  readonly #pending: PendingRequests<{ request: unknown; state: string | undefined }>;
  /** The ids of the server's own requests. */
  readonly #asked = new Set<unknown>();
  #last: Step | undefined;
  #lastAt: number | undefined;
  #clientClose: Step | undefined;
  #greeted = false;
  #over = false;

  constructor(
    readonly prepared: PreparedProtocol,
    readonly steps: Step[],
    readonly label: Pick<Step, 'on'>,
  ) {
    this.#pending = new PendingRequests(prepared);
  }

  add(message: TapeMessage): void {
    if (this.#over) return;
    const waitedMs = message.at - (this.#lastAt ?? message.at);
    if (message.did === 'message' && this.#isLeftOut(message)) return;
    if (message.did === 'close') this.#close(message, waitedMs);
    else if (message.did === 'startTls') this.#push({ startTls: true });
    else if (message.did === 'header') this.#push({ sendHex: hexOf(message.bytes), note: 'The stream header.' });
    else if (message.from === 'client') this.#send(message);
    else this.#expect(message, waitedMs);
    this.#lastAt = message.at;
  }

  #push(step: Step): Step {
    this.#last = { ...this.label, ...step };
    this.steps.push(this.#last);
    return this.#last;
  }

  /** Pushes may come at any time, so a replay cannot demand them. Nor can it answer one that does not come. */
  #isLeftOut({ from, value, state, isPush }: Message): boolean {
    const { manifest } = this.prepared;
    if (from === 'client') {
      const isRequest = this.prepared.in(state).specOf(value)?.reply !== undefined;
      return !isRequest && replyIds(manifest, value).some((id) => this.#asked.delete(id));
    }
    if (!isPush) return false;
    const id = firstResult(idSpecsOf(manifest), ({ request }) => valueAt(value, request));
    if (id !== undefined) this.#asked.add(id);
    else if (this.#last) this.#last.note ??= `Then a push, which is not demanded: ${shorten(showValue(value), 200)}`;
    return true;
  }

  #send(message: TapeMessage & { did: 'message' | 'bytes' }): void {
    const { state } = message;
    const view = this.prepared.in(state);
    this.#push(sendStep(view, message));
    const request = message.did === 'message' ? message.value : undefined;
    if (view.getsReply(request)) this.#pending.add({ request, state });
  }

  #expect(message: TapeMessage & { did: 'message' | 'bytes' }, waitedMs: number): void {
    const { manifest } = this.prepared;
    const value = message.did === 'message' ? message.value : undefined;
    if (this.#clientClose) {
      if (this.prepared.fits(manifest.farewell, value) && !this.#pending.oldest) return;
      this.#clientClose.close = 'half';
    }
    if (waitedMs > PROMPT_MS) this.steps.push({ pause: Math.min(Math.round(waitedMs), LONGEST_PAUSE_MS) });
    if (message.did === 'bytes') return void this.#push({ expectHex: hexOf(message.bytes) });

    const requirement = this.#requirementOf(value);
    const last = this.#last === this.steps.at(-1) ? this.#last : undefined;
    const others = last && (last.expectAnyOrder ?? ('expect' in last ? [last.expect] : undefined));
    if (last && others && [value, ...others].every((each) => this.#isUnordered(each))) {
      delete last.expect;
      last.expectAnyOrder = [...others, literal(value)];
    } else this.#push({ expect: literal(value), ...(requirement && { requirement }) });
  }

  #isUnordered(reply: unknown): boolean {
    const { ids, interim, farewell, greeting } = this.prepared.manifest;
    const hasId = ids !== undefined || replyIds(this.prepared.manifest, reply).some((id) => id !== undefined);
    return hasId && ![interim, farewell, greeting?.schema].some((name) => this.prepared.fits(name, reply));
  }

  /** That of the operation which the reply answers, if it is a MUST: a replay that differs has to fail. */
  #requirementOf(reply: unknown): string | undefined {
    const { manifest, protocol } = this.prepared;
    const greeting = this.#greeted ? undefined : manifest.greeting;
    this.#greeted = true;
    const answered = greeting ? undefined : this.#pending.match(reply);
    if (!this.prepared.fits(manifest.interim, reply)) this.#pending.remove(answered);
    const id = (greeting ?? this.prepared.in(answered?.state).specOf(answered?.request))?.requirement;
    return protocol.requirements.get(id ?? '')?.level === 'MUST' ? id : undefined;
  }

  #close({ from, how }: TapeMessage & { did: 'close' }, waitedMs: number): void {
    this.#over = from === 'server' || how === 'reset';
    if (from === 'client') this.#clientClose = this.#push({ close: how });
    else if (this.#clientClose?.close === 'half') this.#push({ close: 'fin' });
    else if (!this.#clientClose) this.#push(waitedMs > PROMPT_MS ? { close: 'fin' } : { expectClose: true });
  }
}
