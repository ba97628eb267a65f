import { check } from '../check.js';
import type { Check, PreparedProtocol } from '../types.js';
import { beforeTheEnd } from './stream.js';

/** Messages on several connections at once. */
export function connectionChecks(prepared: PreparedProtocol): Check[] {
  const stage = 'stream';
  return [
    check(
      'connections/several-at-once',
      ['COM-CONCURRENT'],
      async (peer) => {
        if ((await peer.connections(2)) === 2) return;
        const ask = { sendHex: prepared.bytesOf(peer.sample)?.toString('hex') };
        peer.fail({
          input: 'a request on a second connection, while the first stays open',
          expected: 'an answer',
          actual: 'none while the first was open',
          steps: [ask, { expect: { $any: true } }, { on: 2, ...ask }, { on: 2, expect: { $any: true } }],
        });
      },
      { stage, exclusive: true },
    ),
    check(
      'connections/interleaved',
      ['COM-SPLIT'],
      async (peer) => {
        const [first, second] = await peer.openSeveral(2);
        const as = 'COM-SPLIT';
        const meanwhile = async (): Promise<void> => {
          await peer.pause(3);
          await second.verify(peer.sample, { as });
        };
        await first.verify(peer.sample, { as, cuts: beforeTheEnd, meanwhile });
      },
      { stage, exclusive: true, assumes: ['COM-SPLIT', 'COM-KEEP-OPEN', 'COM-NO-EXTRA'] },
    ),
  ].filter(({ id }) => id !== 'connections/interleaved' || !prepared.manifest.oneRequestPerConnection);
}
