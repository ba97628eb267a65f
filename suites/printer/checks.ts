import { type CaseSetup, type Check, CLOSED, check, forAll, type Peer } from 'tcp-conformance';
import type { Job } from '../../generated/printer/types.js';

const HEADER_BYTES = 13;
const FAILURE = { $schema: 'failure.json' };

const job = (document: string): Job => ({ documentType: 0, twoSided: false, quality: 0, document });
const EVERY_BYTE = String.fromCharCode(...Array.from({ length: 256 }, (_, byte) => byte));

const bytesOf = ({ prepared }: CaseSetup, document: string): Buffer =>
  prepared.bytesOf(job(document)) ?? Buffer.alloc(0);

/** A job's bytes, and how many of them to hold back: the last, and then the whole document. */
function incomplete(setup: CaseSetup): { edges: [Buffer, number][] } {
  return {
    edges: [
      [bytesOf(setup, 'Hello'), 1],
      [bytesOf(setup, 'Hello'), 5],
      [bytesOf(setup, 'x'.repeat(32 * 1024)), 1],
    ],
  };
}

/** Silence proves nothing, but a server that does not wait for the document answers at once. */
async function expectNoSuccess(peer: Peer, waitMs: number): Promise<boolean> {
  const outcome = await peer.receive({ waitMs });
  if (outcome.kind === 'reply') peer.expect(outcome, { success: false });
  return outcome.kind === 'timeout';
}

function withLength(setup: CaseSetup, length: number): Buffer {
  const header = Buffer.from(bytesOf(setup, ''));
  header.writeInt32BE(length, HEADER_BYTES - 4);
  return header;
}

export const checks: Check[] = [
  check(
    'jobs/succeed',
    ['PRN-SUCCEED', 'PRN-REPLY'],
    forAll({ edges: ['Hello', EVERY_BYTE] }, (peer, document) => peer.verify(job(document))),
  ),
  check(
    'jobs/not-early',
    ['PRN-NOT-EARLY'],
    forAll(incomplete, async (peer, [bytes, held]) => {
      await peer.write(bytes.subarray(0, -held));
      if (!(await expectNoSuccess(peer, 20 + 2 * peer.latencyMs))) return;
      await peer.write(bytes.subarray(-held), 1);
      await peer.receive();
    }),
  ),
  check(
    'jobs/cut-short',
    ['PRN-CUT-SHORT'],
    forAll(incomplete, async (peer, [bytes, held]) => {
      await peer.write(bytes.subarray(0, -held));
      await peer.leave('half');
      await expectNoSuccess(peer, 300 + 3 * peer.latencyMs);
    }),
    { stage: 'leaving', assumes: ['PRN-NOT-EARLY'] },
  ),
  check(
    'jobs/negative-length',
    ['PRN-NEGATIVE'],
    forAll(
      (setup) => ({ edges: [-1, -(2 ** 31)].map((length) => withLength(setup, length)) }),
      async (peer, bytes) => {
        await peer.write(bytes, 1);
        const outcome = await peer.receive();
        // A reset can cut a reply off on its way, but a plain close cannot.
        const isCutOff = outcome.kind === 'closed' && !outcome.reset && outcome.unfinished.length > 0;
        peer.expect(outcome, FAILURE, ...(isCutOff ? [] : [CLOSED]));
        await peer.leave('fin');
      },
    ),
    { stage: 'hostile' },
  ),
];
