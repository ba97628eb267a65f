// One client of a scene: it reads what the broker pushes, acknowledges it, and has the model judge it.
import { type Link, type Outcome, type Rule, rule, showValue } from 'tcp-conformance';
import { type Packet, PUBACK, PUBCOMP, PUBLISH, PUBREC, PUBREL, type Publish } from '../packets.js';
import { type Breach, type Message, Session } from './session.js';

/** What a client needs of its scene. */
export interface Stage {
  /** The message of which this is a copy. Undefined for the traffic of others. */
  identify(client: Client, copy: Publish): Message | undefined;
  fail(client: Client, breach: Breach, push: Packet): never;
  failForClose(client: Client): never;
  judge(outcome: Outcome, rules: readonly Rule[]): void;
}

export class Client {
  readonly session = new Session();
  link: Link | undefined;
  isLasting = false;
  /** While there is such a list, it acknowledges nothing, and keeps the messages here. */
  held: Publish[] | undefined;
  /** Each copy of the scene's messages that has come in this session, also if it came again. */
  readonly arrivals: { readonly message: Message; readonly copy: Publish }[] = [];
  /** How many of those came on earlier connections. */
  arrivedEarlier = 0;
  /** The message that each identifier is in use for, as far as the broker can know. */
  readonly #inFlight = new Map<number, string>();
  /** The identifiers of its PUBRECs that have had no PUBREL, the oldest first. */
  #unreleased: number[] = [];
  readonly #everReceived = new Set<number>();
  /** Only PUBRECs in one write show a wrong order of PUBRELs in every run, so no others are judged for it. */
  #hasReleased = false;

  constructor(
    readonly name: string,
    readonly stage: Stage,
  ) {}

  /** A new connection may bring again what the last one has acknowledged, if that got lost with it. */
  begin(link: Link, isLasting: boolean): void {
    if (!isLasting || !this.isLasting) {
      this.session.discard();
      this.arrivals.length = 0;
    }
    this.#inFlight.clear();
    this.#unreleased = [];
    this.held = undefined;
    this.arrivedEarlier = this.arrivals.length;
    this.link = link;
    this.isLasting = isLasting;
  }

  /** Deals with the next push. Returns false if none comes in time. */
  async read(waitMs: number): Promise<boolean> {
    const outcome = await this.link?.nextPush({ $any: true }, waitMs);
    if (!outcome || outcome.kind === 'timeout') return false;
    if (outcome.kind === 'closed') this.stage.failForClose(this);
    this.stage.judge(outcome, [rule('MQTT-4.5.0-1', { type: { $oneOf: [PUBLISH, PUBREL] } })]);
    const push = (outcome.kind === 'reply' ? outcome.value : undefined) as Packet | undefined;
    if (push?.type === PUBLISH) await this.#take(push);
    else if (push?.type === PUBREL) await this.#complete(push);
    return push !== undefined;
  }

  /** Acknowledges in one write all that it has held back. */
  async release(): Promise<void> {
    const { held = [] } = this;
    this.held = undefined;
    this.#hasReleased = true;
    await this.#acknowledge(held);
  }

  get awaitsRelease(): boolean {
    return this.#unreleased.length > 0;
  }

  async #take(copy: Publish): Promise<void> {
    const { packetId, qos, payload } = copy;
    const message = this.stage.identify(this, copy);
    const inUseFor = packetId === undefined ? undefined : this.#inFlight.get(packetId);
    const breach = this.#judgeHeader(copy, message, inUseFor);
    if (breach) this.stage.fail(this, breach, copy);
    const isRepeat = message !== undefined && this.#isSentAgain(copy, message);
    if (message) this.arrivals.push({ message, copy });
    const wrong = message && !isRepeat && this.session.receive(copy, message);
    if (wrong) this.stage.fail(this, wrong, copy);
    if (packetId === undefined) return;
    this.#inFlight.set(packetId, payload);
    if (qos === 2) this.#everReceived.add(packetId);
    if (this.held) this.held.push(copy);
    else await this.#acknowledge([copy]);
  }

  /** A transcript demands the DUP flag, so that a broker which leaves it out fails only there. */
  #isSentAgain({ dup, packetId }: Publish, message: Message): boolean {
    const earlier = dup ? this.arrivals : this.arrivals.slice(0, this.arrivedEarlier);
    return earlier.some((each) => each.message === message && each.copy.packetId === packetId);
  }

  #judgeHeader(copy: Publish, message: Message | undefined, inUseFor: string | undefined): Breach | undefined {
    if (copy.qos === 3) return { requirement: 'MQTT-3.3.1-4', expected: 'a QoS from 0 to 2' };
    if (copy.packetId === 0) return { requirement: 'MQTT-2.3.1-4', expected: 'an identifier other than 0' };
    if (inUseFor !== undefined && inUseFor !== copy.payload) {
      return { requirement: 'MQTT-2.3.1-4', expected: `an identifier that is not in use for ${showValue(inUseFor)}` };
    }
    if (copy.qos > 0 || !copy.dup) return undefined;
    return { requirement: message?.qos === 0 ? 'MQTT-4.3.1-1' : 'MQTT-3.3.1-2', expected: 'no DUP flag at QoS 0' };
  }

  async #acknowledge(copies: readonly Publish[]): Promise<void> {
    if (copies.length === 0) return;
    for (const { qos, packetId = 0 } of copies) {
      if (qos === 1) this.#inFlight.delete(packetId);
      else if (!this.#unreleased.includes(packetId)) this.#unreleased.push(packetId);
    }
    await this.link?.sendAll(copies.map(({ qos, packetId }) => ({ type: qos === 1 ? PUBACK : PUBREC, packetId })));
  }

  async #complete(release: Packet & { readonly packetId: number; readonly flags?: number }): Promise<void> {
    const { packetId, flags } = release;
    const [oldest] = this.#unreleased;
    const object = (requirement: string, expected: string) => this.stage.fail(this, { requirement, expected }, release);
    if (flags !== 2) object('MQTT-2.2.2-1', 'the flags 2 in a PUBREL');
    if (!this.#everReceived.has(packetId)) object('MQTT-2.3.1-6', 'the identifier of a PUBLISH at QoS 2');
    if (this.#hasReleased && this.#unreleased.indexOf(packetId) > 0) {
      object('MQTT-4.6.0-6', `the PUBREL for the earlier PUBREC, ${oldest}`);
    }
    if (this.#unreleased.includes(packetId)) this.#inFlight.delete(packetId);
    this.#unreleased = this.#unreleased.filter((each) => each !== packetId);
    await this.link?.send({ type: PUBCOMP, packetId });
  }
}
