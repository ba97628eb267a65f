import type { Cases } from '../../values/cases.js';
import { capabilitiesOf, NOT_TEXT } from '../../wire/codecs/capabilities.js';
import { Payload } from '../../wire/index.js';
import { check, forAll } from '../check.js';
import type { Link, Peer, VerifyOptions } from '../peer.js';
import { ANYTHING } from '../rule.js';
import type { CaseSetup, Check, PreparedProtocol, Stage } from '../types.js';
import { isImpossibleLength, spoiledRequests } from './spoiled.js';
import { headerLengthOf } from './stream.js';

/** Enough for the server to write to a connection that has been reset. */
const MOST_UNREAD = 200;
const UNREAD_MS = 30;

interface Misbehaviour {
  (peer: Peer): Promise<unknown>;
  /** It is left out unless the server offers this operation. */
  readonly operation?: string;
  /** It leaves requests behind, which the server takes its time to answer. */
  readonly leavesWork?: boolean;
}

const withWork = (misbehaviour: Misbehaviour): Misbehaviour => Object.assign(misbehaviour, { leavesWork: true });

function survives(id: string, stage: Stage, misbehaviours: readonly Misbehaviour[], overlaps = true): Check[] {
  const cases = ({ operations }: CaseSetup): Cases<Misbehaviour> => ({
    edges: misbehaviours.filter(({ operation }) => operation === undefined || operations.includes(operation)),
  });
  const property = forAll(cases, async (peer, misbehave) => {
    await misbehave(peer);
    // A server that is on its way out can still answer for a moment. A slow one spends that moment on the probe.
    await peer.pause(2 + Math.min(peer.latencyMs, misbehave.leavesWork ? 120 : 20));
    await peer.expectServing();
  });
  return misbehaviours.length === 0 ? [] : [check(id, ['COM-SURVIVE'], property, { stage, exclusive: true, overlaps })];
}

async function sendUnread(prepared: PreparedProtocol, { sample, latencyMs }: Peer, link: Link): Promise<void> {
  const affordable = Math.max(2, Math.min(MOST_UNREAD, Math.floor(UNREAD_MS / latencyMs)));
  await link.sendAll(Array(prepared.binds('COM-JOINED') ? affordable : 1).fill(sample));
}

/** The one sure way to be gone before a server's first reply, which is what raises SIGPIPE at its second. */
function leavesTheQueue(prepared: PreparedProtocol): Misbehaviour {
  return async (peer) => {
    // Only for its skip under --concurrency 1.
    await peer.connections(2);
    await peer.ask(peer.sample);
    const waiting = await peer.open({ bare: true });
    const { preamble = Buffer.alloc(0) } = prepared.wire.client.framing;
    await waiting.write(preamble);
    await sendUnread(prepared, peer, waiting);
    await waiting.leave('abrupt');
    await peer.leave('fin');
  };
}

function leavingChecks(prepared: PreparedProtocol): Check[] {
  const bytesOf = (peer: Peer): Buffer => prepared.bytesOf(peer.sample) ?? Buffer.alloc(0);
  const inHeader: Misbehaviour = (peer) =>
    peer.write(bytesOf(peer).subarray(0, Math.max(1, headerLengthOf(prepared, peer.sample) >> 1)));
  const inBody: Misbehaviour = (peer) => peer.write(bytesOf(peer).subarray(0, -3));
  const unread: Misbehaviour = (peer) => sendUnread(prepared, peer, peer);
  const leaves =
    (how: Parameters<Link['leave']>[0], first?: Misbehaviour, pauseMs = 0): Misbehaviour =>
    async (peer) => {
      // A reset must not overtake the stream header: leaving before that is another check.
      if (!first || (how === 'reset' && prepared.wire.client.framing.preamble)) await peer.ask(peer.sample);
      await first?.(peer);
      if (pauseMs > 0) await peer.pause(pauseMs);
      await peer.leave(how);
    };
  return [
    ...survives('survival/leave-after-a-reply', 'leaving', [leaves('fin')]),
    ...survives('survival/leave-mid-message', 'leaving', [leaves('fin', inBody), leaves('fin', inHeader)]),
    ...survives('survival/leave-by-reset', 'leaving', [leaves('reset'), leaves('reset', inBody, 2)]),
    ...survives(
      'survival/leave-without-reading',
      'leaving',
      [leaves('abrupt', unread), leaves('reset', unread)].map(withWork),
    ),
  ];
}

function oddPayloads(prepared: PreparedProtocol): readonly (string | Buffer)[] {
  const { codec } = prepared.wire.client;
  const value = prepared.sample(prepared.repeatable[0] ?? '');
  const own = capabilitiesOf(codec).hostile?.({ value, text: prepared.payloadOf(value).toString() });
  return own ?? (codec.charset === undefined ? [] : ['', NOT_TEXT]);
}

const MALFORMED = { kind: 'malformed' } as const;

function hostileChecks(prepared: PreparedProtocol): Check[] {
  const { brokenFrames, preamble } = prepared.wire.client.framing;
  const odd = oddPayloads(prepared)
    .map((content) => new Payload(content))
    .filter((payload) => prepared.bytesOf(payload) && !prepared.declared.withholds(MALFORMED, payload));

  const writes =
    (bytes: Buffer, bare: boolean): Misbehaviour =>
    async (peer) => {
      const link = bare ? await peer.open({ bare }) : peer;
      await link.write(bytes);
      await link.receive({ waitMs: 3 + 1.5 * peer.latencyMs });
      await link.leave('fin');
    };
  const atOnce = (['fin', 'reset'] as const).map(
    (how) => async (peer: Peer) => (await peer.open({ bare: true })).leave(how),
  );
  const whileWaiting = prepared.manifest.oneRequestPerConnection ? [] : [withWork(leavesTheQueue(prepared))];
  const absurd = prepared.repeatable.flatMap((operation) =>
    spoiledRequests(prepared, operation)
      .filter(isImpossibleLength)
      .map(({ write, value }) => Object.assign(writes(write(value), false), { operation })),
  );
  const impossibleLengths = [...absurd, ...brokenFrames.map(({ bytes }) => writes(bytes, false))];
  const wrongHeader = preamble ? [writes(Buffer.alloc(preamble.length, 'x'), true)] : [];
  const options: VerifyOptions = { rules: [ANYTHING], fault: MALFORMED };
  const sendsOdd = forAll({ edges: odd }, (peer, payload) => peer.verify(payload, options));
  return [
    ...(odd.length > 0
      ? [check('survival/odd-payloads', ['COM-SURVIVE', 'COM-NOT-DEAF'], sendsOdd, { stage: 'hostile' })]
      : []),
    ...survives('survival/leave-while-waiting', 'hostile', whileWaiting, false),
    // A server may allocate each of these lengths.
    ...survives('survival/impossible-length', 'hostile', impossibleLengths, false),
    ...survives('survival/wrong-stream-header', 'hostile', wrongHeader),
    ...survives('survival/leave-before-a-byte', 'hostile', atOnce),
  ];
}

/** Clients that leave badly or send nonsense. After each, the server still serves. */
export function survivalChecks(prepared: PreparedProtocol): Check[] {
  return prepared.repeatable.length === 0 ? [] : [...leavingChecks(prepared), ...hostileChecks(prepared)];
}
