import { COMMON } from '../../../spec/requirements.js';
import type { BatchFailure } from '../cases/attempt.js';
import type { RunContext } from '../state/context.js';

const BLAME = {
  pipelined: { requirement: COMMON.joined, how: 'among many requests in one write' },
  parallel: { requirement: COMMON.isolated, how: 'while other connections were busy' },
} as const;

/** What failed in a batch has passed alone: the run slows down, and a wrong reply is kept as evidence. */
export function blameBatch({ capabilities, findings, prepared }: RunContext, { attempt, way }: BatchFailure): void {
  if (way === 'pipelined') capabilities.foundPipelining(false);
  else capabilities.foundTooParallel();
  const facts = attempt.check.exclusive ? undefined : attempt.violation?.facts;
  const isWrongReply = facts?.outcome?.kind === 'reply' || facts?.outcome?.kind === 'garbled';
  if (!facts || !isWrongReply || !attempt.log.beganOnWorkingConnection || !prepared.isMust(facts.requirement)) return;
  const { requirement, how } = BLAME[way];
  if (!prepared.binds(requirement)) return;
  const note = `This was seen ${how}. Alone, the same request was answered correctly.`;
  findings.reserve({ attempt, facts: { ...facts, requirement }, note, unrepeated: true });
}
