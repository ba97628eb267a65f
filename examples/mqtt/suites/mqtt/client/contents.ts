// What a single packet of a client may hold.
import { type ClientCheck, showValue } from 'tcp-conformance';
import { CONNECT, type Connect, type Packet, PUBLISH, type Publish, SUBSCRIBE, UNSUBSCRIBE } from '../packets.js';

/** `pick` gives the parts of a packet that the rule is about, and `holds` judges each. */
function contentCheck<T>(
  id: string,
  requirement: string,
  expected: string,
  pick: (packet: Packet) => readonly T[],
  holds: (part: T) => boolean,
): ClientCheck {
  return {
    id: `sent/${id}`,
    requirement,
    unexercised: 'The client sent no packet that this is about.',
    watch: () => (event) => {
      const parts = event.kind === 'message' ? pick(event.value as Packet) : [];
      const wrong = parts.find((part) => !holds(part));
      if (event.kind !== 'message' || wrong === undefined) return parts.length > 0 ? 'met' : undefined;
      return { input: showValue(withoutPassword(event.value)), expected, actual: showValue(withoutPassword(wrong)) };
    },
  };
}

/** The kit does not know a client's password, and so cannot hide it. */
const withoutPassword = (value: unknown): unknown =>
  typeof value === 'object' && value !== null && 'password' in value ? { ...value, password: '…' } : value;

const connects = (packet: Packet): Connect[] => (packet.type === CONNECT ? [packet] : []);
const withoutWill = (packet: Packet): Connect[] => connects(packet).filter(({ will }) => !will);
const publishes = (packet: Packet): Publish[] => (packet.type === PUBLISH ? [packet] : []);
const topics = (packet: Packet): string[] => publishes(packet).map(({ topic }) => topic);
const willTopics = (packet: Packet): string[] => connects(packet).flatMap(({ will }) => will?.topic ?? []);
const ids = (packet: Packet): number[] =>
  'packetId' in packet && packet.packetId !== undefined ? [packet.packetId] : [];

function filters(packet: Packet): readonly string[] {
  if (packet.type === SUBSCRIBE) return packet.subscriptions.map(({ filter }) => filter);
  return packet.type === UNSUBSCRIBE ? packet.filters : [];
}

const names = (packet: Packet): string[] => [...topics(packet), ...willTopics(packet), ...filters(packet)];
const strings = (packet: Packet): string[] => [
  ...names(packet),
  ...connects(packet).flatMap(({ clientId, userName = '' }) => [clientId, userName]),
];
const filtersWith = (sign: string) => (packet: Packet) => filters(packet).filter((filter) => filter.includes(sign));
const ofType = (type: number) => (packet: Packet) => (packet.type === type ? [packet] : []);
const hasNoWildcard = (topic: string): boolean => !/[+#]/.test(topic);
const hasFilter = (packet: Packet): boolean => filters(packet).length > 0;

export const contentChecks: ClientCheck[] = [
  contentCheck('no-null', 'MQTT-1.5.3-2', 'a string without U+0000', strings, (text) => !text.includes('\0')),
  contentCheck('identifier', 'MQTT-2.3.1-1', 'a packet identifier other than 0', ids, (id) => id !== 0),
  contentCheck('will-qos', 'MQTT-3.1.2-14', 'a will QoS from 0 to 2', connects, ({ willQos }) => willQos < 3),
  contentCheck('qos-needs-will', 'MQTT-3.1.2-13', 'will QoS 0 without a will', withoutWill, (each) => !each.willQos),
  contentCheck('retain-needs-will', 'MQTT-3.1.2-15', 'no will retain flag', withoutWill, (each) => !each.willRetain),
  contentCheck(
    'password-needs-user',
    'MQTT-3.1.2-22',
    'a user name with the password',
    connects,
    (each) => each.password === undefined || each.userName !== undefined,
  ),
  contentCheck(
    'empty-client-id',
    'MQTT-3.1.3-7',
    'a client identifier, or a clean session',
    connects,
    (each) => each.clientId !== '' || each.cleanSession,
  ),
  contentCheck('qos', 'MQTT-3.3.1-4', 'a QoS from 0 to 2', publishes, ({ qos }) => qos < 3),
  contentCheck('dup', 'MQTT-3.3.1-2', 'no DUP flag at QoS 0', publishes, ({ qos, dup }) => qos > 0 || !dup),
  contentCheck('topic', 'MQTT-3.3.2-2', 'a topic without wildcards', topics, hasNoWildcard),
  contentCheck('will-topic', 'MQTT-4.7.1-1', 'a will topic without wildcards', willTopics, hasNoWildcard),
  contentCheck('not-empty', 'MQTT-4.7.3-1', 'a topic or filter that is not empty', names, (name) => name !== ''),
  contentCheck('hash', 'MQTT-4.7.1-2', '"#" only as the whole last level', filtersWith('#'), (filter) =>
    /^([^#]*\/)?#$/.test(filter),
  ),
  contentCheck(
    'plus',
    'MQTT-4.7.1-3',
    '"+" only as a whole level',
    filtersWith('+'),
    (filter) => !/[^/]\+|\+[^/]/.test(filter),
  ),
  contentCheck('subscribe', 'MQTT-3.8.3-3', 'at least one filter', ofType(SUBSCRIBE), hasFilter),
  contentCheck('unsubscribe', 'MQTT-3.10.3-2', 'at least one filter', ofType(UNSUBSCRIBE), hasFilter),
];
