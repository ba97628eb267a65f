import { type Check, type CheckOptions, check, forAll, IGNORED, type Peer, rule } from 'tcp-conformance';
import type { PromisingRequest, ReaperResponse, Stop, VoidingRequest } from '../../generated/reaper/types.js';
import { response } from './messages.js';

const VOIDING: readonly VoidingRequest[] = [
  { type: 'kit.notice', data: { text: 'hi' } },
  { type: 'kit.notice' },
  { type: 'ping' },
];
const UNKNOWN: readonly PromisingRequest[] = [
  { type: 'kit.unknown', id: 1, data: { x: 1 } },
  { type: 'kit.unknown', id: 1 },
  { type: 'ping.kit', id: 1 },
];
/** Far beyond what a server has counted to in one connection. */
const STRAY: ReaperResponse = { type: 'response', data: { id: 987_654_321, status: 200 } };
const STOP: Stop = { type: 'stop', id: 1, data: {} };

const PROVED_BY_A_PING: CheckOptions = { stage: 'errors', assumes: ['COM-KEEP-OPEN', 'COM-NO-EXTRA'] };

/** A server that answers on several threads may let the follow-up overtake a response that it should not send. */
const lingering = (peer: Peer): { lingerMs: number } => ({ lingerMs: 10 + 2 * peer.latencyMs });

export const requestChecks: Check[] = [
  check(
    'lines/crlf',
    ['RPR-LINE-END'],
    async (peer) => {
      const options = { as: 'RPR-LINE-END', frame: (line: Buffer) => Buffer.concat([line, Buffer.from('\r\n')]) };
      await peer.verify(peer.sample, options);
      await peer.verify(peer.sample, options);
    },
    { stage: 'stream', assumes: ['COM-KEEP-OPEN', 'COM-NO-EXTRA'] },
  ),
  check(
    'requests/own-id',
    ['RPR-PING'],
    async (peer) => void (await peer.verify({ type: 'ping', id: 1, data: { id: 7, status: 500 } })),
    { assumes: ['RPR-PING'] },
  ),
  check(
    'requests/voiding',
    ['RPR-VOID'],
    forAll({ edges: VOIDING }, (peer, request) => peer.verify(request, lingering(peer))),
    PROVED_BY_A_PING,
  ),
  check(
    'requests/unknown-type',
    ['RPR-UNKNOWN'],
    forAll({ edges: UNKNOWN }, (peer, request) =>
      peer.verify(request, {
        ...lingering(peer),
        rules: [rule('RPR-UNKNOWN', response({ status: { $min: 400 } }), IGNORED)],
      }),
    ),
    PROVED_BY_A_PING,
  ),
  check(
    'requests/stray-response',
    ['RPR-STRAY'],
    async (peer) => void (await peer.verify(STRAY, lingering(peer))),
    PROVED_BY_A_PING,
  ),
  check(
    'requests/stop',
    ['RPR-STOP', 'RPR-STOP-BYE'],
    async (peer) => {
      const bye = { ...rule('RPR-STOP-BYE', response({ status: 200, bye: true })), when: response() };
      await peer.verify(STOP, { rules: [rule('RPR-STOP', response()), bye] });
      await peer.pause(5 + peer.latencyMs);
      await peer.expectServing();
    },
    { stage: 'leaving', exclusive: true },
  ),
];
