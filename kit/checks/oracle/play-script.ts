import type { Outcome, SendOptions } from '../../session/outcome.js';
import { COMMON } from '../../spec/requirements.js';
import type { Link, Peer } from '../peer.js';
import { ANY_REPLY, CLOSED, FREE, IGNORED, rule, UNREADABLE } from '../rule.js';
import type { PreparedProtocol } from '../types.js';
import type { Filler, Script, ScriptStep } from './script.js';

/** Both servers have to get the same bytes. */
const AS_IT_IS: SendOptions = { keepId: true, unique: [], isFixed: true };
/** How long an answer that may be left out has, after the answer to the request behind it. */
const LINGER_MS = 20;

/** Plays a script on one server. Of the answers it judges only that one comes where it is due. */
export class ScriptPlayer {
  /** By step. One that its connection's state did not allow has none. */
  readonly answers: (Outcome | undefined)[] = [];
  readonly #links = new Map<number, Link>();
  #hasUsedPeer = false;
  #isClean = false;

  constructor(
    readonly prepared: PreparedProtocol,
    readonly script: Script,
    readonly filled: Filler,
  ) {}

  async play(peer: Peer): Promise<void> {
    const { steps, cleanup = [] } = this.script;
    const clearing = cleanup.map((request) => this.filled(request));
    if (clearing.length > 0) peer.afterwards(async (later) => this.#isClean || later.askAll(clearing));
    for (let at = 0; at < steps.length; at = this.answers.length) {
      const step = steps[at] as ScriptStep;
      const link = await this.#linkOf(peer, step.on ?? 0);
      if (this.prepared.suite.oracle?.pipelines) await this.#playRow(peer, link, at, clearing);
      else this.answers.push(await this.#playStep(peer, link, step));
    }
    if (!this.#isClean && clearing.length > 0) await (await this.#linkOf(peer, 0)).askAll(clearing);
    this.#isClean = true;
  }

  async #linkOf(peer: Peer, on: number): Promise<Link> {
    const { state } = this.script;
    const known = this.#links.get(on);
    if (known) return known;
    const isPeer = on === 0 && !this.#hasUsedPeer;
    this.#hasUsedPeer ||= isPeer;
    if (isPeer && state !== undefined) await peer.reach(state);
    const link = isPeer ? peer : await peer.open({ state });
    this.#links.set(on, link);
    return link;
  }

  async #playRow(peer: Peer, link: Link, from: number, clearing: readonly unknown[]): Promise<void> {
    const rest = this.script.steps.slice(from);
    const on = rest[0]?.on ?? 0;
    const length = rest.findIndex((step) => (step.on ?? 0) !== on);
    const row = (length < 0 ? rest : rest.slice(0, length)).map(({ request }) => this.filled(request));
    const clears = length < 0 && on === 0;
    const outcomes = await link.askAll(clears ? [...row, ...clearing] : row, AS_IT_IS);
    for (const outcome of outcomes) if (outcome.kind !== 'reply') peer.judge(outcome);
    this.answers.push(...outcomes.slice(0, row.length));
    this.#isClean = clears;
  }

  async #playStep(peer: Peer, link: Link, step: ScriptStep): Promise<Outcome | undefined> {
    const { operation, fault, on = 0 } = step;
    const { manifest, machine } = this.prepared;
    const state = await link.currentState();
    const view = this.prepared.in(state);
    if (machine && (state === undefined || !view.allows(operation))) return undefined;
    const request = this.filled(step.request);
    const rules = view.rules(request, fault);
    const maySkip = rules.some(({ allow }) => allow.includes(IGNORED));
    const { requirement = COMMON.oracle } = rules.find((each) => each !== FREE && each.when === undefined) ?? {};
    const anything = rule(requirement, ANY_REPLY, CLOSED, ...(maySkip ? [IGNORED, UNREADABLE] : []));
    const options = { ...AS_IT_IS, fault, lingerMs: LINGER_MS + 2 * peer.latencyMs };
    const outcome =
      fault || maySkip
        ? await link.verify(request, { ...options, rules: [...rules.filter((each) => each === FREE), anything] })
        : await link.ask(request, AS_IT_IS);
    if (outcome.kind !== 'reply' && !fault && !maySkip) peer.judge(outcome);
    if (outcome.kind === 'closed' || manifest.oneRequestPerConnection || manifest.operations[operation]?.closes) {
      await link.leave('fin');
      this.#links.delete(on);
    }
    return outcome;
  }
}
