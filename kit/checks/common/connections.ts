import type { Outcome } from '../../session/outcome.js';
import { check, forAll } from '../check.js';
import { ONE_CONNECTION, type Peer } from '../peer.js';
import { ANY_REPLY, rule } from '../rule.js';
import type { CaseSetup, Check, CheckOptions, PreparedProtocol } from '../types.js';
import { soundOf, variedRequests } from './joined.js';
import { beforeTheEnd } from './stream.js';

/** How many connections are kept busy at once, for how many requests each, and on a slow server for about how long. */
const CROWD = 4;
const ROUNDS = 40;
const ROUNDS_MS = 1000;
/** Where each request takes a connection. */
const FEW_ROUNDS = 8;

async function servesTwo(peer: Peer, prepared: PreparedProtocol): Promise<void> {
  if ((await peer.connections(2)) === 2) return;
  const ask = { sendHex: prepared.bytesOf(peer.sample)?.toString('hex') };
  peer.fail({
    input: 'a request on a second connection, while the first stays open',
    expected: 'an answer',
    actual: 'none while the first was open',
    steps: [ask, { expect: { $any: true } }, { on: 2, ...ask }, { on: 2, expect: { $any: true } }],
  });
}

async function keepsTwoApart(peer: Peer, prepared: PreparedProtocol): Promise<void> {
  const [first, second] = await peer.openSeveral(2);
  const meanwhile = async (): Promise<void> => {
    await peer.pause(3);
    const outcome = await second.ask(peer.sample);
    if (outcome.kind === 'timeout' && !prepared.binds('COM-CONCURRENT')) {
      peer.skip('The server serves nobody else while a message is unfinished, which its protocol allows.');
    }
    if (outcome.kind === 'timeout') peer.judge(outcome, [rule('COM-CONCURRENT', ANY_REPLY)]);
    peer.judge(outcome, undefined, 'COM-ISOLATED');
  };
  await first.verify(peer.sample, { as: 'COM-ISOLATED', cuts: beforeTheEnd, meanwhile });
}

/** Each connection has a request of its own under way, so that a reply which reaches the wrong one shows. */
async function keepsRepliesApart(peer: Peer, prepared: PreparedProtocol, requests: readonly unknown[]): Promise<void> {
  const isOnBudget = prepared.manifest.budget?.requests !== undefined;
  const crowd = isOnBudget ? 2 : CROWD;
  const links = prepared.binds('COM-KEEP-OPEN') ? await peer.openSeveral(crowd) : undefined;
  if (peer.concurrency === 1) peer.skip(ONE_CONNECTION);
  const width = links?.length ?? Math.min(crowd, peer.concurrency ?? crowd);
  const most = isOnBudget ? 1 : links ? ROUNDS : FEW_ROUNDS;
  const rounds = Math.min(most, Math.max(2, Math.floor(ROUNDS_MS / peer.latencyMs / width)));
  for (let round = 0; round < rounds; round++) {
    const ask = (_: unknown, at: number): Promise<Outcome> => {
      const request = requests[(round * Math.ceil(requests.length / rounds) + at) % requests.length];
      return links?.[at]?.ask(request) ?? askAndLeave(peer, request);
    };
    const outcomes = await Promise.all(Array.from({ length: width }, ask));
    for (const outcome of outcomes) peer.judge(outcome, undefined, 'COM-ISOLATED');
  }
}

/** Neighbours go out together, and what they wrongly share may be in the code of one operation. */
function byOperation(setup: CaseSetup): unknown[] {
  const requests = variedRequests(setup);
  const ofOperation = (name: string): unknown[] => requests.filter((each) => setup.prepared.operationOf(each) === name);
  return setup.operations.flatMap((name) => ofOperation(name).slice(0, CROWD));
}

/** It waits for no other connection, so a server may serve them in turn. */
async function askAndLeave(peer: Peer, request: unknown): Promise<Outcome> {
  const link = await peer.open();
  const outcome = await link.ask(request);
  await link.leave('fin');
  return outcome;
}

/** Messages on several connections at once. */
export function connectionChecks(prepared: PreparedProtocol): Check[] {
  const options: CheckOptions = { stage: 'stream', exclusive: true };
  const later = { ...options, assumes: ['COM-KEEP-OPEN', 'COM-NO-EXTRA'] };
  const crossing = forAll(
    (setup) => ({ edges: [byOperation(setup)] }),
    (peer, requests) => keepsRepliesApart(peer, prepared, soundOf(peer, requests)),
  );
  const interleaved = check(
    'connections/interleaved',
    ['COM-ISOLATED', 'COM-CONCURRENT'],
    (peer) => keepsTwoApart(peer, prepared),
    { ...later, assumes: ['COM-SPLIT', ...later.assumes] },
  );
  return [
    check('connections/several-at-once', ['COM-CONCURRENT'], (peer) => servesTwo(peer, prepared), options),
    ...(prepared.binds('COM-SPLIT') && !prepared.manifest.oneRequestPerConnection ? [interleaved] : []),
    check('connections/all-busy', ['COM-ISOLATED'], crossing, later),
  ];
}
