import { flatSteps } from '../../spec/steps.js';
import type { Manifest, Step } from '../../spec/types.js';
import { check, forAll } from '../check.js';
import type { Peer } from '../peer.js';
import { CLOSED, IGNORED, type Rule, rule } from '../rule.js';
import type { Check, PreparedProtocol } from '../types.js';

/** Long enough for a second write that follows the first at once. */
const STRAY_MS = 12;
/** Where no later request on the connection would bring a stray message to light. */
const LAST_STRAY_MS = 100;

async function expectNothing(peer: Peer, prepared: PreparedProtocol, waitMs: number): Promise<void> {
  let next = await peer.receive({ waitMs });
  // What has begun may be a push.
  if (prepared.pushes.length > 0 && next.kind === 'timeout' && next.unfinished.length > 0)
    next = await peer.receive({ waitMs: 1000 });
  if (next.kind === 'reply') peer.judge(next, [rule('COM-NO-EXTRA', IGNORED, CLOSED)]);
  const stray = 'unfinished' in next ? next.unfinished : 'bytes' in next ? next.bytes : undefined;
  if (!stray?.length || (next.kind === 'timeout' && next.lastPush !== undefined)) return;
  peer.fail({
    expected: 'nothing after the reply',
    actual: `the bytes ${prepared.show('server', stray)}`,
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

function greetingCheck({ requirement, schema }: NonNullable<Manifest['greeting']>, shared: readonly Rule[]): Check {
  const greets = async (peer: Peer): Promise<void> => {
    const link = await peer.open({ bare: true });
    peer.judge(await link.receive(), [...shared, rule(requirement, { $schema: schema })]);
  };
  return check('basics/greeting', [requirement], greets, { stage: 'basics', exclusive: true });
}

/** Gives the requirements of the manifest's own steps a check that they can pass. */
function stepsCheck(id: string, steps: readonly Step[] | undefined, play: (peer: Peer) => Promise<unknown>): Check[] {
  const cited = new Set([...flatSteps(steps ?? []).flatMap(({ requirement }) => requirement ?? []), 'COM-ANSWER']);
  return steps ? [check(id, [...cited], play, { stage: 'basics', exclusive: true })] : [];
}

async function sendsNothingExtra(peer: Peer, prepared: PreparedProtocol): Promise<void> {
  // The connection may have served before, and what was left on it would garble the next reply.
  await expectNothing(peer, prepared, 0);
  if ((await peer.ask(peer.sample)).kind !== 'reply') return;
  const strayMs = prepared.manifest.oneRequestPerConnection ? LAST_STRAY_MS : STRAY_MS;
  await expectNothing(peer, prepared, strayMs + 1.5 * peer.latencyMs);
}

async function answersSeveral(peer: Peer): Promise<void> {
  for (let asked = 0; asked < 3; asked++) await peer.verify(peer.sample, { as: 'COM-KEEP-OPEN' });
}

export function basicChecks(prepared: PreparedProtocol): Check[] {
  const { manifest, declared } = prepared;
  const rules = declared.everyReply();
  // A rule about some replies only needs a request of each kind to meet one.
  const isSelective = manifest.everyReply?.some(({ when }) => when !== undefined);
  const meetsAll = forAll(
    ({ operations }) => ({ edges: isSelective ? operations.map((name) => prepared.sample(name)) : [undefined] }),
    (peer, request) => peer.verify(request ?? peer.sample, { rules }),
  );
  const cited = [...new Set(rules.map(({ requirement }) => requirement))];
  const stage = 'basics';
  const later = { stage, assumes: ['COM-NO-EXTRA'] } as const;
  return [
    firstContactCheck,
    // The engine plays the reset before each case.
    ...stepsCheck('basics/reset', manifest.reset, (peer) => peer.ask(peer.sample)),
    ...(manifest.greeting ? [greetingCheck(manifest.greeting, declared.everyMessage())] : []),
    ...stepsCheck('basics/handshake', manifest.handshake, (peer) => peer.open()),
    check('basics/nothing-extra', ['COM-NO-EXTRA'], (peer) => sendsNothingExtra(peer, prepared), { stage }),
    ...(cited.length > 0 ? [check('basics/every-reply', cited, meetsAll, later)] : []),
    check('basics/several-requests', ['COM-KEEP-OPEN'], answersSeveral, later),
  ];
}
