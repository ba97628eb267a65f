import { showBytes } from '../../base/show.js';
import type { Manifest } from '../../spec/types.js';
import { check } from '../check.js';
import type { Peer } from '../peer.js';
import { CLOSED, IGNORED, rule } from '../rule.js';
import type { Check, PreparedProtocol } from '../types.js';

/** Long enough for a second write that follows the first at once. */
const STRAY_MS = 12;
/** Where no later request on the connection would bring a stray message to light. */
const LAST_STRAY_MS = 100;

async function expectNothing(peer: Peer, { pushes }: Manifest, waitMs: number): Promise<void> {
  let next = await peer.receive({ waitMs });
  // What has begun may be a push.
  if (pushes && next.kind === 'timeout' && next.unfinished.length > 0) next = await peer.receive({ waitMs: 1000 });
  if (next.kind === 'reply') peer.judge(next, [rule('COM-NO-EXTRA', IGNORED, CLOSED)]);
  const stray = 'unfinished' in next ? next.unfinished : 'bytes' in next ? next.bytes : undefined;
  if (!stray?.length || (next.kind === 'timeout' && next.lastPush !== undefined)) return;
  peer.fail({
    expected: 'nothing after the reply',
    actual: `the bytes ${showBytes(stray)}`,
    lastStep: { expectSilence: true },
  });
}

/** The check that a failed first contact is reported under. */
export const firstContactCheck: Check = check(
  'basics/answers',
  ['COM-ANSWER', 'COM-FRAME', 'COM-JSON-VALID'],
  async (peer) => peer.expect(await peer.ask(peer.sample), { $any: true }),
  { stage: 'basics' },
);

export function basicChecks({ manifest }: PreparedProtocol): Check[] {
  const { greeting, oneRequestPerConnection } = manifest;
  const stage = 'basics';
  const greetingCheck =
    greeting &&
    check(
      'basics/greeting',
      [greeting.requirement],
      async (peer) => {
        const link = await peer.open({ bare: true });
        peer.expect(await link.receive(), { $schema: greeting.schema });
      },
      { stage, exclusive: true },
    );
  return [
    firstContactCheck,
    ...(greetingCheck ? [greetingCheck] : []),
    check(
      'basics/nothing-extra',
      ['COM-NO-EXTRA'],
      async (peer) => {
        // The connection may have served before, and what was left on it would garble the next reply.
        await expectNothing(peer, manifest, 0);
        if ((await peer.ask(peer.sample)).kind !== 'reply') return;
        await expectNothing(
          peer,
          manifest,
          (oneRequestPerConnection ? LAST_STRAY_MS : STRAY_MS) + 1.5 * peer.latencyMs,
        );
      },
      { stage },
    ),
    check(
      'basics/several-requests',
      ['COM-KEEP-OPEN'],
      async (peer) => {
        for (let asked = 0; asked < 3; asked++) await peer.verify(peer.sample, { as: 'COM-KEEP-OPEN' });
      },
      { stage, assumes: ['COM-NO-EXTRA'] },
    ),
  ];
}
