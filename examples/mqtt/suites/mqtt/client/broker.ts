// The broker that `conformance client mqtt` plays. It has a few messages for each new filter, and gives a client its own back.
import type { Answer, Answerer } from 'tcp-conformance';
import { filterMatches } from '../model/topics.js';
import {
  CONNACK,
  CONNECT,
  type Connect,
  type Packet,
  PINGREQ,
  PINGRESP,
  PUBACK,
  PUBCOMP,
  PUBLISH,
  PUBREC,
  PUBREL,
  type Publish,
  SUBACK,
  SUBSCRIBE,
  UNSUBACK,
  UNSUBSCRIBE,
} from '../packets.js';

/** More than one, so that the order of the acknowledgements shows. */
const GREETINGS = ['first message', 'second message', 'third message'];

const acknowledgement = (type: number, packetId = 0) => ({ type, flags: type === PUBREL ? 2 : 0, packetId });
const connack = (returnCode: number, sessionPresent = false) => ({
  type: CONNACK,
  flags: 0,
  sessionPresent,
  returnCode,
});

class Session {
  readonly #subscriptions = new Map<string, number>();
  #lastId = 0;

  answer(packet: Packet): unknown[] {
    switch (packet.type) {
      case PUBLISH:
        return [
          ...(packet.qos === 0 ? [] : [acknowledgement(packet.qos === 1 ? PUBACK : PUBREC, packet.packetId)]),
          ...(packet.dup ? [] : this.#copies(packet)),
        ];
      case PUBREC:
        return [acknowledgement(PUBREL, packet.packetId)];
      case PUBREL:
        return [acknowledgement(PUBCOMP, packet.packetId)];
      case SUBSCRIBE:
        for (const { filter, qos } of packet.subscriptions) this.#subscriptions.set(filter, qos);
        return [
          { ...acknowledgement(SUBACK, packet.packetId), returnCodes: packet.subscriptions.map(({ qos }) => qos) },
          ...packet.subscriptions.flatMap(({ filter }) =>
            GREETINGS.flatMap((payload) => this.#copies({ topic: filter.replace(/[+#]/g, 'kit'), qos: 2, payload })),
          ),
        ];
      case UNSUBSCRIBE:
        for (const filter of packet.filters) this.#subscriptions.delete(filter);
        return [acknowledgement(UNSUBACK, packet.packetId)];
      case PINGREQ:
        return [{ type: PINGRESP, flags: 0 }];
      default:
        // After a DISCONNECT too, so that it shows whether the client closes.
        return [];
    }
  }

  #copies({ topic, qos: most, payload }: Pick<Publish, 'topic' | 'qos' | 'payload'>): Publish[] {
    const granted = [...this.#subscriptions].flatMap(([filter, qos]) => (filterMatches(filter, topic) ? qos : []));
    if (granted.length === 0) return [];
    const qos = Math.min(most, Math.max(...granted));
    this.#lastId = (this.#lastId % 0xffff) + 1;
    return [
      { type: PUBLISH, dup: false, qos, retain: false, topic, ...(qos > 0 && { packetId: this.#lastId }), payload },
    ];
  }
}

export function broker(): Answerer {
  const lasting = new Map<string, Session>();
  const sessions = new WeakMap<object, Session>();

  function connect({ clientId, cleanSession }: Connect, connection: object): Answer {
    if (clientId === '' && !cleanSession) return { send: [connack(2)], close: true };
    const kept = cleanSession ? undefined : lasting.get(clientId);
    const session = kept ?? new Session();
    sessions.set(connection, session);
    if (cleanSession) lasting.delete(clientId);
    else lasting.set(clientId, session);
    return { send: [connack(0, kept !== undefined)] };
  }

  return (request, { fault, connection }) => {
    const packet = request as Packet | undefined;
    if (packet?.type === CONNECT && packet.level !== 4) return { send: [connack(1)], close: true };
    if (fault || !packet) return { close: true };
    return packet.type === CONNECT ? connect(packet, connection) : { send: sessions.get(connection)?.answer(packet) };
  };
}
