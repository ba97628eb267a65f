import {
  ANY_REPLY,
  type Cases,
  type Check,
  type CheckOptions,
  check,
  forAll,
  type Link,
  matches,
  type Outcome,
  type Pattern,
  type Peer,
  type Property,
  type PropertyOptions,
  rule,
  type SendOptions,
} from 'tcp-conformance';
import type { CountRequest, Items } from '../../generated/memcached/types.js';
import { Cache } from './cache.js';
import { type Change, get, gets, isRead, type Read, remove, type Step, touch, type Write } from './steps.js';

export const LONGEST_KEY = 250;
/** What nearly every check builds on. */
export const BASICS = ['MC-SET', 'MC-GET', 'COM-FRAME', 'COM-NO-EXTRA', 'COM-KEEP-OPEN'];

const sessionCounter = (): { count: number } => ({ count: 0 });

/** Plays steps against the server and the model. Where the two differ, the check's first requirement is broken. */
export class Session {
  /** The connection in use. */
  link: Link;
  readonly #peer: Peer;
  readonly #cache = new Cache();
  /** Its own, because the engine may play several cases at once. */
  readonly #prefix: string;
  /** The keys under which no earlier run can have left an item. */
  readonly #known = new Set<string>();

  constructor(peer: Peer, link: Link = peer) {
    this.#peer = peer;
    this.link = link;
    this.#prefix = `kit:${++peer.shared(sessionCounter).count}:`;
  }

  keyOf(name: string): string {
    return this.#prefix + name;
  }

  /** How long a name can be. */
  get room(): number {
    return LONGEST_KEY - this.#prefix.length;
  }

  async play(...steps: Step[]): Promise<void> {
    for (const step of steps) await this.send(step);
  }

  /** Leaves out a write whose result the spec does not settle. */
  async send(step: Step, options?: SendOptions): Promise<void> {
    if (isRead(step)) return this.#read({ ...step, keys: step.keys.map((name) => this.keyOf(name)) });
    if (step.command !== 'flush_all') return this.#write({ ...step, key: this.keyOf(step.key) }, options);
    this.#cache.flush();
    await this.#expect(step, 'OK');
  }

  async #write(step: Write, options?: SendOptions): Promise<void> {
    const cache = this.#cache;
    const { command, key } = step;
    if (command === 'set') this.#known.add(key);
    await this.#clear([key]);
    if (!cache.settles(step)) return;
    if ('amount' in step && cache.holdsHighNumber(key)) return this.#countHigh(step);
    if (command === 'cas' && cache.has(key) && cache.tokenOf(key) === undefined) await this.#read(gets(key));
    const request = command === 'cas' ? { ...step, token: cache.tokenOf(key) ?? step.token } : step;
    await this.#expect(request, cache.apply(step), options);
  }

  /**
   * A refusal breaks MC-COUNT-HIGH, whatever the check. Once that has been reported the engine lets it pass here, and
   * the steps go on with the item as it was.
   */
  async #countHigh({ noreply, ...step }: CountRequest): Promise<void> {
    const { key } = step;
    const before = this.#cache.held(key);
    const unchanged = [this.#cache.expected(key)];
    const reply = this.#cache.apply(step);
    const changed = [this.#cache.expected(key)];
    let stored: Outcome | undefined;
    if (noreply) {
      await this.#expect({ ...step, noreply }, reply);
      stored = await this.link.ask(get(key));
      const found = stored.kind === 'reply' ? stored.value : undefined;
      if (matches(changed, found) || !matches(unchanged, found)) return this.#peer.expect(stored, changed);
    }
    // After `noreply` it had no effect. Only a reply tells a count that is refused from one that is dropped.
    const outcome = await this.link.ask(step);
    this.#peer.judge(outcome, [rule('MC-COUNT-HIGH', reply)]);
    if (outcome.kind === 'reply' && !matches(reply, outcome.value)) this.#cache.restore(key, before);
    else if (stored) this.#peer.expect(stored, changed);
  }

  async #read(step: Read): Promise<void> {
    await this.#clear(step.keys);
    const token = step.command.endsWith('s') ? { token: { $schema: 'uint64.json' } } : {};
    const items = step.keys
      .filter((key) => this.#cache.has(key))
      .map((key) => ({ ...this.#cache.expected(key), ...token }));
    const outcome = await this.link.ask(step);
    // The order of the items is free.
    for (const item of items.length > 1 ? items : []) this.#peer.expect(outcome, { $contains: item });
    this.#peer.expect(outcome, items.length > 1 ? items.map(() => ANY_REPLY) : items);
    if (this.#peer.warned || outcome.kind !== 'reply') return;
    for (const item of outcome.value as Items) {
      this.#cache.saw(item);
      if (step.command === 'gat' || step.command === 'gats') this.#cache.apply(touch(item.key, step.exptime));
    }
  }

  async #expect(request: Change, reply: Pattern, options?: SendOptions): Promise<void> {
    if (request.noreply) await this.link.verify(request, { lingerMs: 0 });
    else this.#peer.expect(await this.link.ask(request, options), reply);
  }

  /** Keys repeat from run to run, so that a seed gives the same bytes and a saved failure can be replayed. */
  async #clear(keys: readonly string[]): Promise<void> {
    for (const key of keys.filter((each) => !this.#known.has(each))) {
      this.#known.add(key);
      const outcome = await this.link.verify(remove(key));
      if (outcome.kind === 'reply' && outcome.value === 'NOT_FOUND') continue;
      await this.link.verify(get(key), { rules: [rule('MC-DELETE', [])] });
    }
  }
}

/** Plays each case with keys of its own. */
export function playEach(cases: Cases<Step[]>, options?: PropertyOptions): Property<Step[]> {
  return forAll(cases, (peer, steps) => new Session(peer).play(...steps), options);
}

/** A check that plays each story. */
export function stories(id: string, requirements: string[], edges: Step[][], options: CheckOptions = {}): Check {
  return check(id, requirements, playEach({ edges }), { ...options, assumes: [...BASICS, ...(options.assumes ?? [])] });
}
