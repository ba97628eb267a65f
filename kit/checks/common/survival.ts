import { isObject } from '../../base/pointer.js';
import { type Check, check, forAll, type Stage } from '../check.js';
import { type Link, Payload, type Peer } from '../peer.js';
import type { Material } from '../prepare.js';
import { ANY_REPLY, CLOSED, FREE, IGNORED, UNREADABLE } from '../rule.js';
import { headerLengthOf } from './stream.js';

/** Enough to overflow a recursive parser's stack, within the size that every server has to take. */
const NESTING = 15_000;
/** Enough for the server to write to a connection that has been reset. */
const MOST_UNREAD = 200;
const UNREAD_MS = 30;

type Mischief = (peer: Peer) => Promise<unknown>;

function survives(id: string, stage: Stage, mischiefs: readonly Mischief[]): Check[] {
  const property = forAll({ edges: mischiefs }, async (peer, mischief) => {
    await mischief(peer);
    // A server that is on its way out can still answer for a moment.
    await peer.pause(2 + Math.min(peer.latencyMs, 120));
    await peer.expectServing();
  });
  return mischiefs.length === 0 ? [] : [check(id, ['COM-SURVIVE'], property, { stage, exclusive: true })];
}

async function sendUnread(material: Material, { sample, latencyMs }: Peer, link: Link): Promise<void> {
  const affordable = Math.max(2, Math.min(MOST_UNREAD, Math.floor(UNREAD_MS / latencyMs)));
  const count = material.manifest.oneRequestPerConnection ? 1 : affordable;
  const bytes = material.bytesOf(sample) ?? Buffer.alloc(0);
  await link.write(Buffer.alloc(bytes.length * count, bytes), count);
}

/** The one sure way to be gone before a server's first reply, which is what raises SIGPIPE at its second. */
function leavesTheQueue(material: Material): Mischief {
  return async (peer) => {
    // Only for its skip under --concurrency 1.
    await peer.connections(2);
    await peer.ask(peer.sample);
    const waiting = await peer.open({ bare: true });
    const { preamble = Buffer.alloc(0) } = material.wire.client.framing;
    await waiting.write(preamble);
    await sendUnread(material, peer, waiting);
    await waiting.leave('abrupt');
    await peer.leave('fin');
  };
}

function leavingChecks(material: Material): Check[] {
  const bytesOf = (peer: Peer): Buffer => material.bytesOf(peer.sample) ?? Buffer.alloc(0);
  const inHeader: Mischief = (peer) =>
    peer.write(bytesOf(peer).subarray(0, Math.max(1, headerLengthOf(material, peer.sample) >> 1)));
  const inBody: Mischief = (peer) => peer.write(bytesOf(peer).subarray(0, -3));
  const unread: Mischief = (peer) => sendUnread(material, peer, peer);
  const leaves =
    (how: Parameters<Link['leave']>[0], first?: Mischief, pauseMs = 0): Mischief =>
    async (peer) => {
      // A reset must not overtake the stream header: leaving before that is another check.
      if (!first || (how === 'reset' && material.wire.client.framing.preamble)) await peer.ask(peer.sample);
      await first?.(peer);
      if (pauseMs > 0) await peer.pause(pauseMs);
      await peer.leave(how);
    };
  return [
    ...survives('survival/leave-after-a-reply', 'leaving', [leaves('fin')]),
    ...survives('survival/leave-mid-message', 'leaving', [leaves('fin', inBody), leaves('fin', inHeader)]),
    ...survives('survival/leave-by-reset', 'leaving', [leaves('reset'), leaves('reset', inBody, 2)]),
    ...survives('survival/leave-without-reading', 'leaving', [leaves('abrupt', unread), leaves('reset', unread)]),
  ];
}

function oddPayloads(material: Material): (string | Buffer)[] {
  const { codec } = material.wire.client;
  if (codec.charset === undefined) return [];
  const notText = Buffer.of(0xff, 0xfe, 0x00, 0xc3, 0x28, 0x80);
  const sample = material.sample(material.repeatable[0] ?? '');
  if (codec.name === 'xml') {
    const text = material.payloadOf(sample).toString();
    return [Buffer.concat([notText, Buffer.from(text)]), text.replace('>', `>${'<a>'.repeat(NESTING / 4)}`)];
  }
  if (codec.name !== 'json') return ['', notText];
  const nested = '['.repeat(NESTING) + ']'.repeat(NESTING);
  const inside = isObject(sample) ? [`${JSON.stringify(sample).slice(0, -1)},"note":${nested}}`] : [];
  return ['', notText, '[', '{"a":[1,', nested, ...inside, '{"a":'.repeat(NESTING / 3)];
}

function hostileChecks(material: Material): Check[] {
  const { brokenFrames, preamble } = material.wire.client.framing;
  const odd = oddPayloads(material)
    .map((content) => new Payload(content))
    .filter((payload) => material.bytesOf(payload));
  const anything = [{ ...FREE, allow: [ANY_REPLY, IGNORED, CLOSED, UNREADABLE] }];
  const writes =
    (bytes: Buffer, bare: boolean): Mischief =>
    async (peer) => {
      const link = bare ? await peer.open({ bare }) : peer;
      await link.write(bytes);
      await link.receive({ waitMs: 3 + 1.5 * peer.latencyMs });
      await link.leave('fin');
    };
  const leavesAtOnce =
    (how: 'fin' | 'reset'): Mischief =>
    async (peer) =>
      (await peer.open({ bare: true })).leave(how);
  const oddCheck = check(
    'survival/odd-payloads',
    ['COM-SURVIVE', 'COM-NOT-DEAF'],
    forAll({ edges: odd }, (peer, payload) => peer.verify(payload, { rules: anything, fault: { kind: 'malformed' } })),
    { stage: 'hostile', exclusive: true },
  );
  return [
    ...(odd.length > 0 ? [oddCheck] : []),
    ...survives(
      'survival/leave-while-waiting',
      'hostile',
      material.manifest.oneRequestPerConnection ? [] : [leavesTheQueue(material)],
    ),
    ...survives(
      'survival/impossible-length',
      'hostile',
      brokenFrames.map(({ bytes }) => writes(bytes, false)),
    ),
    ...survives(
      'survival/wrong-stream-header',
      'hostile',
      preamble ? [writes(Buffer.alloc(preamble.length, 'x'), true)] : [],
    ),
    ...survives('survival/leave-before-a-byte', 'hostile', [leavesAtOnce('fin'), leavesAtOnce('reset')]),
  ];
}

/** Clients that leave badly or send nonsense. After each, the server still serves. */
export function survivalChecks(material: Material): Check[] {
  return material.repeatable.length === 0 ? [] : [...leavingChecks(material), ...hostileChecks(material)];
}
