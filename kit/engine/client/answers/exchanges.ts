// What the transcripts and the handshake show of requests and their answers.
import { catching, getOrAdd, UsageError } from '../../../base/index.js';
import type { PreparedProtocol } from '../../../checks/types.js';
import { PendingRequests } from '../../../session/pairing.js';
import { connectionOf, isSending } from '../../../spec/messages.js';
import { expressionOf, fillMessage, type Pattern } from '../../../spec/pattern/index.js';
import { flatSteps } from '../../../spec/steps.js';
import type { Step } from '../../../spec/types.js';
import { simplestValue } from '../../../values/index.js';
import { Payload } from '../../../wire/index.js';
import { concrete } from './concrete.js';

/** One request of a transcript, with what it got. */
export interface Exchange {
  /** As the step has it, with its references to variables. */
  readonly template: unknown;
  /** With those filled in that need no reply. */
  readonly request: unknown;
  readonly state: string | undefined;
  readonly replies: Pattern[];
  closes: boolean;
}

/** The variables that steps have before anything is captured. */
export const givenVariables = (): Map<string, unknown> => new Map([['unique', 'uniquetocase']]);

/** One connection of a transcript. It pairs each expectation with its request, and follows the state. */
class Track {
  readonly #waiting: PendingRequests<Exchange>;
  #protocol: PreparedProtocol;
  #last: Exchange | undefined;
  /** The state can no longer be told, so the rest shows nothing. */
  #isLost = false;

  constructor(
    protocol: PreparedProtocol,
    readonly exchanges: Set<Exchange>,
  ) {
    this.#protocol = protocol;
    this.#waiting = new PendingRequests(protocol);
  }

  take(step: Step): void {
    if (this.#isLost) return;
    if (isSending(step)) for (const template of this.#sentBy(step)) this.#send(template);
    for (const pattern of 'expect' in step ? [step.expect] : (step.expectAnyOrder ?? [])) this.#expect(pattern);
    if (step.expectHex !== undefined) this.#waiting.remove(this.#waiting.oldest);
    if (step.expectSilence) this.#waiting.clear();
    if (step.expectClose && this.#last) this.#last.closes = true;
  }

  /** Raw bytes count as one message that is not known. */
  #sentBy({ send, sendAll, sendText }: Step): unknown[] {
    return sendAll ?? [sendText === undefined ? send : this.#protocol.asRead(new Payload(sendText))];
  }

  #send(template: unknown): void {
    const protocol = this.#protocol;
    const request =
      catching(UsageError, () => fillMessage(template, protocol.scope(undefined, givenVariables()))) ?? template;
    this.#last = { template, request, state: protocol.state, replies: [], closes: false };
    this.exchanges.add(this.#last);
    if (protocol.getsReply(request)) this.#waiting.add(this.#last);
    if (!protocol.machine) return;
    this.#isLost ||= template === undefined || (request === template && protocol.operationOf(request) === undefined);
    this.#protocol = protocol.in(protocol.stateAfter(request));
  }

  #expect(pattern: Pattern): void {
    const answered = this.#waiting.take(pattern);
    (answered ?? this.#last)?.replies.push(pattern);
    if (!answered || !this.#protocol.machine) return;
    const { request, state } = answered;
    const protocol = this.#protocol.in(state);
    const reply = catching(UsageError, () => replyLike(protocol, request, pattern));
    const next = protocol.stateAfter(request, reply);
    if (next === protocol.stateAfter(request)) return;
    // The requests that went out behind a refused one were not in the state that they were taken to be in.
    this.#isLost ||= answered !== this.#last;
    for (const later of this.#waiting.all) this.exchanges.delete(later);
    this.#protocol = protocol.in(next);
  }
}

function replyLike(prepared: PreparedProtocol, request: unknown, pattern: Pattern): unknown {
  const usual = exampleOf(prepared, prepared.specOf(request)?.reply);
  return concrete(pattern, usual, prepared.scope(request, givenVariables()));
}

export function exampleOf(prepared: PreparedProtocol, name: string | undefined): unknown {
  if (name === undefined) return undefined;
  return prepared.once(`example ${name}`, () => simplestValue({ schemas: prepared.protocol.schemas, name }));
}

function exchangesIn(start: PreparedProtocol, steps: readonly Step[]): Exchange[] {
  const exchanges = new Set<Exchange>();
  const tracks = new Map<string, Track>();
  const holds = (condition: string): unknown =>
    catching(UsageError, () => expressionOf(condition).evaluate(start.scope(undefined, givenVariables())));
  for (const step of flatSteps(steps)) {
    if (step.if !== undefined && !holds(step.if)) continue;
    getOrAdd(tracks, connectionOf(step), () => new Track(start.in(step.reach), exchanges)).take(step);
    if (step.crash || step.expectServing) tracks.clear();
  }
  return [...exchanges];
}

export function exchangesOf(prepared: PreparedProtocol): Exchange[] {
  const { handshake = [] } = prepared.manifest;
  const initial = prepared.in(prepared.machine?.initial);
  return [
    ...Object.values(prepared.protocol.transcripts).flatMap(({ bare, state, steps }) =>
      exchangesIn(bare ? initial : prepared.in(state), steps),
    ),
    ...exchangesIn(initial, handshake),
  ];
}
