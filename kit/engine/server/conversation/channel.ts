import { valueAt } from '../../../base/pointer.js';
import { replyIds } from '../../../checks/declared-rules.js';
import type { Outcome, SendOptions, Sent } from '../../../checks/peer.js';
import type { Leaving } from '../../../session/connection.js';
import { cutInto, encodeRequest } from '../../../session/ids.js';
import { nextOutcome } from '../../../session/session.js';
import type { Pattern } from '../../../spec/pattern/index.js';
import type { Talk } from '../cases/case-state.js';
import type { Entry } from '../cases/journal.js';
import type { Line } from '../state/pooled-connection.js';

const PLAINLY: SendOptions = {};
/** A message of this many bytes gets twice the timeout. */
const BYTES_A_TIMEOUT = 512 * 1024;

type Deed = Entry extends infer Each ? (Each extends Entry ? Omit<Each, 'on'> : never) : never;

/** Sends and receives on one line, and pairs replies with their requests. It judges nothing. */
export class Channel {
  readonly talk: Talk;
  readonly #number: number;
  readonly #open: () => Promise<Line>;
  #line: Line | undefined;
  /** Extra time for the reply to the last write. */
  #allowanceMs = 0;

  /** Without a number the channel is the engine's own, and stays out of the journal. */
  constructor(talk: Talk, number: number, line: Line | (() => Promise<Line>)) {
    this.talk = talk;
    this.#number = number;
    this.#open = typeof line === 'function' ? line : async () => line;
    if (typeof line !== 'function') this.#line = line;
  }

  async line(): Promise<Line> {
    this.#line ??= await this.#open();
    return this.#line;
  }

  /** The next use opens a new line. */
  forgetLine(): void {
    this.#line = undefined;
  }

  record(deed: Deed): void {
    if (this.#number > 0) this.talk.journal.push({ on: this.#number, ...deed });
  }

  async send(request: unknown, options: SendOptions = PLAINLY): Promise<void> {
    await this.sendAll([request], options);
  }

  async sendAll(
    requests: readonly unknown[],
    options: SendOptions | ((index: number) => SendOptions),
  ): Promise<Sent[]> {
    const { exam } = this.talk;
    const line = this.#line ?? (await this.line());
    const continues = typeof options !== 'function' && options.continues;
    if (!continues) exam.spend(this.talk.check, requests.length);
    const sents = requests.map((request, index) => {
      const own = typeof options === 'function' ? options(index) : options;
      line.sawBadInput ||= own.fault !== undefined;
      return encodeRequest(exam.material, line.connection.session, exam.ids.stamp(request, own), own);
    });
    const bytes = (sents.length === 1 && sents[0]?.bytes) || Buffer.concat(sents.map((sent) => sent.bytes));
    const { cuts, meanwhile, pauseMs = exam.pace.gapMs } = sents[0]?.options ?? PLAINLY;
    const parts = cuts ? cutInto(bytes, cuts(bytes)) : [bytes];
    if (!continues) line.pending.push(...sents);
    this.talk.unproven = true;
    this.#allowanceMs = (this.talk.timeoutMs * bytes.length) / BYTES_A_TIMEOUT;
    if (!meanwhile) this.record({ did: 'send', sents, parts, pauseMs });
    for (const [at, part] of parts.entries()) {
      if (at > 0) await (meanwhile ? meanwhile() : exam.sleep(pauseMs));
      if (meanwhile) this.record({ did: 'write', bytes: part });
      line.connection.write(part);
    }
    return sents;
  }

  async write(bytes: Buffer, requests = 0): Promise<void> {
    const line = await this.line();
    this.talk.exam.spend(this.talk.check, requests);
    // The engine cannot tell what these bytes have done to the stream.
    line.spoiled = true;
    this.talk.unproven = true;
    this.#allowanceMs = (this.talk.timeoutMs * bytes.length) / BYTES_A_TIMEOUT;
    if (bytes.length === 0) return;
    this.record({ did: 'write', bytes });
    line.connection.write(bytes);
  }

  /** How long the next reply may take. A server may work through all that waits before it writes. */
  waitMs(line: Line): number {
    const queued = Math.max(0, line.pending.length - 1);
    return this.talk.timeoutMs + Math.floor(this.#allowanceMs + 2 * queued * this.talk.exam.pace.latencyMs);
  }

  async receive({ wanted, waitMs }: { wanted?: Pattern; waitMs?: number } = {}): Promise<Outcome> {
    const line = this.#line ?? (await this.line());
    const { material } = this.talk.exam;
    const found = await nextOutcome(this.talk, line, waitMs ?? this.waitMs(line), { reply: wanted });
    if (found.kind === 'reply') {
      line.replies++;
      line.refused = material.isError(found.value);
      this.talk.unproven = false;
    } else if (found.kind !== 'timeout' || waitMs === undefined) line.spoiled = true;
    const isFinal = found.kind === 'reply' && !material.fits(material.manifest.interim, found.value);
    const outcome: Outcome = isFinal
      ? { kind: 'reply', value: found.value, bytes: found.bytes, sent: this.#answered(line, found.value) }
      : { ...found, sent: line.pending[0] };
    this.record({ did: 'get', outcome });
    return outcome;
  }

  async ask(request: unknown, options: SendOptions = PLAINLY): Promise<Outcome> {
    const [sent] = await this.sendAll([request], options);
    const began = performance.now();
    const outcome = await this.receive();
    const isOrdinary = outcome.kind === 'reply' && !options.cuts && (sent?.bytes.length ?? 0) < 1000;
    if (isOrdinary) this.talk.exam.pace.measured(performance.now() - began);
    return outcome;
  }

  async askAll(
    requests: readonly unknown[],
    options: SendOptions | ((index: number) => SendOptions) = PLAINLY,
  ): Promise<Outcome[]> {
    const sents = await this.sendAll(requests, options);
    const answers = new Map<Sent | undefined, Outcome>();
    let last: Outcome;
    do {
      last = await this.receive();
      answers.set(last.sent, last);
    } while (last.kind === 'reply' && answers.size < sents.length);
    return sents.map((sent) => answers.get(sent) ?? { ...last, sent });
  }

  async leave(how: Leaving | 'abrupt'): Promise<void> {
    const line = await this.line();
    this.record({ did: 'leave', how });
    line.spoiled = true;
    this.talk.unproven = true;
    if (how === 'half') line.connection.leave(how);
    else this.talk.exam.lines.leave(line, how);
  }

  /** The request that a reply belongs to. One whose id names none is a wrong reply to the oldest. */
  #answered({ pending }: Line, reply: unknown): Sent | undefined {
    const { manifest } = this.talk.exam.material;
    const pointer = manifest.ids?.request;
    if (pointer !== undefined && pending.length > 1) {
      for (const id of replyIds(manifest, reply)) {
        const at = pending.findIndex((sent) => valueAt(sent.request, pointer) === id);
        if (at > 0) return pending.splice(at, 1)[0];
        if (at === 0) break;
      }
    }
    return pending.shift();
  }
}
