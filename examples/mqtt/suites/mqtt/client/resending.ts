// A broker that loses the connection before it has acknowledged anything, and what a client sends when it is back.
import { type Behaviour, type Breach, type ClientCheck, showValue, type Watcher } from 'tcp-conformance';
import { CONNECT, type Packet, PUBLISH, type Publish } from '../packets.js';
import { fallsSilent, fromClient } from './flows.js';

/** Time for more messages to follow the first, so that their order can be judged. */
const BEFORE_THE_CLOSE_MS = 100;

/** It spans the connections of one run of the client. */
let outage: { clientId?: string; isOver?: boolean; readonly unacknowledged: Publish[] } = { unacknowledged: [] };

/** Call it before each run. */
export function forgetOutage(): void {
  outage = { unacknowledged: [] };
}

const losesTheConnection: Behaviour = {
  input: 'no acknowledgement for the first messages of a lasting session, and then a close',
  watchedOnly: true,
  needsMet: true,
  instead({ request }) {
    const packet = request as Packet | null;
    if (packet?.type === CONNECT && !packet.cleanSession) outage.clientId ??= packet.clientId;
    const isLost = packet?.type === PUBLISH && packet.qos > 0 && outage.clientId !== undefined && !outage.isOver;
    if (!isLost) return undefined;
    outage.isOver = true;
    outage.unacknowledged.push(packet);
    return { afterMs: BEFORE_THE_CLOSE_MS, close: true };
  },
};

type Judge = (packet: Publish | undefined, missing: readonly Publish[]) => Breach | 'met' | undefined;

/** `judge` gets each PUBLISH of the client that is back, or none when it falls silent, and what it has yet to send again. */
function whenBack(judge: Judge): Watcher {
  let missing: Publish[] | undefined;
  return (event) => {
    const packet = fromClient(event);
    const { clientId, isOver, unacknowledged } = outage;
    if (packet?.type === CONNECT && isOver && packet.clientId === clientId && !packet.cleanSession) {
      missing = [...unacknowledged];
    }
    const publish = packet?.type === PUBLISH && packet.qos > 0 ? packet : undefined;
    // The kit answers nothing once it is about to close, so only a watcher hears of the later messages.
    if (publish && isOver && !missing && !unacknowledged.includes(publish)) unacknowledged.push(publish);
    if (!missing?.length || !(publish || fallsSilent(event))) return undefined;
    const verdict = judge(publish, missing);
    missing = missing.filter(({ packetId }) => packetId !== publish?.packetId);
    return verdict;
  };
}

const breach = (first: Publish, expected: string, again: Publish | undefined): Breach => ({
  input: `${showValue(first)}\n(the connection is lost, and the client comes back)`,
  expected,
  actual: again ? showValue(again) : 'none, and then silence',
});

const withIdOf = (packet: Publish | undefined, missing: readonly Publish[]) =>
  missing.find(({ packetId }) => packetId === packet?.packetId);

const resendingCheck = (id: string, requirement: string, judge: Judge): ClientCheck => ({
  id: `resending/${id}`,
  requirement,
  unexercised: 'The client did not come back to a lasting session with messages to send again.',
  watch: () => whenBack(judge),
  behaviour: losesTheConnection,
});

export const resendingChecks: ClientCheck[] = [
  resendingCheck('same-identifier', 'MQTT-2.3.1-3', (packet, missing) => {
    if (withIdOf(packet, missing)) return 'met';
    const first =
      packet?.dup && missing.find(({ topic, payload }) => topic === packet.topic && payload === packet.payload);
    return first ? breach(first, 'the same identifier', packet) : undefined;
  }),
  resendingCheck('dup-flag', 'MQTT-3.3.1-1', (packet, missing) => {
    const first = withIdOf(packet, missing);
    return first && (packet?.dup ? 'met' : breach(first, 'the DUP flag', packet));
  }),
  resendingCheck('order', 'MQTT-4.6.0-1', (packet, [oldest, ...later]) => {
    if (oldest && withIdOf(packet, later)) return breach(oldest, 'the oldest message first', packet);
    return later.length > 0 && oldest?.packetId === packet?.packetId ? 'met' : undefined;
  }),
  resendingCheck('everything', 'MQTT-4.4.0-1', (packet, missing) => {
    if (!packet) return missing[0] && breach(missing[0], 'the message again', undefined);
    return missing.length === 1 && withIdOf(packet, missing) ? 'met' : undefined;
  }),
];
