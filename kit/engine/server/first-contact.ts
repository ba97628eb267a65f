import { bound } from '../../checks/all.js';
import { check as makeCheck } from '../../checks/check.js';
import { firstContactCheck } from '../../checks/common/basics.js';
import type { Peer } from '../../checks/peer.js';
import { ANY_REPLY, rule } from '../../checks/rule.js';
import type { Check, PreparedProtocol } from '../../checks/types.js';
import type { Outcome } from '../../session/outcome.js';
import { COMMON } from '../../spec/requirements.js';
import type { Attempt, Finding } from './cases/attempt.js';
import { NO_INPUT } from './cases/case-queue.js';
import { playCase } from './conversation/play-case.js';
import { TIMEOUTS_AFTER_START } from './conversation/serving.js';
import type { RunContext } from './state/context.js';

/** The most requests that may come to nothing before the kit gives up on a server. */
const MISSES = 3;
/** A close may be a limit on connections. Under `--start` it may be a proxy that reads before it finds no server. */
const CLOSES_MS = 1200;
const CLOSES_AFTER_START_MS = 10_000;

/**
 * Finds a request that the server answers, if possible correctly, and makes it the run's probe.
 * Returns a finding when there is none: nothing else can be judged then.
 */
export async function firstContact(run: RunContext): Promise<Finding | undefined> {
  const { prepared, target, capabilities, clock } = run;
  const operations = prepared.repeatable;
  let missesLeft = target.restartable ? TIMEOUTS_AFTER_START : MISSES;
  let isAnswered = false;
  let failed: Attempt | undefined;
  let readyBy: number | undefined;
  for (let turn = 0; missesLeft > 0 && !(isAnswered && turn >= operations.length); turn++) {
    const operation = operations[turn % operations.length] ?? '';
    let reply: Outcome | undefined;
    const attempt = await playOwn(run, async (peer) => {
      reply = await expectAnyReply(prepared, peer, operation);
    });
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
    if (facts.down) break;
    readyBy ??= clock.now() + (target.restartable ? CLOSES_AFTER_START_MS : CLOSES_MS);
    if (facts.outcome?.kind !== 'closed' || clock.now() >= readyBy) missesLeft--;
    if (!silent) await run.sleep(100);
  }
  if (isAnswered || !failed?.violation) return undefined;
  const { ending, output } = await target.processState();
  return { attempt: failed, facts: failed.violation.facts, output, note: ending && `Its process ${ending}.` };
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

/** Asks the server for each feature of the suite that the checks need. */
export async function askForFeatures(run: RunContext, checks: readonly Check[]): Promise<void> {
  const needed = new Set([...run.prepared.repeatable, ...checks.flatMap(({ needs = [] }) => needs)]);
  for (const [name, whyMissing] of Object.entries(run.prepared.suite.features ?? {})) {
    if (!needed.has(name)) continue;
    // If asking goes wrong, the feature counts as there, and its own checks tell what is wrong with it.
    const ask = async (peer: Peer): Promise<void> => {
      const reason = await whyMissing(peer);
      if (reason !== undefined) run.capabilities.foundLacking(name, reason);
    };
    const attempt = await playOwn(run, ask, `The suite's feature "${name}"`);
    if (attempt.log.journal.length > 0) run.health.played([attempt]);
    if (attempt.violation?.facts.down) return;
  }
}

/** A conversation of the engine's own, which counts as part of the first check. */
function playOwn(run: RunContext, body: (peer: Peer) => Promise<void>, who?: string): Promise<Attempt> {
  const { id, requirements, stage } = bound(run.prepared, firstContactCheck);
  return playCase(run, makeCheck(id, requirements, body, { stage }), NO_INPUT, { who });
}
