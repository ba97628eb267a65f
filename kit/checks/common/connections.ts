import { check } from '../check.js';
import type { Peer } from '../peer.js';
import type { Check, CheckOptions, PreparedProtocol } from '../types.js';
import { beforeTheEnd } from './stream.js';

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

async function keepsTwoApart(peer: Peer): Promise<void> {
  const [first, second] = await peer.openSeveral(2);
  const as = 'COM-SPLIT';
  const meanwhile = async (): Promise<void> => {
    await peer.pause(3);
    await second.verify(peer.sample, { as });
  };
  await first.verify(peer.sample, { as, cuts: beforeTheEnd, meanwhile });
}

/** Messages on several connections at once. */
export function connectionChecks(prepared: PreparedProtocol): Check[] {
  const options: CheckOptions = { stage: 'stream', exclusive: true };
  const several = check(
    'connections/several-at-once',
    ['COM-CONCURRENT'],
    (peer) => servesTwo(peer, prepared),
    options,
  );
  if (prepared.manifest.oneRequestPerConnection) return [several];
  const assumes = ['COM-SPLIT', 'COM-KEEP-OPEN', 'COM-NO-EXTRA'];
  return [several, check('connections/interleaved', ['COM-SPLIT'], keepsTwoApart, { ...options, assumes })];
}
