// What an MQTT broker holds, and each decision that a row of the table can take for it.
import type { Connect, Filter, Message, Packet } from './mqtt-packets.js';

/** A message that has been sent at QoS 1 or 2, and whose exchange is not over. */
export interface Flight {
  readonly id: number;
  readonly message: Message;
  isReleased: boolean;
}

export interface Session {
  readonly key: string;
  isClean: boolean;
  will?: Message | undefined;
  readonly subscriptions: Map<string, number>;
  waiting: Message[];
  flights: Flight[];
  /** What has come at QoS 2 and is not yet released, by id. The message is there until it is passed on. */
  readonly received: Map<number, Message | undefined>;
  lastId: number;
  client?: { send(packet: Packet): void; drop(how: Ending): void } | undefined;
}

export interface Store {
  readonly sessions: Map<string, Session>;
  readonly retained: Map<string, Message>;
}

export type Ending = 'disconnect' | 'lost' | 'violation' | 'silence' | 'takeover';

export interface Hooks {
  /** The violations that it lets pass, as the reader of packets names them. */
  overlooks: readonly string[];
  /** What it sends before it closes on a violation. */
  lastWords(violation: string, isConnected: boolean): Packet[];
  /** Whether it answers a bad filter with 0x80. Otherwise it closes. */
  refusesBadFilters: boolean;
  /** Alter each packet that has been read, and each that is to be written. */
  reads(packet: Packet, session: Session | undefined): Packet[];
  writes(packet: Packet, session: Session | undefined): Packet[];
  /** How long a packet is held back, while later ones overtake it. */
  delayOf(packet: Packet): number;

  /** The return code of the CONNACK. Undefined closes without one. */
  admits(connect: Connect): number | undefined;
  presentInRefusal(stored: Session | undefined): boolean;
  afterRefusal: 'closes' | 'stays-open' | 'reads-on';
  keyOf(clientId: string): string;
  dropsOlderConnection: boolean;
  resumes(connect: Connect, stored: Session): boolean;
  willOf(connect: Connect, session: Session): Message | undefined;
  /** Packets that overtake the CONNACK. */
  sendsBeforeConnack: boolean;
  onConnected(session: Session, publish: (message: Message) => void): void;
  /** How long a client may be silent. With 0, for ever. */
  patienceFor(keepAlive: number): number;
  isSignOfLife(packet: Packet): boolean;
  publishesWill(how: Ending): boolean;
  forgetsWill(how: Ending): boolean;
  closesAfterDisconnect: boolean;
  onEnded(session: Session, store: Store): void;

  grants(filter: Filter): number;
  subscribe(session: Session, filter: Filter): void;
  unsubscribe(session: Session, filter: string): void;
  matches(filter: string, topic: string): boolean;
  /** What a new subscription gets of a retained message that it matches. */
  retainedCopies(message: Message, granted: number, isRepeated: boolean): Message[];
  sendsRetainedFirst: boolean;
  retain(retained: Store['retained'], message: Message): void;

  /** Runs the passing on of a message, or the search for retained ones. */
  route(work: () => void): void;
  /** What a session gets of a message, given the QoS of each subscription that matches. */
  copies(message: Message, granted: number[], session: Session): Message[];
  passesOnAtPubrel: boolean;
  /** Whether a PUBLISH at QoS 1 or 2 is one that has already been taken. */
  isRepeat(packet: Packet, session: Session): boolean;
  /** The most messages in flight. */
  window: number;
  nextId(session: Session): number;
  /** What it sends for the flights of a session that goes on. */
  resends(flights: Flight[]): Flight[];
}

export function matches(filter: string, topic: string): boolean {
  if (topic.startsWith('$') && /^[+#]/.test(filter)) return false;
  const [wanted, levels] = [filter.split('/'), topic.split('/')];
  const fixed = wanted.at(-1) === '#' ? wanted.slice(0, -1) : wanted;
  const isLongEnough = fixed === wanted ? levels.length === fixed.length : levels.length >= fixed.length;
  return isLongEnough && fixed.every((level, at) => level === '+' || level === levels[at]);
}

/** The message as a subscription with this QoS gets it. */
export const copyOf = (message: Message, granted: number, retain = false): Message => ({
  ...message,
  qos: Math.min(message.qos, granted),
  retain,
  dup: false,
});

let unnamed = 0;

export const correct: Hooks = {
  overlooks: [],
  lastWords: () => [],
  refusesBadFilters: false,
  reads: (packet) => [packet],
  writes: (packet) => [packet],
  delayOf: () => 0,

  admits: ({ level, clientId, clean }) => (level !== 4 ? 1 : clientId === '' && !clean ? 2 : 0),
  presentInRefusal: () => false,
  afterRefusal: 'closes',
  keyOf: (clientId) => clientId || `\0${++unnamed}`,
  dropsOlderConnection: true,
  resumes: ({ clean }, stored) => !clean && !stored.isClean,
  willOf: ({ will }) => will,
  sendsBeforeConnack: false,
  onConnected: () => {},
  patienceFor: (keepAlive) => 1500 * keepAlive,
  isSignOfLife: () => true,
  publishesWill: (how) => how !== 'disconnect',
  forgetsWill: () => true,
  closesAfterDisconnect: true,
  onEnded: ({ key, isClean }, { sessions }) => void (isClean && sessions.delete(key)),

  grants: ([, qos]) => qos,
  subscribe: ({ subscriptions }, [filter, qos]) => void subscriptions.set(filter, qos),
  unsubscribe: ({ subscriptions }, filter) => void subscriptions.delete(filter),
  matches,
  retainedCopies: (message, granted) => [copyOf(message, granted, true)],
  sendsRetainedFirst: false,
  retain(retained, message) {
    if (message.retain && message.payload.length === 0) retained.delete(message.topic);
    else if (message.retain) retained.set(message.topic, message);
  },

  route: (work) => work(),
  copies: (message, granted) => [copyOf(message, Math.max(...granted))],
  passesOnAtPubrel: false,
  isRepeat: ({ id = 0, message }, { received }) => message?.qos === 2 && received.has(id),
  window: 1000,
  nextId: ({ lastId }) => (lastId % 0xffff) + 1,
  resends: (flights) => flights,
};
