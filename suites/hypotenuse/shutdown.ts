import { type Check, type CheckOptions, check } from 'tcp-conformance';
import type { Shutdown } from '../../generated/hypotenuse/types.js';

const SHUTDOWN: Shutdown = { operation: 0 };
const MAY_END_THE_SERVER: CheckOptions = { stage: 'leaving', exclusive: true, deathBreaks: 'HYP-SHUTDOWN-OTHERS' };

export const shutdownChecks: Check[] = [
  check(
    'shutdown/closes',
    ['HYP-SHUTDOWN', 'HYP-SHUTDOWN-OTHERS'],
    async (peer) => {
      await peer.verify(SHUTDOWN);
      await peer.pause(5 + peer.latencyMs);
      await peer.expectServing('HYP-SHUTDOWN-OTHERS');
    },
    MAY_END_THE_SERVER,
  ),
  check(
    'shutdown/spares-others',
    ['HYP-SHUTDOWN-OTHERS'],
    async (peer) => {
      const [staying, leaving] = await peer.openSeveral(2);
      await staying.verify(peer.sample);
      await leaving.verify(SHUTDOWN);
      await peer.pause(5 + peer.latencyMs);
      await staying.verify(peer.sample, { as: 'HYP-SHUTDOWN-OTHERS' });
    },
    { ...MAY_END_THE_SERVER, assumes: ['HYP-SHUTDOWN', 'COM-KEEP-OPEN', 'COM-NO-EXTRA'] },
  ),
];
