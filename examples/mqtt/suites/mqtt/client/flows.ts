// What a client has to send, and in which order, on one connection.
import { type Behaviour, type ClientCheck, type ClientEvent, showValue, type Watcher } from 'tcp-conformance';
import {
  CONNECT,
  DISCONNECT,
  type Packet,
  PINGREQ,
  PUBACK,
  PUBCOMP,
  PUBLISH,
  PUBREC,
  PUBREL,
  SUBACK,
  SUBSCRIBE,
  UNSUBACK,
  UNSUBSCRIBE,
} from '../packets.js';

const NAMES: Record<number, string> = {
  [PUBACK]: 'PUBACK',
  [PUBREC]: 'PUBREC',
  [PUBREL]: 'PUBREL',
  [PUBCOMP]: 'PUBCOMP',
};

export const fromClient = (event: ClientEvent) => (event.kind === 'message' ? (event.value as Packet) : undefined);
export const fromKit = (event: ClientEvent) => (event.kind === 'sent' ? (event.value as Packet) : undefined);
export const fallsSilent = (event: ClientEvent): boolean => event.kind === 'end' && event.how === 'silent';
const idOf = (packet: Packet | undefined) => (packet && 'packetId' in packet ? packet.packetId : undefined);

/** The type of the acknowledgement that a packet of the broker calls for. */
function answerTo(packet: Packet | undefined): number | undefined {
  if (packet?.type === PUBLISH) return [undefined, PUBACK, PUBREC][packet.qos];
  return packet?.type === PUBREC ? PUBREL : packet?.type === PUBREL ? PUBCOMP : undefined;
}

/** A client may leave before it has read a packet, so only one that stays and is silent has failed to answer. */
function acknowledges(...types: number[]): Watcher {
  let owed: Packet[] = [];
  return (event) => {
    const [sent, got] = [fromKit(event), fromClient(event)];
    if (sent && types.includes(answerTo(sent) ?? 0)) owed.push(sent);
    const answered = got && owed.find((each) => answerTo(each) === got.type && idOf(each) === idOf(got));
    owed = got?.type === DISCONNECT ? [] : owed.filter((each) => each !== answered);
    const [oldest] = owed;
    if (!oldest || !fallsSilent(event)) return answered && 'met';
    const expected = `a ${NAMES[answerTo(oldest) ?? 0]} with its identifier`;
    return { input: showValue(oldest), expected, actual: 'none, and then silence' };
  };
}

function keepsOrder(type: number): Watcher {
  const owed: (number | undefined)[] = [];
  let answered = 0;
  return (event) => {
    if (answerTo(fromKit(event)) === type) owed.push(idOf(fromKit(event)));
    const got = fromClient(event);
    const at = got?.type === type ? owed.indexOf(idOf(got)) : -1;
    if (at < 0) return undefined;
    const input = `packets with the identifiers ${owed.join(', ')}`;
    owed.splice(at, 1);
    if (at === 0) return ++answered > 1 ? 'met' : undefined;
    return { input, expected: `the ${NAMES[type]} for the oldest first`, actual: showValue(got) };
  };
}

function usesFreeIds(): Watcher {
  const inUse = new Map<number | undefined, Packet>();
  let used = 0;
  return (event) => {
    const [sent, got] = [fromKit(event), fromClient(event)];
    if (sent && [PUBACK, PUBCOMP, SUBACK, UNSUBACK].some((type) => type === sent.type)) inUse.delete(idOf(sent));
    const isNew =
      got?.type === SUBSCRIBE || got?.type === UNSUBSCRIBE || (got?.type === PUBLISH && got.qos > 0 && !got.dup);
    if (!isNew) return undefined;
    const earlier = inUse.get(got.packetId);
    inUse.set(got.packetId, got);
    // The very same packet may be one that is sent again.
    if (!earlier || JSON.stringify(earlier) === JSON.stringify(got)) return ++used > 1 ? 'met' : undefined;
    const actual = `the identifier ${got.packetId} again, before its acknowledgement`;
    return { input: `${showValue(earlier)}\n${showValue(got)}`, expected: 'an identifier that is not in use', actual };
  };
}

const acknowledgesLate: Behaviour = {
  input: 'each PUBACK and PUBCOMP 50 ms late',
  watchedOnly: true,
  needsMet: true,
  instead({ reply }) {
    const type = (reply as Packet | undefined)?.type;
    return type === PUBACK || type === PUBCOMP ? { send: [reply], afterMs: 50 } : undefined;
  },
};

/** Clients ping when the time is up and not before, so they get the half more that a broker has to give them. */
function keepsAlive(): Watcher {
  let [keepAlive, lastAt] = [0, 0];
  return (event) => {
    const got = fromClient(event);
    if (!got && !fallsSilent(event)) return undefined;
    const [limit, seconds] = [keepAlive, (performance.now() - lastAt) / 1000];
    lastAt = performance.now();
    if (got?.type === CONNECT || got?.type === DISCONNECT) keepAlive = got.type === CONNECT ? got.keepAlive : 0;
    if (limit === 0) return undefined;
    if (seconds <= 1.5 * limit + 0.5) return got?.type === PINGREQ ? 'met' : undefined;
    const input = `a CONNECT with a keep-alive of ${limit} s`;
    return { input, expected: 'a packet within the keep-alive', actual: `nothing for ${seconds.toFixed(1)} s` };
  };
}

/** `objection` says what is wrong with an event that follows the DISCONNECT. */
function afterDisconnect(expected: string, objection: (event: ClientEvent) => string | false): Watcher {
  let hasLeft = false;
  return (event) => {
    const actual = hasLeft && objection(event);
    hasLeft ||= fromClient(event)?.type === DISCONNECT;
    if (actual) return { input: 'a DISCONNECT', expected, actual };
    return hasLeft && event.kind === 'end' && event.how !== 'cut' ? 'met' : undefined;
  };
}

const NO_DISCONNECT = 'The client sent no DISCONNECT.';

const orderCheck = (type: number, requirement: string): ClientCheck => ({
  id: `flows/order-of-${NAMES[type]?.toLowerCase()}s`,
  requirement,
  unexercised: `The client sent fewer than two ${NAMES[type]}s.`,
  watch: () => keepsOrder(type),
});

export const flowChecks: ClientCheck[] = [
  {
    id: 'flows/nothing-after-disconnect',
    requirement: 'MQTT-3.14.4-2',
    unexercised: NO_DISCONNECT,
    watch: () => afterDisconnect('no more packets', (event) => event.kind === 'message' && showValue(event.value)),
  },
  {
    id: 'flows/closes-after-disconnect',
    requirement: 'MQTT-3.14.4-1',
    unexercised: NO_DISCONNECT,
    watch: () => afterDisconnect('a close', (event) => fallsSilent(event) && 'the connection stays open'),
  },
  {
    id: 'flows/free-identifiers',
    requirement: 'MQTT-2.3.1-2',
    unexercised: 'The client did not publish at QoS 1 or 2 and use a second identifier.',
    watch: usesFreeIds,
    behaviour: acknowledgesLate,
  },
  {
    id: 'flows/acknowledges',
    requirement: 'MQTT-4.5.0-2',
    unexercised: 'The client acknowledged no message. Have it subscribe at QoS 1 or 2.',
    watch: () => acknowledges(PUBACK, PUBREC, PUBCOMP),
  },
  {
    id: 'flows/releases',
    requirement: 'MQTT-4.3.3-1',
    unexercised: 'The client sent no PUBREL. Have it publish at QoS 2.',
    watch: () => acknowledges(PUBREL),
  },
  orderCheck(PUBACK, 'MQTT-4.6.0-2'),
  orderCheck(PUBREC, 'MQTT-4.6.0-3'),
  orderCheck(PUBREL, 'MQTT-4.6.0-4'),
  {
    id: 'flows/keep-alive',
    requirement: 'MQTT-3.1.2-23',
    unexercised: 'The client was never idle for as long as its keep-alive.',
    watch: keepsAlive,
  },
];
