import { getOrAdd, mapMembers } from '../../base/index.js';
import type { Link, Peer } from '../../checks/peer.js';
import { type Rule, rule } from '../../checks/rule.js';
import { DEFAULTS } from '../../engine/options.js';
import { html } from '../../report/page/markup.js';
import type { Outcome } from '../../session/outcome.js';
import { exactly, fillMessage, type Pattern } from '../../spec/pattern/index.js';
import type { ProtocolOptions } from '../../wire/types.js';
import { aside, remarked } from '../arrows.js';
import { stateLinks } from '../references.js';
import { DryConnection } from './connection.js';
import { BY_THE_ANSWER, type DryCase } from './dry-case.js';
import { DryLink } from './dry-link.js';
import { newVariables, SOME_UNIQUE } from './opening.js';
import { cite } from './rules.js';
import { arrowsOf } from './steps.js';

/** What a check's body gets in a dry play: a quick server, which offers everything and has done nothing wrong. */
export class DryPeer extends DryLink implements Peer {
  readonly variables = this.play.captured(newVariables());
  readonly unique = SOME_UNIQUE;
  readonly transport = 'tcp';
  readonly latencyMs = 1;
  readonly timeoutMs = DEFAULTS.timeoutMs;
  readonly warned = false;
  readonly canCrash = true;
  readonly concurrency = this.play.dry.prepared.manifest.budget?.connections;
  readonly options: ProtocolOptions = new Proxy(this.play.dry.prepared.options, {
    get: (options, key) => {
      const isDeclared = typeof key === 'string' && this.play.dry.prepared.manifest.options?.[key];
      if (isDeclared && !(key in options)) this.play.unsetOptions.add(key);
      return Reflect.get(options, key);
    },
  });
  readonly #shared = new Map<() => unknown, unknown>();

  /** Its first connection begins in `first.state`, or else at home. */
  constructor(
    play: DryCase,
    readonly sample: unknown,
    private readonly first: { state?: string | undefined } = {},
  ) {
    super(play, () => new DryConnection(play.dry.prepared.in(first.state)));
  }

  async reach(state: string): Promise<void> {
    this.first.state = state;
    for (const arrow of arrowsOf({ reach: state })) this.draw(arrow);
  }

  async open({ bare, state }: Parameters<Peer['open']>[0] = {}): Promise<Link> {
    const { prepared } = this.play.dry;
    const link = new DryLink(this.play, () => new DryConnection(prepared.in(bare ? prepared.machine?.initial : state)));
    const how = bare
      ? ', bare: nothing has been sent or read'
      : state !== undefined && html`, brought to ${stateLinks([state])}`;
    link.draw(aside(html`a new connection${how}`));
    return link;
  }

  async connections(wanted: number): Promise<number> {
    if (wanted > 1) this.play.draw(aside('the kit finds out how many connections the server serves at once'));
    return Math.min(wanted, this.concurrency ?? wanted);
  }

  async openSeveral(most: number): Promise<[Link, Link, ...Link[]]> {
    const width = Math.min(most, this.concurrency ?? most);
    if (width < 2) this.skip('The protocol allows one connection only.');
    const { prepared } = this.play.dry;
    const link = (): Link => new DryLink(this.play, () => new DryConnection(prepared));
    this.play.draw(aside(`up to ${width} new connections at once`));
    return [link(), link(), ...Array.from({ length: width - 2 }, link)];
  }

  like(operation: string, members: Readonly<Record<string, unknown>> = {}): unknown {
    const own = mapMembers(members, (member) => (member === undefined ? { $absent: true } : exactly(member)));
    return fillMessage({ ...own, $like: operation }, this.play.dry.prepared.scope(undefined, this.variables));
  }

  expect(outcome: Outcome, ...allow: Pattern[]): void {
    this.judge(outcome, [rule(this.play.requirement, ...allow)]);
  }

  judge(outcome: Outcome, rules?: readonly Rule[], as?: string): void {
    this.play.judge(outcome, rules, as);
  }

  async expectServing(requirement = 'COM-SURVIVE'): Promise<void> {
    this.forgetConnection();
    const cited = cite(this.play.dry.prepared, requirement);
    for (const arrow of arrowsOf({ expectServing: true })) this.play.draw(remarked(arrow, cited));
  }

  async pause(ms: number): Promise<void> {
    for (const arrow of arrowsOf({ pause: Math.ceil(ms) })) this.play.draw(arrow);
  }

  async crash(): Promise<void> {
    this.forgetConnection();
    for (const arrow of arrowsOf({ crash: true })) this.play.draw(arrow);
  }

  afterwards(): void {}

  hasFailedOn(): boolean {
    return false;
  }

  fail(): never {
    return this.play.stop(BY_THE_ANSWER);
  }

  skip(reason: string): never {
    return this.play.stop(`With the usual options it is skipped here. ${reason}`);
  }

  shared<T>(make: () => T): T {
    return getOrAdd(this.#shared, make, make) as T;
  }
}
