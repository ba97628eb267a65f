import { bound } from '../../checks/all.js';
import { check as makeCheck } from '../../checks/check.js';
import { firstContactCheck } from '../../checks/common/basics.js';
import type { Peer } from '../../checks/peer.js';
import { ANY_REPLY, rule } from '../../checks/rule.js';
import type { PreparedProtocol } from '../../checks/types.js';
import type { Outcome } from '../../session/outcome.js';
import { COMMON } from '../../spec/requirements.js';
import type { Attempt, Finding } from './cases/attempt.js';
import { NO_INPUT } from './cases/case-queue.js';
import { playCase } from './conversation/play-case.js';
import { TIMEOUTS_AFTER_START } from './conversation/serving.js';
import { type Contact, pastLimit, unpromptedClose } from './past-limit.js';
import type { RunContext } from './state/context.js';

/** The most requests that may come to nothing before the kit gives up on a server. */
const MISSES = 3;
/**
 * Finds a request that the server answers, if possible correctly, and makes it the run's probe.
 * Returns a finding when there is none: nothing else can be judged then.
 */
export async function firstContact(run: RunContext): Promise<Finding | undefined> {
  const { prepared, target, capabilities } = run;
  const operations = prepared.repeatable.filter((name) => capabilities.offers(name));
  let missesLeft = target.restartable ? TIMEOUTS_AFTER_START : MISSES;
  let isAnswered = false;
  let failed: Attempt | undefined;
  for (let turn = 0; missesLeft > 0 && !(isAnswered && turn >= operations.length); turn++) {
    const operation = operations[turn % operations.length] ?? '';
    const ask = (isWary: boolean): Promise<Contact> => contact(run, operation, isWary);
    const { attempt, reply, isDropped } = turn === 0 ? await pastLimit(run, ask) : await ask(false);
    const facts = attempt.violation?.facts;
    if (!facts || !prepared.isMust(facts.requirement)) {
      run.health.played([attempt]);
      isAnswered = true;
      if (run.probe.learn(operation, reply) === 'right') break;
      run.pool.leaveIdle();
      continue;
    }
    const silent = facts.outcome?.kind === 'timeout';
    if (silent && capabilities.greets && facts.requirement === prepared.manifest.greeting?.requirement) {
      capabilities.foundNoGreeting();
      continue;
    }
    failed ??= attempt;
    if (facts.down || isDropped) break;
    missesLeft--;
    if (!silent) await run.sleep(100);
  }
  if (isAnswered || !failed?.violation) return undefined;
  const { ending, output } = await target.processState();
  return { attempt: failed, facts: failed.violation.facts, output, note: ending && `Its process ${ending}.` };
}

async function contact(run: RunContext, operation: string, isWary: boolean): Promise<Contact> {
  let reply: Outcome | undefined;
  let isDropped = false;
  const attempt = await playOwn(run, async (peer) => {
    const close = isWary ? await unpromptedClose(peer) : undefined;
    isDropped = close !== undefined;
    if (close) peer.judge(close, [rule(COMMON.answer, ANY_REPLY)]);
    reply = await expectAnyReply(run.prepared, peer, operation);
  });
  // Where a greeting is due, the close comes while the connection opens.
  const { outcome } = attempt.violation?.facts ?? {};
  return { attempt, reply, isDropped: isDropped || (isWary && outcome?.kind === 'closed' && !attempt.log.hasActed) };
}

async function expectAnyReply(prepared: PreparedProtocol, peer: Peer, operation: string): Promise<Outcome> {
  const { declared, manifest } = prepared;
  const outcome = await peer.ask(prepared.sample(operation));
  // A server that sends pushes is there, and it is this request that it fails.
  const isThere = outcome.kind === 'timeout' && outcome.lastPush !== undefined;
  const isFarewell = outcome.kind === 'reply' && prepared.fits(manifest.farewell, outcome.value);
  const answer = isFarewell ? { $not: { $schema: manifest.farewell } } : ANY_REPLY;
  peer.judge(outcome, [rule(isThere ? declared.requirementOf(operation) : COMMON.answer, answer)]);
  return outcome;
}

/** A conversation of the engine's own, which counts as part of the first check. */
export function playOwn(run: RunContext, body: (peer: Peer) => Promise<void>, who?: string): Promise<Attempt> {
  const { id, requirements, stage } = bound(run.prepared, firstContactCheck);
  return playCase(run, makeCheck(id, requirements, body, { stage }), NO_INPUT, { who });
}
