import type { Implementation } from '../harness/table.js';
import type { Link, Session as Reader } from '../harness/types.js';
import { correct, type Ending, type Hooks, type Session, type Store } from './mqtt-hooks.js';
import {
  CONNACK,
  type Connect,
  DISCONNECT,
  extentOf,
  type Filter,
  faultOfFilter,
  type Message,
  type Packet,
  PINGREQ,
  PINGRESP,
  PUBACK,
  PUBCOMP,
  PUBLISH,
  PUBREC,
  PUBREL,
  read,
  SUBACK,
  SUBSCRIBE,
  UNSUBACK,
  UNSUBSCRIBE,
  write,
} from './mqtt-packets.js';
import { Traces } from './mqtt-traces.js';

class Violation extends Error {}

/** Passes messages on between sessions. */
class Broker implements Store {
  readonly sessions = new Map<string, Session>();
  readonly retained = new Map<string, Message>();

  constructor(readonly hooks: Hooks) {}

  publish(message: Message): void {
    const { hooks } = this;
    hooks.route(() => {
      hooks.retain(this.retained, message);
      for (const session of this.sessions.values()) {
        const granted = [...session.subscriptions].flatMap(([filter, qos]) =>
          hooks.matches(filter, message.topic) ? qos : [],
        );
        if (granted.length > 0) this.deliver(session, hooks.copies(message, granted, session));
      }
    });
  }

  sendRetained(session: Session, [filter, granted]: Filter, isRepeated: boolean): void {
    const { hooks } = this;
    hooks.route(() => {
      const found = [...this.retained.values()].filter(({ topic }) => hooks.matches(filter, topic));
      this.deliver(
        session,
        found.flatMap((message) => hooks.retainedCopies(message, granted, isRepeated)),
      );
    });
  }

  /** Queues the messages, and sends as many as the window allows. */
  deliver(session: Session, messages: Message[] = []): void {
    session.waiting.push(...messages);
    while (session.client && session.flights.length < this.hooks.window) {
      const message = session.waiting.shift();
      if (!message) return;
      const id = message.qos > 0 ? this.hooks.nextId(session) : undefined;
      if (id !== undefined) session.flights.push({ id, message, isReleased: false });
      session.lastId = id ?? session.lastId;
      session.client.send({ type: PUBLISH, id, message });
    }
  }
}

const newSession = (key: string): Session => ({
  ...{ key, isClean: true, subscriptions: new Map(), received: new Map() },
  ...{ waiting: [], flights: [], lastId: 0 },
});

/** One connection. */
class Client implements Reader {
  readonly #hooks: Hooks;
  #session: Session | undefined;
  #silence: NodeJS.Timeout | undefined;
  #isOver = false;

  constructor(
    readonly broker: Broker,
    readonly link: Link,
  ) {
    this.#hooks = broker.hooks;
  }

  measure(input: Buffer): ReturnType<Reader['measure']> {
    const extent = extentOf(input);
    if (extent === 'bad-frame') this.drop('violation');
    return typeof extent === 'object' ? extent.end : extent;
  }

  handle(bytes: Buffer): void {
    if (this.#isOver) return;
    try {
      const packet = read(bytes, (violation) => this.#object(violation));
      for (const each of this.#hooks.reads(packet, this.#session)) this.#serve(each);
    } catch (error) {
      if (!(error instanceof Violation)) throw error;
      for (const packet of this.#hooks.lastWords(error.message, this.#session !== undefined)) this.send(packet);
      this.drop('violation');
    }
  }

  end(): void {
    this.#leave('lost');
  }

  send(packet: Packet): void {
    for (const each of this.#hooks.writes(packet, this.#session)) {
      const delayMs = this.#hooks.delayOf(each);
      if (delayMs > 0) setTimeout(() => this.link.send(write(each)), delayMs);
      else this.link.send(write(each));
    }
  }

  drop(how: Ending): void {
    this.#leave(how);
    this.link.close();
  }

  #object(violation: string): void {
    if (!this.#hooks.overlooks.includes(violation)) throw new Violation(violation);
  }

  #leave(how: Ending): void {
    const session = this.#session;
    this.#isOver = true;
    clearTimeout(this.#silence);
    if (session?.client !== this) return;
    session.client = undefined;
    if (session.will && this.#hooks.publishesWill(how)) this.broker.publish(session.will);
    if (this.#hooks.forgetsWill(how)) session.will = undefined;
    this.#hooks.onEnded(session, this.broker);
  }

  #serve(packet: Packet): void {
    const { type, id = 0, connect, message, filters = [] } = packet;
    if (this.#hooks.isSignOfLife(packet)) this.#silence?.refresh();
    if (connect && this.#session) this.#object('second CONNECT');
    if (!connect && !this.#session) this.#object('no CONNECT');
    const session = this.#session ?? newSession('');
    if (connect) this.#connect(connect);
    else if (message) this.#take(session, packet, message);
    else if (type === PUBREL) this.#release(session, id);
    else if (type === PUBACK || type === PUBREC || type === PUBCOMP) this.#acknowledged(session, type, id);
    else if (type === SUBSCRIBE) this.#subscribe(session, id, filters);
    else if (type === UNSUBSCRIBE) this.#unsubscribe(session, id, filters);
    else if (type === PINGREQ) this.send({ type: PINGRESP });
    else if (type === DISCONNECT && this.#hooks.closesAfterDisconnect) this.drop('disconnect');
    else if (type === DISCONNECT) this.#leave('disconnect');
  }

  #connect(connect: Connect): void {
    const { hooks, sessions } = this.broker;
    const key = hooks.keyOf(connect.clientId);
    const code = hooks.admits(connect);
    if (code === 0) this.#accept(connect, key);
    else this.#refuse(code, sessions.get(key));
  }

  #accept(connect: Connect, key: string): void {
    const { hooks, sessions } = this.broker;
    const older = sessions.get(key);
    const isPresent = older !== undefined && hooks.resumes(connect, older);
    if (hooks.dropsOlderConnection && older?.client !== this) older?.client?.drop('takeover');
    const session = isPresent ? older : newSession(key);
    sessions.set(key, session);
    this.#session = Object.assign(session, { client: this, isClean: connect.clean });
    session.will = hooks.willOf(connect, session);
    const patienceMs = hooks.patienceFor(connect.keepAlive);
    if (patienceMs > 0) this.#silence = setTimeout(() => this.drop('silence'), patienceMs).unref();
    const acknowledge = () => this.send({ type: CONNACK, codes: [Number(isPresent), 0] });
    if (!hooks.sendsBeforeConnack) acknowledge();
    this.#resume(session);
    if (hooks.sendsBeforeConnack) acknowledge();
    hooks.onConnected(session, (message) => this.broker.publish(message));
  }

  #refuse(code: number | undefined, stored: Session | undefined): void {
    const { afterRefusal, presentInRefusal } = this.#hooks;
    if (code !== undefined) this.send({ type: CONNACK, codes: [Number(presentInRefusal(stored)), code] });
    if (afterRefusal === 'closes') this.drop('violation');
    if (afterRefusal !== 'reads-on') return;
    this.#session = newSession('');
    setImmediate(() => this.drop('violation'));
  }

  #resume(session: Session): void {
    for (const { id, message, isReleased } of this.#hooks.resends(session.flights)) {
      this.send(isReleased ? { type: PUBREL, id } : { type: PUBLISH, id, message: { ...message, dup: true } });
    }
    this.broker.deliver(session);
  }

  #take(session: Session, packet: Packet, message: Message): void {
    const { id = 0 } = packet;
    if (!this.#hooks.isRepeat(packet, session)) {
      const isHeld = message.qos === 2 && this.#hooks.passesOnAtPubrel;
      if (message.qos === 2) session.received.set(id, isHeld ? message : undefined);
      if (!isHeld) this.broker.publish(message);
    }
    if (message.qos > 0) this.send({ type: message.qos === 1 ? PUBACK : PUBREC, id });
  }

  #release({ received }: Session, id: number): void {
    const held = received.get(id);
    received.delete(id);
    if (held) this.broker.publish(held);
    this.send({ type: PUBCOMP, id });
  }

  #acknowledged(session: Session, type: number, id: number): void {
    const flight = session.flights.find((each) => each.id === id);
    if (!flight) return;
    if (type === PUBREC) {
      flight.isReleased = true;
      this.send({ type: PUBREL, id });
    } else {
      session.flights = session.flights.filter((each) => each !== flight);
      this.broker.deliver(session);
    }
  }

  #subscribe(session: Session, id: number, filters: readonly Filter[]): void {
    const hooks = this.#hooks;
    const searches: (() => void)[] = [];
    const codes = filters.map(([filter, qos]) => {
      const fault = faultOfFilter(filter);
      if (fault && hooks.refusesBadFilters) return 0x80;
      if (fault) this.#object(fault);
      const granted = hooks.grants([filter, qos]);
      if (granted === 0x80) return granted;
      const isRepeated = session.subscriptions.has(filter);
      hooks.subscribe(session, [filter, granted]);
      searches.push(() => this.broker.sendRetained(session, [filter, granted], isRepeated));
      return granted;
    });
    const acknowledge = () => this.send({ type: SUBACK, id, codes });
    for (const step of hooks.sendsRetainedFirst ? [...searches, acknowledge] : [acknowledge, ...searches]) step();
  }

  #unsubscribe(session: Session, id: number, filters: readonly Filter[]): void {
    for (const [filter] of filters) this.#hooks.unsubscribe(session, filter);
    this.send({ type: UNSUBACK, id });
  }
}

export const mqtt: Implementation<Hooks> = {
  protocol: 'mqtt',
  correct,
  create(hooks, { tally }) {
    const broker = new Broker(hooks);
    const traces = new Traces(tally);
    return (link) => {
      const client = new Client(broker, link);
      return {
        measure: (input) => client.measure(input),
        handle(bytes) {
          traces.note(bytes);
          client.handle(bytes);
        },
        end: () => client.end(),
      };
    };
  },
};
