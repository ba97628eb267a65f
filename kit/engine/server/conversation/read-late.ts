import { count, firstResult, showValue, valueAt } from '../../../base/index.js';
import type { Outcome, Sent } from '../../../session/outcome.js';
import { replyIds } from '../../../spec/messages.js';
import { Skipped, Violation } from '../cases/violation.js';
import type { Channel } from './channel.js';
import { judge } from './judge.js';

/**
 * Plays a client that reads late. There may be a hundred thousand replies, so they stay out of the journal, and one
 * that repeats the last byte for byte is not judged again.
 */
export async function readLate(
  channel: Channel,
  requests: readonly unknown[],
  requirement: string,
  meanwhile: () => Promise<void>,
): Promise<void> {
  const { state, session, pooled } = channel;
  const { prepared } = state.run;
  const ids = prepared.idsOf(requests[0]);
  const sents = await channel.send(requests);
  session.pending.clear();
  const waitMs = Math.min(channel.waitMs, 3 * state.timeoutMs);
  pooled.retire();
  session.connection.stopReading();
  channel.record({ did: 'stall' });
  await meanwhile();

  const byId = new Map(ids && sents.map((sent) => [showValue(valueAt(sent.request, ids.request)), sent]));
  const takeRequest = (outcome: Outcome): Sent | undefined =>
    firstResult(outcome.kind === 'reply' ? replyIds(prepared.manifest, outcome.value).map(showValue) : [], (id) => {
      const sent = byId.get(id);
      byId.delete(id);
      return sent;
    });
  let last: Buffer | undefined;
  for (let right = 0; right < sents.length; right++) {
    const [outcome] = await channel.wait(waitMs);
    if (outcome.kind === 'closed') return;
    if (!ids && outcome.kind === 'reply' && last?.equals(outcome.bytes)) continue;
    const sent = takeRequest(outcome) ?? byId.values().next().value ?? sents[0];
    try {
      judge(state, { ...outcome, sent }, prepared.rules(sent?.request), requirement);
    } catch (error) {
      if (!(error instanceof Violation)) throw error;
      const actual = `after ${right} of ${count(sents.length, 'answer')}: ${error.facts.actual}`;
      throw new Violation({ ...error.facts, actual });
    }
    if (outcome.kind === 'reply') last = outcome.bytes;
  }
  state.log.noteAnswer();
  if (sents.length < requests.length) throw new Skipped('The schema has too few ids to fill a buffer with replies.');
}
