import { isNumeric, showValue, valueAt, withBigInts, withValueAt } from '../../base/index.js';
import type { Turn } from '../../checks/client/check.js';
import type { PreparedProtocol } from '../../checks/types.js';
import { idsOfOperation } from '../../spec/messages.js';
import { matches } from '../../spec/pattern/index.js';

const MOST_KEPT = 1000;
const LONGEST_VALUE = 200;

function leavesOf(value: unknown): string[] {
  if (typeof value === 'object' && value !== null) return Object.values(withBigInts(value)).flatMap(leavesOf);
  return typeof value === 'string' || isNumeric(value) ? [String(value)] : [];
}

/** How far a client got in one run, and when. Times are on the clock of `performance.now()`. */
export class ClientActivity {
  requests = 0;
  connections = 0;
  /** The requests that differ in more than their id. A heartbeat counts once. */
  readonly kinds = new Set<string>();
  /** How many requests in a row were of a known kind. */
  repeats = 0;
  replies = 0;
  /** The kit has sent it a push. */
  gotPush = false;
  /** It left something unread, and the reset may have swallowed the last that it wrote. */
  didReset = false;
  /** Those that the kit has answered. */
  readonly operations = new Set<string>();
  lastTurn: Turn | undefined;
  /** The values in the replies, and those of them that the client cannot have known before. */
  readonly replied = new Set<string>();
  readonly told = new Set<string>();
  firstByteAt: number | undefined;
  lastNewAt = performance.now();
  lastActiveAt = performance.now();
  longestSilenceMs = 0;
  /** The client sent a request after an answer. */
  askedAgain = false;
  /** It stopped sending while a reply was on its way, and it hung up on such a reply. */
  stoppedEarly = false;
  leftEarly = false;
  /** It sent its next message while a reply was on its way. */
  sentAhead = false;
  /** It sent a request after an answer that came with the behaviour. */
  wentOn = false;
  /** It closed a connection that had met the behaviour, and left nothing unread. */
  readToTheEnd = false;
  answeredHeartbeat = false;
  #applied = false;

  constructor(readonly prepared: PreparedProtocol) {}

  active(): void {
    const now = performance.now();
    if (this.firstByteAt !== undefined)
      this.longestSilenceMs = Math.max(this.longestSilenceMs, now - this.lastActiveAt);
    this.lastActiveAt = now;
  }

  heard(): void {
    this.active();
    if (this.firstByteAt === undefined) this.lastNewAt = this.lastActiveAt;
    this.firstByteAt ??= this.lastActiveAt;
  }

  /** `afterLast`: the kit has answered the connection's last request, so whether this one arrives is chance. */
  received(request: unknown, operation: string | undefined, afterLast: boolean): void {
    const { suite, manifest } = this.prepared;
    const heartbeat = suite.client?.heartbeat;
    if (heartbeat && matches(heartbeat.expect, request)) this.answeredHeartbeat = true;
    else if (!afterLast) {
      this.requests++;
      this.askedAgain ||= this.replies > 0;
      this.wentOn ||= this.#applied;
      if (this.kinds.size >= MOST_KEPT) return;
      const idAt = idsOfOperation(manifest, operation)?.request;
      const hasId = idAt !== undefined && valueAt(request, idAt) !== undefined;
      const kind = `${operation} ${showValue(hasId ? withValueAt(request, idAt, 0) : request)}`;
      this.repeats = this.kinds.has(kind) ? this.repeats + 1 : 0;
      if (this.repeats === 0) this.lastNewAt = performance.now();
      this.kinds.add(kind);
    }
  }

  answered(turn: Turn, applied: boolean): void {
    const { request, reply } = turn;
    this.lastTurn = turn;
    this.#applied ||= applied;
    this.replies++;
    if (this.replied.size >= MOST_KEPT || this.requests > MOST_KEPT) return;
    const known = new Set(leavesOf(request));
    for (const leaf of leavesOf(reply).slice(0, MOST_KEPT)) {
      if (leaf.trim() === '' || leaf.length > LONGEST_VALUE) continue;
      this.replied.add(leaf);
      if (!known.has(leaf)) this.told.add(leaf);
    }
  }
}
