// What a check can demand of pushes.
import { rule } from '../../../checks/rule.js';
import type { Outcome, Reply } from '../../../session/outcome.js';
import { describePattern, matches, type Pattern, resolvePattern } from '../../../spec/pattern/index.js';
import { COMMON } from '../../../spec/requirements.js';
import type { Channel } from './channel.js';
import { complain, proveSilence } from './follow-up.js';
import { judge } from './judge.js';

/** The first push that fits, of those set aside or yet to come, or else what ended the wait. */
export async function nextPush(channel: Channel, pattern: Pattern, waitMs = channel.waitMs): Promise<Outcome> {
  const isPush = (push: unknown): boolean => matches(pattern, push, channel.state.scope());
  return channel.session.pushes.take(isPush) ?? (await channel.wait(waitMs, { isPush }))[0];
}

/** For a saved transcript, which will not have this case's variables. */
export const asSaved = ({ state }: Channel, pattern: Pattern): Pattern =>
  /"\$(capture|regex)"/.test(JSON.stringify(pattern) ?? '') ? pattern : resolvePattern(pattern, state.scope());

export async function expectPush(
  channel: Channel,
  pattern: Pattern,
  requirement: string,
  waitMs?: number,
): Promise<void> {
  const longer = waitMs !== undefined &&
    waitMs > channel.state.timeoutMs && { waitMs: Math.ceil(waitMs - channel.state.timeoutMs) };
  channel.record({ did: 'step', step: { expectPush: asSaved(channel, pattern), ...longer } });
  const outcome = await nextPush(channel, pattern, waitMs);
  judge(channel.state, outcome, [rule(requirement, pattern)]);
}

/** A push that another connection has caused may be routed later than a reply, so a follow-up request is no proof. */
export async function expectNoPush(
  channel: Channel,
  pattern: Pattern,
  requirement: string,
  waitMs: number | undefined,
  what = 'no',
): Promise<void> {
  const { state, session } = channel;
  const saved = asSaved(channel, pattern);
  const isForbidden = (push: unknown): boolean => matches(pattern, push, state.scope());
  const object = (push: Reply): void =>
    complain(state, requirement, `${what} push like ${describePattern(saved)}`, push);
  channel.record({ did: 'step', step: { expectNoPush: saved, ...(waitMs && { waitMs: Math.ceil(waitMs) }) } });
  const outcome = await nextPush(channel, pattern, waitMs ?? state.run.timing.quietMs);
  if (outcome.kind === 'reply' && isForbidden(outcome.value)) return object(outcome);
  if (outcome.kind === 'closed') return complain(state, requirement, 'the connection stays open', outcome);
  if (outcome.kind !== 'timeout') return complain(state, COMMON.noExtra, 'nothing but pushes', outcome);
  // On a busy machine the wait may have been too short, and a deaf server sends nothing either.
  if (!session.expectsReply)
    await proveSilence(channel, { extra: COMMON.noExtra, deaf: COMMON.keepOpen, closed: requirement }, 0);
  const late = session.pushes.take(isForbidden);
  if (late) object(late);
}
