import { valueAt } from '../base/pointer.js';
import { shorten, showValue } from '../base/show.js';
import { replyIds } from '../checks/declared-rules.js';
import type { Material } from '../checks/prepare.js';
import { hasReply } from '../spec/messages.js';
import type { Step } from '../spec/types.js';
import type { Turn } from './decode.js';
import { hexOf, literal, sendStep } from './spelling.js';

/** Half the default timeout. A slower reply gets a pause, and a later close is taken for an idle timeout. */
const PROMPT_MS = 1000;
const LONGEST_PAUSE_MS = 60_000;

type Message = Turn & { did: 'message' };

/** Turns the messages of one connection into steps, which it adds to those of the others. */
export class Script {
  /** The requests that no reply has answered. */
  readonly #waiting: unknown[] = [];
  /** The ids of the server's own requests. */
  readonly #asked = new Set<unknown>();
  #last: Step | undefined;
  #lastAt: number | undefined;
  #clientClose: Step | undefined;
  #greeted = false;
  #over = false;

  constructor(
    readonly material: Material,
    readonly steps: Step[],
    readonly label: Pick<Step, 'on'>,
  ) {}

  add(turn: Turn): void {
    if (this.#over) return;
    const waitedMs = turn.at - (this.#lastAt ?? turn.at);
    if (turn.did === 'message' && this.#isAside(turn)) return;
    if (turn.did === 'close') this.#close(turn, waitedMs);
    else if (turn.did === 'header') this.#push({ sendHex: hexOf(turn.bytes), note: 'The stream header.' });
    else if (turn.from === 'client') this.#send(turn);
    else this.#expect(turn, waitedMs);
    this.#lastAt = turn.at;
  }

  #push(step: Step): Step {
    this.#last = { ...this.label, ...step };
    this.steps.push(this.#last);
    return this.#last;
  }

  /** Pushes may come at any time, so a replay cannot demand them. Nor can it answer one that does not come. */
  #isAside({ from, value }: Message): boolean {
    const { manifest } = this.material;
    if (from === 'client') {
      const { reply } = manifest.operations[this.material.operationOf(value) ?? ''] ?? {};
      return reply === undefined && replyIds(manifest, value).some((id) => this.#asked.delete(id));
    }
    if (!manifest.pushes?.some((schema) => this.material.fits(schema, value))) return false;
    const id = manifest.ids && valueAt(value, manifest.ids.request);
    if (id !== undefined) this.#asked.add(id);
    else if (this.#last) this.#last.note ??= `Then a push, which is not demanded: ${shorten(showValue(value), 200)}`;
    return true;
  }

  #send(turn: Turn & { did: 'message' | 'bytes' }): void {
    this.#push(sendStep(this.material, turn));
    const request = turn.did === 'message' ? turn.value : undefined;
    const operation = this.material.manifest.operations[this.material.operationOf(request) ?? ''];
    if (!operation || hasReply(operation)) this.#waiting.push(request);
  }

  #expect(turn: Turn & { did: 'message' | 'bytes' }, waitedMs: number): void {
    const { manifest } = this.material;
    const value = turn.did === 'message' ? turn.value : undefined;
    if (this.#clientClose) {
      if (this.material.fits(manifest.farewell, value) && this.#waiting.length === 0) return;
      this.#clientClose.close = 'half';
    }
    if (waitedMs > PROMPT_MS) this.steps.push({ pause: Math.min(Math.round(waitedMs), LONGEST_PAUSE_MS) });
    if (turn.did === 'bytes') return void this.#push({ expectHex: hexOf(turn.bytes) });

    const requirement = this.#requirementOf(value);
    const last = this.#last === this.steps.at(-1) ? this.#last : undefined;
    const others = last && (last.expectAnyOrder ?? ('expect' in last ? [last.expect] : undefined));
    if (last && others && [value, ...others].every((each) => this.#isUnordered(each))) {
      delete last.expect;
      last.expectAnyOrder = [...others, literal(value)];
    } else this.#push({ expect: literal(value), ...(requirement && { requirement }) });
  }

  #isUnordered(reply: unknown): boolean {
    const { ids, interim, farewell, greeting } = this.material.manifest;
    return ids !== undefined && ![interim, farewell, greeting?.schema].some((name) => this.material.fits(name, reply));
  }

  /** That of the operation which the reply answers, if it is a MUST: a replay that differs has to fail. */
  #requirementOf(reply: unknown): string | undefined {
    const { manifest, protocol } = this.material;
    const { ids, greeting, interim } = manifest;
    const carried = replyIds(manifest, reply);
    const at = ids ? this.#waiting.findIndex((request) => carried.includes(valueAt(request, ids.request))) : 0;
    const greets = greeting && !this.#greeted;
    this.#greeted = true;
    const request = greets || at < 0 ? undefined : this.#waiting[at];
    if (!greets && at >= 0 && !this.material.fits(interim, reply)) this.#waiting.splice(at, 1);
    const id = greets
      ? greeting.requirement
      : manifest.operations[this.material.operationOf(request) ?? '']?.requirement;
    return protocol.requirements.get(id ?? '')?.level === 'MUST' ? id : undefined;
  }

  #close({ from, how }: Turn & { did: 'close' }, waitedMs: number): void {
    this.#over = from === 'server' || how === 'reset';
    if (from === 'client') this.#clientClose = this.#push({ close: how });
    else if (this.#clientClose?.close === 'half') this.#push({ close: 'fin' });
    else if (!this.#clientClose) this.#push(waitedMs > PROMPT_MS ? { close: 'fin' } : { expectClose: true });
  }
}
