import { check, forAll } from '../check.js';
import type { Peer } from '../peer.js';
import type { Check, CheckOptions, PreparedProtocol } from '../types.js';

async function answersBeforeClosing(peer: Peer): Promise<void> {
  await peer.send(peer.sample, { as: 'COM-HALF-CLOSE' });
  await peer.leave('half');
  peer.judge(await peer.receive());
}

async function closesItsEnd(peer: Peer): Promise<void> {
  await peer.verify(peer.sample);
  await peer.leave('half');
  await peer.expectClose();
}

/** A client that closes its sending half, and reads on. */
export function closingChecks({ manifest }: PreparedProtocol): Check[] {
  const options: CheckOptions = { stage: 'leaving', exclusive: true, overlaps: true, assumes: ['COM-NO-EXTRA'] };
  // Whether the server sees the close before it has answered is a race.
  const tries = forAll({ edges: manifest.budget ? [1] : [1, 2, 3] }, answersBeforeClosing);
  return [
    check('closing/request-then-half-close', ['COM-HALF-CLOSE'], tries, options),
    check('closing/closes-its-end', ['COM-CLOSE'], closesItsEnd, options),
  ];
}
