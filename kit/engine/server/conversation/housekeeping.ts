// What is done to the server's own state before a case, and after it.
import { endsCase } from '../cases/violation.js';
import { openAdmitted } from './admit.js';
import { CaseState } from './case-state.js';
import { reuseIdle } from './open.js';
import { playOwnSteps } from './own-steps.js';
import { CasePeer } from './peer.js';

/** Plays the manifest's `reset`, and leaves its connection for the case to take. */
export async function reset(state: CaseState, peer: CasePeer): Promise<void> {
  const pooled = reuseIdle(state) ?? (await openAdmitted(state, peer));
  await playOwnSteps(state, pooled, 'reset');
  pooled.noteHandshakeDone();
  state.finish(true);
}

/** It is not judged, and what goes wrong in it is for other checks to find. */
export async function cleanUp({ run, check, cleanUps, variables }: CaseState): Promise<void> {
  for (const act of run.settings.signal?.aborted ? [] : cleanUps) {
    const state = new CaseState(run, check);
    for (const [name, value] of variables) state.variables.set(name, value);
    try {
      await state.supervise(`The cleanup of ${check.id}`, (watch) => act(watch(new CasePeer(state))));
    } catch (error) {
      if (!endsCase(error)) throw error;
    } finally {
      state.finish(false);
    }
  }
}
