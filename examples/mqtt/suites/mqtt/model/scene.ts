// Several clients of one broker, under names of their own. Each step tells the model, and waits for what is then due.
import { type Link, type Outcome, type Peer, type Rule, showValue, type Transcript } from 'tcp-conformance';
import { DISCONNECT, type Packet, PUBLISH, PUBREL, type Publish, REFUSED } from '../packets.js';
import { Client, type Stage } from './client.js';
import type { Breach, Message } from './session.js';

export type Filter = readonly [filter: string, qos: number];

export interface Draft {
  readonly topic: string;
  readonly qos: number;
  readonly retain?: boolean;
  /** By default, a text that no other message has. */
  readonly payload?: string;
}

/** These say only that a message is missing or stray. A check about one way to get that wrong names its own. */
const GENERAL = ['MQTT-4.5.0-1', 'MQTT-3.3.2-3', 'MQTT-3.3.1-6', 'MQTT-3.10.4-2'];
/** How long to listen for a stray copy, beyond twice the time that the broker takes for a due one. */
const LINGER_MS = 5;
/** More pushes than this in a row are the traffic of others. */
const MOST_UNREAD = 200;
const NO_RELEASE: Breach = { requirement: 'MQTT-4.3.3-1', expected: 'a PUBREL for each PUBREC' };

export class Scene implements Stage {
  /** The topic below which it all happens. */
  readonly root: string;
  readonly #clients: Client[] = [];
  readonly #messages: Message[] = [];
  /** The steps so far, in words. Their number is the model's time. */
  readonly #story: string[] = [];
  #lagMs: number | undefined;

  private constructor(
    readonly peer: Peer,
    readonly instead: string | undefined,
  ) {
    this.root = `kit/${peer.unique}`;
  }

  /** Plays a scene with up to three clients. `instead` is what a missing or a stray message breaks. */
  static async play(peer: Peer, script: (scene: Scene) => Promise<void>, instead?: string): Promise<void> {
    if ((await peer.connections(3)) < 3) peer.skip('It needs 3 connections at once, and the broker serves fewer.');
    const scene = new Scene(peer, instead);
    await script(scene);
    await scene.linger();
  }

  /** The client of this name, which is connected with a clean session when it is first asked for. */
  async client(name: string): Promise<Client> {
    return this.#clients.find((client) => client.name === name) ?? this.connect(name, 'clean');
  }

  async connect(name: string, kind: 'clean' | 'lasting'): Promise<Client> {
    const { peer } = this;
    const client = this.#clients.find((each) => each.name === name) ?? new Client(name, this);
    const clientId = `kit${peer.unique}${name}`;
    if (!this.#clients.includes(client)) this.#clients.push(client);
    if (client.link) await this.leave(client, 'disconnect');
    if (kind === 'lasting' && !client.isLasting) peer.afterwards((later) => endSession(later, clientId));
    this.#story.push(`${name} connects, with a ${kind} session`);
    const link = await peer.open({ state: 'new' });
    const request = peer.like('connect', { clientId, cleanSession: kind === 'clean' });
    this.judge(await link.ask(request), [{ requirement: 'MQTT-3.1.4-4', allow: [{ $schema: 'accepted' }] }]);
    client.begin(link, kind === 'lasting');
    await this.settle();
    return client;
  }

  /** It returns once the broker has closed too, and so knows that the client is away. */
  async leave(client: Client, how: 'disconnect' | 'close'): Promise<void> {
    const { link } = client;
    this.#story.push(`${client.name} ${how === 'close' ? 'closes its connection' : 'disconnects'}`);
    client.link = undefined;
    if (!client.isLasting) client.session.discard();
    if (how === 'disconnect') await link?.send({ type: DISCONNECT });
    await link?.leave('half');
    await link?.awaitClose(this.peer.timeoutMs);
    await link?.leave('fin');
  }

  /** Returns the return codes. */
  async subscribe(client: Client, ...filters: Filter[]): Promise<number[]> {
    const now = this.#tell(
      client,
      `subscribes to ${filters.map(([text, qos]) => `"${text}" at QoS ${qos}`).join(', ')}`,
    );
    const subscriptions = filters.map(([filter, qos]) => ({ filter, qos }));
    const outcome = await this.#ask(client, this.peer.like('subscribe', { subscriptions }));
    const allowed = filters.map(([, qos]) => ({ $oneOf: [{ $max: qos }, REFUSED] }));
    this.judge(outcome, [{ requirement: 'MQTT-3.8.4-5', allow: [{ returnCodes: allowed }] }]);
    const { returnCodes = [] } = outcome.value as { returnCodes?: number[] };
    const retained = this.#messages.filter(({ retainedUntil }) => retainedUntil === Infinity);
    for (const [at, [filter, asked]] of filters.entries()) {
      const granted = returnCodes[at] ?? REFUSED;
      if (granted > asked) client.session.refuse(filter);
      else client.session.subscribe(filter, asked, granted, now, retained);
    }
    await this.settle();
    return returnCodes;
  }

  /** As `subscribe`, for a check that has no point unless the broker takes each filter. */
  async mustSubscribe(client: Client, ...filters: Filter[]): Promise<number[]> {
    const granted = await this.subscribe(client, ...filters);
    const refused = filters[granted.indexOf(REFUSED)];
    if (refused) this.peer.skip(`The broker refuses a filter, as it may: ${showValue(refused[0])}`);
    return granted;
  }

  async unsubscribe(client: Client, ...filters: string[]): Promise<void> {
    const now = this.#tell(client, `unsubscribes from ${filters.map((filter) => `"${filter}"`).join(', ')}`);
    await this.#ask(client, this.peer.like('unsubscribe', { filters }));
    for (const filter of filters) client.session.unsubscribe(filter, now);
  }

  /** Publishes messages of one QoS in one write. */
  async publish(client: Client, ...drafts: Draft[]): Promise<void> {
    const { peer } = this;
    const requests = drafts.map((draft) => this.#announce(client, draft));
    const began = performance.now();
    if (drafts[0]?.qos === 0) await client.link?.sendAll(requests);
    else await this.#askAll(client, requests);
    if (drafts[0]?.qos === 2) {
      const releases = requests.map(({ packetId }) => peer.like('pubrel', { packetId }));
      await this.#askAll(client, releases);
    }
    if (await this.settle()) this.#lagMs = Math.min(this.#lagMs ?? Infinity, performance.now() - began);
  }

  /**
   * Publishes a retained message, or with an empty payload removes one. The client subscribes to the topic, since only
   * its own copy shows that the broker has dealt with the message.
   */
  async retain(client: Client, draft: Draft): Promise<void> {
    if (!this.#messages.some(({ topic, retainedUntil }) => topic === draft.topic && retainedUntil > 0)) {
      await this.mustSubscribe(client, [draft.topic, 1]);
      this.peer.afterwards((later) =>
        later.ask(later.like('publish-1', { topic: draft.topic, retain: true, payload: '' })),
      );
    }
    await this.publish(client, { ...draft, retain: true });
  }

  isRetained(topic: string): boolean {
    return this.#messages.some((message) => message.topic === topic && message.retainedUntil === Infinity);
  }

  /** Reads until each client has all that is due, but for one that holds back. Returns whether anything was. */
  async settle(): Promise<boolean> {
    const waiting = this.#clients.filter(({ link, held, session }) => link && !held && session.due.length > 0);
    for (const client of waiting) await this.readUntil(client, () => client.session.due.length === 0);
    return waiting.length > 0;
  }

  /** `wanted` says what it waits for, where that is neither a message that is due nor a PUBREL. */
  async readUntil(client: Client, isDone: () => boolean, wanted?: string): Promise<void> {
    // The traffic of others must not put the deadline off.
    const deadline = performance.now() + this.peer.timeoutMs * (1 + client.session.due.length);
    while (!isDone()) {
      const waitMs = Math.min(this.peer.timeoutMs, deadline - performance.now());
      if (waitMs <= 0 || !(await client.read(waitMs))) this.#failForSilence(client, wanted);
    }
  }

  /** Reads what nobody has waited for. A reply is no proof that the routing is over, so it also listens for a while. */
  async linger(): Promise<void> {
    await this.peer.pause(LINGER_MS + 2 * (this.#lagMs ?? this.peer.latencyMs));
    for (const client of this.#clients.filter(({ link }) => link)) {
      // Whatever the answer, what was pushed before it is now at hand. A close shows in the reading.
      await client.link?.ask(this.peer.like('ping'));
      for (let left = MOST_UNREAD; left > 0 && (await client.read(0)); ) left--;
    }
  }

  identify(client: Client, copy: Publish): Message | undefined {
    const { topic, payload, retain, qos } = copy;
    const withPayload = (text: string) => this.#messages.findLast((each) => each.payload === text);
    if (payload === '') {
      // Nothing tells two removals apart, so one counts only where it is due or cannot be right.
      const removals = this.#messages.filter((each) => each.payload === '' && each.topic === topic);
      return removals.find((each) => retain || client.session.due.some(({ message }) => message === each));
    }
    const message = withPayload(payload);
    if (message || !topic.startsWith(this.root)) return message;
    const hasId = qos === 0 && withPayload(payload.slice(2)) !== undefined;
    const breach = hasId
      ? { requirement: 'MQTT-2.3.1-5', expected: 'the payload right behind the topic, with no identifier' }
      : { requirement: 'MQTT-4.5.0-1', expected: 'the payload of a message that was published' };
    return this.fail(client, breach, copy);
  }

  judge(outcome: Outcome, rules: readonly Rule[]): void {
    this.peer.judge(outcome, rules);
  }

  fail(client: Client, breach: Breach, push: Packet): never {
    return this.#fail(client, breach, `${client.name} gets ${showValue(push)}`, { expectNoPush: push });
  }

  failForClose(client: Client): never {
    const breach = client.awaitsRelease ? NO_RELEASE : { requirement: 'COM-KEEP-OPEN', expected: 'an open connection' };
    return this.#fail(client, breach, `the broker closes that of ${client.name}`, { expectSilence: true });
  }

  #failForSilence(client: Client, wanted: string | undefined): never {
    const [due] = client.session.due;
    const actual = `${client.name} gets none within ${this.peer.timeoutMs} ms`;
    if (wanted !== undefined) {
      const breach = { requirement: 'MQTT-4.5.0-1', expected: wanted };
      return this.#fail(client, breach, actual, { expectPush: { topic: { $prefix: this.root } } });
    }
    if (!due) return this.#fail(client, NO_RELEASE, actual, { expectPush: { type: PUBREL } });
    const { message, retain } = due;
    const expected = `${showValue(message.payload)}, ${retain ? 'with' : 'without'} the retain flag`;
    const breach = { requirement: client.session.blameFor(due), expected };
    return this.#fail(client, breach, actual, { expectPush: { payload: message.payload, retain } });
  }

  #fail(client: Client, breach: Breach, actual: string, lastStep: Transcript['steps'][number]): never {
    const requirement = (GENERAL.includes(breach.requirement) && this.instead) || breach.requirement;
    const defect = `${'expectNoPush' in lastStep ? 'a wrong' : 'a missing'} packet under ${requirement}`;
    return this.peer.fail({
      ...breach,
      requirement,
      actual,
      defect,
      input: this.#story.join('\n'),
      on: client.link,
      lastStep,
    });
  }

  #tell({ name }: Client, step: string): number {
    return this.#story.push(`${name} ${step}`);
  }

  /** Tells the model of a message, and makes its PUBLISH. */
  #announce(client: Client, { topic, qos, retain = false, payload: given }: Draft): Publish {
    const packetId = this.#messages.length + 1;
    const payload = given ?? `${this.peer.unique}-${packetId}`;
    const how = `at QoS ${qos}${retain ? ', with the retain flag' : ''}`;
    const now = this.#tell(client, `publishes ${showValue(payload)} to "${topic}" ${how}`);
    const message = { topic, payload, qos, publishedAt: now, retainedUntil: retain && payload !== '' ? Infinity : 0 };
    for (const earlier of this.#messages.filter((each) => retain && each.topic === topic)) {
      earlier.retainedUntil = Math.min(earlier.retainedUntil, now);
    }
    this.#messages.push(message);
    for (const { session, link } of this.#clients) session.offer(message, link === undefined);
    return { type: PUBLISH, dup: false, qos, retain, topic, ...(qos > 0 && { packetId }), payload };
  }

  async #ask(client: Client, request: unknown): Promise<Outcome & { kind: 'reply' }> {
    return (await this.#askAll(client, [request]))[0] as Outcome & { kind: 'reply' };
  }

  /** The manifest judges each answer. */
  async #askAll({ link }: Client, requests: readonly unknown[]): Promise<Outcome[]> {
    const outcomes = await (link as Link).askAll(requests, { keepId: true });
    for (const outcome of outcomes) this.peer.judge(outcome);
    return outcomes;
  }
}

async function endSession(peer: Peer, clientId: string): Promise<void> {
  const link = await peer.open({ state: 'new' });
  await link.ask(peer.like('connect', { clientId }));
}
