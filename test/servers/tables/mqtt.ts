import { type Row, table } from '../harness/table.js';
import type { TestServer } from '../harness/types.js';
import { mqtt } from '../protocols/mqtt.js';
import { copyOf, correct, type Hooks, matches, type Session } from '../protocols/mqtt-hooks.js';
import {
  CONNACK,
  type Connect,
  type Message,
  type Packet,
  PINGREQ,
  PINGRESP,
  PUBACK,
  PUBCOMP,
  PUBLISH,
  PUBREC,
  PUBREL,
  SUBACK,
  SUBSCRIBE,
  UNSUBACK,
  UNSUBSCRIBE,
} from '../protocols/mqtt-packets.js';

type Bend = Hooks['writes'];
type Change<T> = (value: T, session: Session | undefined) => Partial<T>;

/** Changes the packets of one type. */
const each =
  (type: number, change: Change<Packet>): Bend =>
  (packet, session) => [packet.type === type ? { ...packet, ...change(packet, session) } : packet];

/** Leaves out the packets of one type. */
const no =
  (type: number, when: (packet: Packet, session: Session | undefined) => boolean = () => true): Bend =>
  (packet, session) =>
    packet.type === type && when(packet, session) ? [] : [packet];

const messages = (change: Change<Message>): Bend =>
  each(PUBLISH, ({ message }, session) => (message && { message: { ...message, ...change(message, session) } }) || {});

const wills =
  (change: Partial<Message>): Hooks['willOf'] =>
  ({ will }) =>
    will && { ...will, ...change };

const admitting =
  (decide: (connect: Connect, usual: number | undefined) => number | undefined): Hooks['admits'] =>
  (connect) =>
    decide(connect, correct.admits(connect));

const present = (decide: (session: Session, usual: number) => boolean): Bend =>
  each(CONNACK, ({ codes: [usual = 0, code = 0] = [] }, session) => ({
    codes: [session ? Number(decide(session, usual)) : 0, code],
  }));

/** Compares filters and topics only after this. */
const comparing =
  (change: (text: string) => string): Hooks['matches'] =>
  (filter, topic) =>
    matches(change(filter), change(topic));

/** Runs more once a connection has ended. */
const afterEnd =
  (more: Hooks['onEnded']): Hooks['onEnded'] =>
  (session, store) => {
    correct.onEnded(session, store);
    more(session, store);
  };

/** Passes the retained messages that fit to `instead`. */
const retaining =
  (when: (message: Message) => boolean, instead: Hooks['retain'] = () => {}): Hooks['retain'] =>
  (retained, message) =>
    (when(message) ? instead : correct.retain)(retained, message);

const keep: Hooks['retain'] = (retained, message) => void retained.set(message.topic, message);
const lowByte = ({ id = 0 }: Packet) => ({ id: id & 0xff });
const isRemoval = ({ retain, payload }: Message): boolean => retain && payload.length === 0;
const isWild = (filter: string): boolean => /[+#]/.test(filter);

/** Each takes for valid one thing that it has to reject. */
const LENIENT: [name: string, breaks: string, violation: string][] = [
  ['takes-surrogates', 'MQTT-1.5.3-1', 'surrogate'],
  ['takes-null-in-a-client-id', 'MQTT-1.5.3-2', 'null in client id'],
  ['ignores-the-flags-of-a-ping', 'MQTT-2.2.2-2', `flags of ${PINGREQ}`],
  ['ignores-the-flags-of-a-puback', 'MQTT-2.2.2-2', `flags of ${PUBACK}`],
  ['ignores-the-flags-of-a-connect', 'MQTT-2.2.2-2', 'flags of 1'],
  ['takes-identifier-0', 'MQTT-2.3.1-1', 'id 0'],
  ['serves-before-a-connect', 'MQTT-3.1.0-1', 'no CONNECT'],
  ['takes-a-second-connect', 'MQTT-3.1.0-2', 'second CONNECT'],
  ['takes-any-protocol-name', 'MQTT-3.1.2-1', 'wrong name'],
  ['ignores-the-reserved-flag', 'MQTT-3.1.2-3', 'reserved flag'],
  ['takes-a-will-flag-alone', 'MQTT-3.1.2-9', 'no will'],
  ['ignores-an-unflagged-will', 'MQTT-3.1.2-11', 'unflagged will'],
  ['ignores-a-will-qos-alone', 'MQTT-3.1.2-13', 'will QoS without a will'],
  ['takes-will-qos-3', 'MQTT-3.1.2-14', 'will QoS 3'],
  ['ignores-a-will-retain-alone', 'MQTT-3.1.2-15', 'will retain without a will'],
  ['ignores-an-unflagged-user-name', 'MQTT-3.1.2-18', 'unflagged user name'],
  ['takes-a-user-name-flag-alone', 'MQTT-3.1.2-19', 'no user name'],
  ['ignores-an-unflagged-password', 'MQTT-3.1.2-20', 'unflagged password'],
  ['takes-a-password-flag-alone', 'MQTT-3.1.2-21', 'no password'],
  ['takes-a-password-alone', 'MQTT-3.1.2-22', 'password without a user name'],
  ['needs-no-client-id', 'MQTT-3.1.3-3', 'no client id'],
  ['takes-any-bytes-in-a-client-id', 'MQTT-3.1.3-4', 'bad client id'],
  ['takes-any-bytes-in-a-will-topic', 'MQTT-3.1.3-10', 'bad will'],
  ['takes-any-bytes-in-a-user-name', 'MQTT-3.1.3-11', 'bad user name'],
  ['takes-dup-at-qos-0', 'MQTT-3.3.1-2', 'DUP at QoS 0'],
  ['takes-qos-3', 'MQTT-3.3.1-4', 'QoS 3'],
  ['takes-any-bytes-in-a-topic', 'MQTT-3.3.2-1', 'bad topic'],
  ['takes-wildcards-in-a-topic', 'MQTT-3.3.2-2', 'wildcard in topic'],
  ['ignores-the-flags-of-a-pubrel', 'MQTT-3.6.1-1', `flags of ${PUBREL}`],
  ['ignores-the-flags-of-a-subscribe', 'MQTT-3.8.1-1', `flags of ${SUBSCRIBE}`],
  ['takes-any-bytes-in-a-filter', 'MQTT-3.8.3-1', 'bad filter'],
  ['takes-an-empty-subscribe', 'MQTT-3.8.3-3', 'not one filter'],
  ['masks-the-qos-of-a-filter', 'MQTT-3.8.3-4', 'bad QoS of a filter'],
  ['ignores-the-flags-of-an-unsubscribe', 'MQTT-3.10.1-1', `flags of ${UNSUBSCRIBE}`],
  ['takes-any-bytes-in-an-unsubscribe', 'MQTT-3.10.3-1', 'bad filter to remove'],
  ['takes-an-empty-unsubscribe', 'MQTT-3.10.3-2', 'not one filter to remove'],
  ['ignores-the-flags-of-a-disconnect', 'MQTT-3.14.1-1', 'flags of 14'],
  ['takes-wildcards-in-a-will', 'MQTT-4.7.1-1', 'wildcard in will'],
  ['takes-a-misplaced-hash', 'MQTT-4.7.1-2', 'misplaced #'],
  ['takes-a-misplaced-plus', 'MQTT-4.7.1-3', 'misplaced +'],
  ['takes-an-empty-filter', 'MQTT-4.7.3-1', 'empty filter'],
  ['takes-null-in-a-topic', 'MQTT-4.7.3-2', 'null in topic'],
  ['ignores-reserved-types', 'MQTT-4.8.0-1', 'reserved type'],
  ['ignores-the-types-of-a-broker', 'MQTT-4.8.0-1', 'type of a server'],
  ['ignores-bytes-left-over', 'MQTT-4.8.0-1', 'bytes left over'],
];

const connecting: Row<Hooks>[] = [
  {
    name: 'takes-any-later-level',
    breaks: 'MQTT-3.1.2-2',
    admits: admitting(({ level }, usual) => (level > 4 ? 0 : usual)),
  },
  {
    name: 'closes-on-another-level',
    breaks: 'MQTT-3.1.2-2',
    admits: admitting((_, usual) => (usual === 1 ? undefined : usual)),
  },
  { name: 'has-no-keep-alive', breaks: 'MQTT-3.1.2-24', patienceFor: () => 0 },
  {
    name: 'no-will-after-a-silence',
    breaks: 'MQTT-3.1.2-24',
    publishesWill: (how) => how !== 'disconnect' && how !== 'silence',
  },
  { name: 'only-a-ping-keeps-alive', breaks: 'COM-KEEP-OPEN', isSignOfLife: ({ type }) => type === PINGREQ },
  { name: 'folds-the-case-of-client-ids', breaks: 'MQTT-3.1.3-2', keyOf: (id) => correct.keyOf(id.toLowerCase()) },
  {
    name: 'client-ids-of-22-characters',
    breaks: 'MQTT-3.1.3-5',
    admits: admitting(({ clientId }, usual) => (clientId.length > 22 ? 2 : usual)),
  },
  { name: 'one-session-for-empty-client-ids', breaks: 'MQTT-3.1.3-6', keyOf: (id) => id },
  {
    name: 'lasting-session-for-an-empty-client-id',
    breaks: 'MQTT-3.1.3-8',
    admits: ({ level }) => (level === 4 ? 0 : 1),
  },
  {
    name: 'closes-on-a-long-client-id',
    breaks: 'MQTT-3.1.3-9',
    admits: admitting(({ clientId }, usual) => (clientId.length > 23 ? undefined : usual)),
  },
  {
    name: 'refuses-a-malformed-connect',
    breaks: 'MQTT-3.1.4-1',
    lastWords: (_, isConnected) => (isConnected ? [] : [{ type: CONNACK, codes: [0, 1] }]),
  },
  { name: 'leaves-the-older-connection', breaks: 'MQTT-3.1.4-2', dropsOlderConnection: false },
  { name: 'sends-no-connack', breaks: 'MQTT-3.1.4-4', writes: no(CONNACK) },
  {
    name: 'reads-on-behind-a-refusal',
    breaks: 'MQTT-3.1.4-5',
    afterRefusal: 'reads-on',
    writes: no(PUBACK, (_, session) => session?.key === ''),
  },
  { name: 'messages-overtake-the-connack', breaks: 'MQTT-3.2.0-1', sendsBeforeConnack: true },
  { name: 'session-present-in-a-refusal', breaks: 'MQTT-3.2.2-4', presentInRefusal: (stored) => stored !== undefined },
  { name: 'stays-open-after-a-refusal', breaks: 'MQTT-3.2.2-5', afterRefusal: 'stays-open' },
  {
    name: 'return-code-of-mqtt-5',
    breaks: 'MQTT-3.2.2-6',
    admits: admitting(({ userName }, usual) => (userName ? 0x86 : usual)),
  },
  { name: 'echoes-a-pingreq', breaks: 'MQTT-3.12.4-1', writes: each(PINGRESP, () => ({ type: PINGREQ })) },
  { name: 'stays-open-after-a-disconnect', breaks: 'MQTT-DISCONNECT-CLOSE', closesAfterDisconnect: false },
];

const sessions: Row<Hooks>[] = [
  {
    name: 'forgets-subscriptions',
    breaks: 'MQTT-3.1.2-4',
    onEnded: afterEnd(({ subscriptions }) => subscriptions.clear()),
  },
  {
    name: 'keeps-nothing-for-the-absent',
    breaks: 'MQTT-3.1.2-5',
    copies: (message, granted, session) => (session.client ? correct.copies(message, granted, session) : []),
  },
  { name: 'clean-session-inherits', breaks: 'MQTT-3.1.2-6', resumes: (_, stored) => !stored.isClean },
  {
    name: 'clean-session-outlives-its-connection',
    breaks: 'MQTT-3.1.2-6',
    resumes: ({ clean }) => !clean,
    onEnded: () => {},
  },
  {
    name: 'takeover-inherits',
    breaks: 'MQTT-3.1.4-3',
    resumes: (connect, stored) => correct.resumes(connect, stored) || (!stored.isClean && !!stored.client),
  },
  {
    name: 'clean-session-is-present',
    breaks: 'MQTT-3.2.2-1',
    writes: present(({ isClean }, usual) => isClean || usual > 0),
  },
  { name: 'session-is-never-present', breaks: 'MQTT-3.2.2-2', writes: present(() => false) },
  { name: 'lasting-session-is-always-present', breaks: 'MQTT-3.2.2-3', writes: present(({ isClean }) => !isClean) },
  {
    name: 'forgets-unreleased-identifiers',
    breaks: 'MQTT-4.1.0-1',
    onEnded: afterEnd(({ received }) => received.clear()),
  },
  {
    name: 'forgets-unreleased-messages',
    breaks: 'MQTT-4.1.0-1',
    passesOnAtPubrel: true,
    onEnded: afterEnd(({ received }) => received.clear()),
  },
  {
    name: 'subscriptions-expire',
    breaks: 'MQTT-4.1.0-2',
    onConnected: ({ subscriptions }) => void setTimeout(() => subscriptions.clear(), 2500).unref(),
  },
  { name: 'sends-nothing-again', breaks: 'MQTT-4.4.0-1', resends: () => [] },
  {
    name: 'sends-no-pubrel-again',
    breaks: 'MQTT-4.4.0-1',
    resends: (flights) => flights.filter(({ isReleased }) => !isReleased),
  },
  { name: 'sends-again-without-dup', breaks: 'MQTT-3.3.1-1', writes: messages(() => ({ dup: false })) },
  { name: 'sends-again-in-reverse', breaks: 'MQTT-4.6.0-6', resends: (flights) => flights.toReversed() },
];

const willRows: Row<Hooks>[] = [
  { name: 'has-no-wills', breaks: 'MQTT-3.1.2-8', publishesWill: () => false },
  {
    name: 'no-will-after-a-violation',
    breaks: 'MQTT-3.1.2-8',
    publishesWill: (how) => how !== 'disconnect' && how !== 'violation',
  },
  { name: 'will-at-qos-1', breaks: 'MQTT-3.1.2-9', willOf: wills({ qos: 1 }) },
  {
    name: 'keeps-a-published-will',
    breaks: 'MQTT-3.1.2-10',
    forgetsWill: (how) => how === 'disconnect',
    willOf: ({ will }, session) => will ?? session.will,
  },
  {
    name: 'will-of-an-earlier-connection',
    breaks: 'MQTT-3.1.2-12',
    forgetsWill: (how) => how !== 'disconnect',
    willOf: ({ will }, session) => will ?? session.will,
  },
  { name: 'retains-every-will', breaks: 'MQTT-3.1.2-16', willOf: wills({ retain: true }) },
  { name: 'retains-no-will', breaks: 'MQTT-3.1.2-17', willOf: wills({ retain: false }) },
  { name: 'will-after-a-disconnect', breaks: 'MQTT-3.14.4-3', publishesWill: () => true },
];

const publishing: Row<Hooks>[] = [
  { name: 'pubrel-without-its-flags', breaks: 'MQTT-2.2.2-1', writes: each(PUBREL, () => ({ flags: 0 })) },
  { name: 'suback-with-flags', breaks: 'MQTT-2.2.2-1', writes: each(SUBACK, () => ({ flags: 2 })) },
  { name: 'one-identifier-for-all-messages', breaks: 'MQTT-2.3.1-4', nextId: () => 1 },
  { name: 'identifiers-from-0', breaks: 'MQTT-2.3.1-4', nextId: ({ flights }) => flights.length },
  { name: 'identifier-at-qos-0', breaks: 'MQTT-2.3.1-5', writes: each(PUBLISH, ({ id = 1 }) => ({ id })) },
  { name: 'puback-with-the-low-byte', breaks: 'MQTT-2.3.1-6', writes: each(PUBACK, lowByte) },
  {
    name: 'pubrel-with-another-identifier',
    breaks: 'MQTT-2.3.1-6',
    writes: each(PUBREL, ({ id = 0 }) => ({ id: id + 100 })),
  },
  {
    name: 'passes-dup-on',
    breaks: 'MQTT-3.3.1-3',
    copies: (message, [granted = 0]) => [{ ...copyOf(message, granted), dup: message.dup }],
  },
  {
    name: 'sends-the-filter-as-the-topic',
    breaks: 'MQTT-3.3.2-3',
    writes: messages(({ topic }) => ({ topic: topic.replace(/\/a$/, '/a/') })),
  },
  {
    name: 'sends-to-every-subscriber',
    breaks: 'MQTT-3.3.2-3',
    // A stray copy may look like one for a subscription that matches, at the wrong QoS.
    sometimes: ['MQTT-3.8.4-6'],
    matches: (filter, topic) => filter.slice(0, 16) === topic.slice(0, 16),
  },
  {
    name: 'puback-at-qos-0',
    breaks: 'MQTT-3.3.4-1',
    // The stray PUBACK is taken for that of the next message.
    sometimes: ['MQTT-2.3.1-6'],
    reads: each(PUBLISH, ({ id, message }) => (message && !id ? { id: 1, message: { ...message, qos: 1 } } : {})),
  },
  { name: 'puback-at-qos-2', breaks: 'MQTT-3.3.4-1', writes: each(PUBREC, () => ({ type: PUBACK })) },
  {
    name: 'first-subscription-decides',
    breaks: 'MQTT-3.3.5-1',
    copies: (message, [first = 0]) => [copyOf(message, first)],
  },
  {
    name: 'ignores-what-it-forbids',
    breaks: 'MQTT-3.3.5-2',
    reads: no(PUBLISH, ({ message }) => message?.topic[0] === '$'),
  },
  {
    name: 'delivers-at-the-granted-qos',
    breaks: 'MQTT-3.8.4-6',
    copies: (message, granted) => [{ ...copyOf(message, 0), qos: Math.max(...granted) }],
  },
  { name: 'delivers-at-the-published-qos', breaks: 'MQTT-3.8.4-6', copies: (message) => [copyOf(message, 2)] },
  {
    name: 'doubles-qos-0',
    breaks: 'MQTT-4.3.1-1',
    writes: (packet) => (packet.message?.qos === 0 ? [packet, packet] : [packet]),
  },
  { name: 'ignores-pubacks', breaks: 'MQTT-4.3.2-1', reads: no(PUBACK) },
  {
    name: 'dup-at-qos-1-is-a-repeat',
    breaks: 'MQTT-4.3.2-2',
    isRepeat: (packet, session) => correct.isRepeat(packet, session) || !!packet.message?.dup,
  },
  { name: 'sends-no-pubrel', breaks: 'MQTT-4.3.3-1', writes: no(PUBREL) },
  {
    name: 'publishes-again-after-the-pubrel',
    breaks: 'MQTT-4.3.3-1',
    resends: (flights) => flights.map((flight) => ({ ...flight, isReleased: false })),
  },
  { name: 'ignores-pubcomps', breaks: 'MQTT-4.3.3-1', reads: no(PUBCOMP) },
  { name: 'passes-a-repeat-on', breaks: 'MQTT-4.3.3-2', isRepeat: () => false },
  {
    name: 'pubcomp-only-for-a-known-identifier',
    breaks: 'MQTT-4.3.3-2',
    reads: no(PUBREL, ({ id = 0 }, session) => !session?.received.has(id)),
  },
  { name: 'delivers-nothing', breaks: 'MQTT-4.5.0-1', copies: () => [] },
  {
    name: 'delivers-nothing-at-qos-0',
    breaks: 'MQTT-4.5.0-1',
    writes: no(PUBLISH, ({ message }) => message?.qos === 0),
  },
  {
    name: 'payloads-are-text',
    breaks: 'MQTT-4.5.0-1',
    reads: messages(({ payload }) => ({ payload: Buffer.from(payload.toString()) })),
  },
  { name: 'newest-message-first', breaks: 'MQTT-4.6.0-6', route: newestFirst() },
];

/** Does the work of one turn of the event loop in reverse. */
function newestFirst(): Hooks['route'] {
  const waiting: (() => void)[] = [];
  return (work) => {
    waiting.push(work);
    setImmediate(() => waiting.pop()?.());
  };
}

const lastRetained = new WeakMap<Session, string>();

const retainedRows: Row<Hooks>[] = [
  {
    name: 'retains-only-for-a-session',
    breaks: 'MQTT-3.1.2-7',
    reads(packet, session) {
      if (session && packet.message?.retain) lastRetained.set(session, packet.message.topic);
      return [packet];
    },
    onEnded: afterEnd((session, { retained }) => retained.delete(lastRetained.get(session) ?? '')),
  },
  { name: 'retains-nothing', breaks: 'MQTT-3.3.1-5', also: ['MQTT-3.3.1-6'], retain: () => {} },
  {
    name: 'keeps-the-first-retained',
    breaks: 'MQTT-3.3.1-6',
    retain: (retained, message) =>
      void ((isRemoval(message) || !retained.has(message.topic)) && correct.retain(retained, message)),
  },
  { name: 'qos-0-leaves-the-retained', breaks: 'MQTT-3.3.1-7', retain: retaining(({ qos }) => qos === 0) },
  { name: 'retained-without-the-flag', breaks: 'MQTT-3.3.1-8', writes: messages(() => ({ retain: false })) },
  {
    name: 'passes-the-retain-flag-on',
    breaks: 'MQTT-3.3.1-9',
    copies: (message, granted) => [copyOf(message, Math.max(...granted), message.retain)],
  },
  { name: 'removes-no-retained', breaks: 'MQTT-3.3.1-10', retain: retaining(isRemoval) },
  {
    name: 'does-not-deliver-a-removal',
    breaks: 'MQTT-3.3.1-10',
    copies: (message, granted, session) => (isRemoval(message) ? [] : correct.copies(message, granted, session)),
  },
  { name: 'retains-the-removal', breaks: 'MQTT-3.3.1-11', retain: retaining(isRemoval, keep) },
  {
    name: 'any-message-replaces-the-retained',
    breaks: 'MQTT-3.3.1-12',
    retain: (retained, message) =>
      correct.retain(retained, { ...message, retain: message.retain || retained.has(message.topic) }),
  },
];

const subscribing: Row<Hooks>[] = [
  {
    name: 'strips-a-byte-order-mark',
    breaks: 'MQTT-1.5.3-3',
    matches: comparing((text) => text.replace(/^\ufeff/, '')),
  },
  {
    name: 'unsuback-with-the-low-byte',
    breaks: 'MQTT-2.3.1-7',
    writes: each(UNSUBACK, lowByte),
  },
  { name: 'wildcards-are-letters', breaks: 'MQTT-3.8.3-2', matches: (filter, topic) => filter === topic },
  {
    name: 'no-suback-for-several-filters',
    breaks: 'MQTT-3.8.4-1',
    writes: no(SUBACK, ({ codes = [] }) => codes.length > 1),
  },
  { name: 'suback-with-the-low-byte', breaks: 'MQTT-3.8.4-2', writes: each(SUBACK, lowByte) },
  {
    name: 'keeps-the-first-qos',
    breaks: 'MQTT-3.8.4-3',
    subscribe: (session, filter) => void (session.subscriptions.has(filter[0]) || correct.subscribe(session, filter)),
  },
  {
    name: 'retained-only-the-first-time',
    breaks: 'MQTT-3.8.4-3',
    retainedCopies: (message, granted, isRepeated) => (isRepeated ? [] : [copyOf(message, granted, true)]),
  },
  {
    name: 'only-the-first-filter-counts',
    breaks: 'MQTT-3.8.4-4',
    reads: each(SUBSCRIBE, ({ filters = [] }) => ({
      filters: filters.map(([filter, qos], at) => [at === 0 ? filter : 'none', qos]),
    })),
  },
  {
    name: 'one-return-code',
    breaks: 'MQTT-3.8.4-5',
    writes: each(SUBACK, ({ codes = [] }) => ({ codes: codes.slice(0, 1) })),
  },
  { name: 'always-grants-qos-2', breaks: 'MQTT-3.8.4-5', grants: () => 2 },
  {
    name: 'return-codes-in-reverse',
    breaks: 'MQTT-3.9.3-1',
    writes: each(SUBACK, ({ codes = [] }) => ({ codes: codes.toReversed() })),
  },
  {
    name: 'refuses-with-a-code-of-mqtt-5',
    breaks: 'MQTT-3.9.3-2',
    grants: ([filter, qos]) => (filter.startsWith('kit/') ? qos : 0x87),
  },
  {
    name: 'unsubscribes-by-wildcard',
    breaks: 'MQTT-3.10.4-1',
    unsubscribe: ({ subscriptions }, filter) =>
      void [...subscriptions.keys()].map((own) => matches(filter, own) && subscriptions.delete(own)),
  },
  { name: 'never-unsubscribes', breaks: 'MQTT-3.10.4-2', unsubscribe: () => {} },
  {
    name: 'unsubscribing-ends-exchanges',
    breaks: 'MQTT-3.10.4-3',
    unsubscribe: (session, filter) => correct.unsubscribe(Object.assign(session, { flights: [] }), filter),
  },
  { name: 'unsuback-with-identifier-1', breaks: 'MQTT-3.10.4-4', writes: each(UNSUBACK, () => ({ id: 1 })) },
  {
    name: 'no-unsuback-for-nothing',
    breaks: 'MQTT-3.10.4-5',
    reads: no(UNSUBSCRIBE, (_, session) => session?.subscriptions.size === 0),
  },
  {
    name: 'removes-only-the-first-filter',
    breaks: 'MQTT-3.10.4-6',
    reads: each(UNSUBSCRIBE, ({ filters = [] }) => ({ filters: filters.slice(0, 1) })),
  },
  {
    name: 'hash-needs-a-level',
    breaks: 'MQTT-4.7.1-2',
    matches: (filter, topic) => matches(filter, topic) && filter !== `${topic}/#`,
  },
  {
    name: 'plus-needs-a-character',
    breaks: 'MQTT-4.7.1-3',
    matches: (filter, topic) => matches(filter, topic) && !(filter.endsWith('+') && topic.endsWith('/')),
  },
  {
    name: 'plus-matches-a-dollar',
    breaks: 'MQTT-4.7.2-1',
    matches: (filter, topic) => matches(filter, filter[0] === '+' ? `x${topic}` : topic),
  },
  {
    name: 'hash-matches-a-dollar',
    breaks: 'MQTT-4.7.2-1',
    matches: (filter, topic) => filter === '#' || matches(filter, topic),
  },
  { name: 'folds-the-case-of-topics', breaks: 'MQTT-4.7.3-4', matches: comparing((text) => text.toLowerCase()) },
  { name: 'normalizes-unicode', breaks: 'MQTT-4.7.3-4', matches: comparing((text) => text.normalize()) },
  { name: 'drops-empty-levels', breaks: 'MQTT-4.7.3-4', matches: comparing((text) => text.replace(/\/+/g, '/')) },
];

const counting = <T>(make: (next: () => number) => T): T => {
  let count = 0;
  return make(() => ++count);
};

const ACCOUNT = { username: 'ann', password: 'open sesame' };
const NEWS: Message = { topic: 'news/today', payload: Buffer.from('hello'), qos: 0, retain: true, dup: false };

/** A whole run is costly, so each of these makes several of the choices that the standard leaves to a broker. */
const legal: Row<Hooks>[] = [
  {
    name: 'routes-later-and-one-at-a-time',
    legal: true,
    route: (work) => void setTimeout(work, 12),
    window: 1,
    passesOnAtPubrel: true,
  },
  {
    name: 'sends-all-that-it-may-in-any-order',
    legal: true,
    sendsRetainedFirst: true,
    // A PINGRESP overtakes these, and a PUBACK a SUBACK.
    delayOf: ({ type }) => (type === SUBACK ? 3 : type === PUBACK ? 1 : 0),
    copies: (message, granted) => granted.flatMap((qos) => Array(message.qos === 1 ? 2 : 1).fill(copyOf(message, qos))),
    nextId: ({ lastId }) => ((lastId + 40_000) % 0xffff) + 1,
  },
  {
    name: 'grants-qos-1-and-no-wildcards',
    legal: true,
    grants: ([filter, qos]) => (isWild(filter) ? 0x80 : Math.min(qos, 1)),
    refusesBadFilters: true,
    retain: retaining(
      ({ qos, retain }) => retain && qos === 0,
      (retained, { topic }) => void retained.delete(topic),
    ),
  },
  { name: 'grants-qos-0', legal: true, grants: () => 0, inPieces: true },
  { name: 'refuses-every-subscription', legal: true, grants: () => 0x80, resets: true },
  {
    name: 'loses-some-at-qos-0-and-reuses-identifiers',
    legal: true,
    writes: counting((next) => no(PUBLISH, ({ message }) => message?.qos === 0 && next() % 3 === 0)),
    nextId: ({ flights }) =>
      [...Array(flights.length + 2).keys()].find((id) => id > 0 && !flights.some((each) => each.id === id)) ?? 1,
    batches: 'in-order',
  },
  {
    name: 'is-strict-about-whom-and-what',
    legal: true,
    options: ACCOUNT,
    admits: admitting(({ userName, password, clientId, keepAlive }, usual) => {
      if (usual !== 0 || !/^[0-9a-zA-Z]{1,23}$/.test(clientId)) return usual || 2;
      if (userName !== ACCOUNT.username || password !== ACCOUNT.password) return undefined;
      return keepAlive < 10 ? 5 : 0;
    }),
    grants: ([filter, qos]) => (filter.startsWith('kit/') ? qos : 0x80),
    reads(packet, session) {
      if (packet.message?.topic.startsWith('$')) session?.client?.drop('violation');
      return packet.message?.topic.startsWith('$') ? [] : [packet];
    },
    lastWords: (violation) => (violation === 'wrong name' ? [{ type: CONNACK, codes: [0, 1] }] : []),
  },
  {
    name: 'has-other-traffic-and-subscribes-unasked',
    legal: true,
    onConnected(session, publish) {
      session.subscriptions.set('news/#', 0);
      publish(NEWS);
    },
    patienceFor: (keepAlive) => keepAlive && 1500 * keepAlive + 2000,
  },
  { name: 'has-no-room-for-long-packets', legal: true, warns: ['COM-SIZE-LARGE'], bufferSize: 4096 },
];

export const mqttTable: TestServer[] = table(mqtt, [
  ...LENIENT.map(([name, breaks, violation]) => ({ name, breaks, overlooks: [violation] })),
  ...connecting,
  ...sessions,
  ...willRows,
  ...publishing,
  ...retainedRows,
  ...subscribing,
  ...legal,
]);
