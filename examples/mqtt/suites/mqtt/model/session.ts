// What a broker owes one client, and what else it may send to it. Nothing here touches a connection.
//
// A broker may route a message some time after it has acknowledged it. So a subscription has to get the messages that
// were published after it began, and may get any that were published before it ended.
import type { Publish } from '../packets.js';
import { filterMatches } from './topics.js';

/** A message that the suite has published. Times count the steps of a case. */
export interface Message {
  readonly topic: string;
  readonly payload: string;
  readonly qos: number;
  readonly publishedAt: number;
  /** Until when it was its topic's retained message: never, or up to another, or still. */
  retainedUntil: number;
}

interface Subscription {
  readonly filter: string;
  readonly granted: number;
  /** The QoS whose promise it has. A broker that grants less than was asked for has no licence to lose more. */
  promised: number;
  readonly since: number;
  until: number;
  /** What a broker breaks that goes on with it. */
  endedBy?: string;
}

/** A copy that has to come. */
export interface Due {
  readonly message: Message;
  readonly retain: boolean;
  /** What a broker breaks that sends none, unless the check names another. */
  readonly requirement: string;
}

export interface Breach {
  readonly requirement: string;
  readonly expected: string;
}

export class Session {
  readonly #subscriptions: Subscription[] = [];
  /** Each copy that has come, but for those that were sent again. */
  readonly #copies: (Publish & { readonly message: Message })[] = [];
  due: Due[] = [];

  subscribe(filter: string, asked: number, granted: number, now: number, retained: readonly Message[]): void {
    const replaces = this.#end(filter, now, 'MQTT-3.8.4-3');
    this.#subscriptions.push({ filter, granted, promised: asked, since: now, until: Infinity });
    for (const message of retained.filter(({ topic }) => asked > 0 && filterMatches(filter, topic))) {
      const requirement = replaces ? 'MQTT-3.8.4-3' : 'MQTT-3.3.1-6';
      // Filters of one SUBSCRIBE that overlap may share a copy.
      this.due = this.due.filter((each) => each.message !== message || !each.retain);
      this.due.push({ message, retain: true, requirement });
    }
  }

  /** The standard does not say whether a subscription outlasts a refused attempt to replace it. */
  refuse(filter: string): void {
    for (const each of this.#subscriptions) if (each.filter === filter) each.promised = 0;
  }

  unsubscribe(filter: string, now: number): void {
    this.#end(filter, now, 'MQTT-3.10.4-2');
  }

  /** The session ends, and a new one begins under the same name. */
  discard(): void {
    this.due = [];
    for (const each of this.#subscriptions) Object.assign(each, { until: 0, endedBy: 'MQTT-3.1.2-6' });
  }

  /**
   * Notes a message that is published now. What travels at QoS 0 may get lost, and need not be kept. Which of several
   * subscriptions decides is for a check of its own, so that a broker which gets that wrong fails only there.
   */
  offer(message: Message, isAway: boolean): void {
    const matching = this.#matching(message).filter(({ until }) => until === Infinity);
    const promised = matching.map((each) => (isAway ? Math.min(each.promised, each.granted) : each.promised));
    if (matching.length === 0 || Math.min(message.qos, ...promised) === 0) return;
    this.due.push({ message, retain: false, requirement: isAway ? 'MQTT-3.1.2-5' : 'MQTT-4.5.0-1' });
  }

  /** Takes a copy of the message, and says what is wrong with it. */
  receive(copy: Publish, message: Message): Breach | undefined {
    const breach = copy.retain ? this.#judgeRetained(copy, message) : this.#judgeLive(copy, message);
    this.#copies.push({ ...copy, message });
    this.due = this.due.filter((each) => each.message !== message || each.retain !== copy.retain);
    return breach;
  }

  /** What is broken by a copy that is due and has not come. Another one may have come in its place. */
  blameFor({ message, retain, requirement }: Due): string {
    const cameWithTheFlag = this.#copies.some((copy) => copy.message === message && copy.retain);
    return !retain && cameWithTheFlag ? 'MQTT-3.3.1-9' : requirement;
  }

  #end(filter: string, until: number, endedBy: string): boolean {
    const ended = this.#subscriptions.find((each) => each.filter === filter && each.until === Infinity);
    if (ended) Object.assign(ended, { until, endedBy });
    return ended !== undefined;
  }

  #matching({ topic }: Pick<Message, 'topic'>): Subscription[] {
    return this.#subscriptions.filter(({ filter }) => filterMatches(filter, topic));
  }

  #judgeLive(copy: Publish, message: Message): Breach | undefined {
    const takers = this.#matching(message).filter(({ until }) => until > message.publishedAt);
    const earlier = this.#copies.filter((each) => each.message === message && !each.retain && each.qos !== 1);
    const mayRepeat = message.qos === 1 || copy.qos === 1;
    const breach = this.#judgeTakers(copy, message, takers);
    if (breach || mayRepeat || earlier.length < takers.length) return breach;
    const requirement = message.qos === 0 ? 'MQTT-4.3.1-1' : 'MQTT-4.3.3-2';
    return { requirement, expected: 'no more than one copy for each subscription that matches' };
  }

  #judgeRetained(copy: Publish, message: Message): Breach | undefined {
    if (copy.payload === '') return { requirement: 'MQTT-3.3.1-11', expected: 'no empty message with the retain flag' };
    if (message.retainedUntil === 0) return { requirement: 'MQTT-3.3.1-12', expected: 'no retain flag' };
    const matching = this.#matching(message).filter(({ until }) => until > 0);
    const takers = matching.filter(({ since }) => since < message.retainedUntil);
    if (takers.length > 0 || matching.length === 0) return this.#judgeTakers(copy, message, takers);
    return { requirement: 'MQTT-3.3.1-6', expected: 'no retained message that had been replaced or removed' };
  }

  /** `takers` are the subscriptions for which the broker may have sent it. */
  #judgeTakers(copy: Publish, message: Message, takers: readonly Subscription[]): Breach | undefined {
    const qosFor = ({ granted }: Subscription): number => Math.min(message.qos, granted);
    const ended = this.#matching(message).filter((each) => each.endedBy && !takers.includes(each));
    if (takers.length === 0) {
      const requirement = ended.at(-1)?.endedBy ?? 'MQTT-3.3.2-3';
      return { requirement, expected: `no copy, since no subscription of the client matches "${message.topic}"` };
    }
    if (!this.#matching(copy).some((each) => takers.includes(each))) {
      return {
        requirement: 'MQTT-3.3.2-3',
        expected: `the topic "${message.topic}", or another that its filter matches`,
      };
    }
    if (takers.some((each) => qosFor(each) === copy.qos)) return undefined;
    const requirement = ended.findLast((each) => qosFor(each) === copy.qos)?.endedBy ?? 'MQTT-3.8.4-6';
    return { requirement, expected: `a copy at QoS ${[...new Set(takers.map(qosFor))].join(' or ')}` };
  }
}
