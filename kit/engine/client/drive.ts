import { UsageError } from '../../base/index.js';
import type { ClientCheck } from '../../checks/client/check.js';
import { cannotBeJudged } from '../../result/unjudged.js';
import { formatAddress } from '../../transport/address.js';
import { DEFAULTS } from '../options.js';
import { locate } from './compare/operations.js';
import { describeAbsence, describeUnexited, troubleWith } from './compare/plain-run.js';
import { judgeBehaviour, type Trial } from './compare/trial.js';
import type { ClientContext } from './context.js';
import type { Scenario } from './delay-budget.js';
import { type ClientRun, type Comparison, type LaunchSetup, launch, type RunningClient } from './launch.js';
import { MockServer } from './mock-server.js';
import type { Scoreboard } from './scoreboard.js';

/** How often in a row a client may exit without connecting, once it has shown that it can. */
const MOST_ABSENCES = 3;

/** Runs the client against a plain server, and then under each behaviour. Resolves to why there is no verdict, if so. */
export async function drive(context: ClientContext, start: () => RunningClient): Promise<string | undefined> {
  const { listener, scores, options } = context;
  const { signal, timeout: timeoutMs = DEFAULTS.timeoutMs, startTimeout = DEFAULTS.startTimeoutMs } = options;
  const setup: LaunchSetup = { start, listener, timeoutMs, startTimeoutMs: startTimeout, signal };
  const trials = scores.checks.flatMap((check) => (check.behaviour ? [[check, check.behaviour] as const] : []));
  const runOnce = async (server: MockServer, check?: ClientCheck, comparison?: Comparison): Promise<ClientRun> => {
    const began = performance.now();
    try {
      return await launch(setup, server, comparison);
    } finally {
      scores.charge(server, performance.now() - began, check);
    }
  };
  // A run in which the client does not even connect says nothing about the behaviour, for it or against it.
  const run: Runner = async (scenario, check, comparison) => {
    for (let absences = 1; ; absences++) {
      const outcome = await runOnce(new MockServer(context, scenario), check, comparison);
      if (outcome.server.activity.connections > 0) return outcome;
      if (absences === MOST_ABSENCES || outcome.ending !== 'exited')
        throw new UsageError(describeAbsence(outcome, check.id));
    }
  };
  const tell = (doing: string, done: number): void =>
    options.onProgress?.({ doing, done, total: trials.length + 1, failed: scores.failed.length });

  tell('a plain server', 0);
  const server = new MockServer(context, { mode: 'awkward' });
  const plain = await runOnce(server).catch((error: unknown) => {
    server.sightings.missed('The run ended first.');
    if (server.activity.firstByteAt !== undefined) scores.takeWatched(server);
    throw error;
  });
  const trouble = troubleWith(plain, formatAddress(listener.address), options);
  if (server.activity.firstByteAt === undefined) return trouble;
  scores.takeWatched(server, plain.output);
  if (trouble) {
    const reason = 'The client did not get through a run against a plain server.';
    for (const check of scores.checks) scores.leaveUnjudged(check, reason);
    scores.skipTheRest(reason);
    return trouble;
  }
  if (plain.ending !== 'exited') scores.notes.add(describeUnexited(plain));
  for (const [at, [check, behaviour]] of trials.entries()) {
    tell(check.id, at + 1);
    const unmet = scores.failed.find(({ requirement }) => check.assumes?.includes(requirement));
    if (unmet) scores.settle(check, { status: 'skip', reason: cannotBeJudged(unmet.requirement), hindered: true });
    else await tryBehaviour(scores, run, { check, behaviour, plain });
  }
  return undefined;
}

type Runner = (scenario: Scenario, check: ClientCheck, comparison?: Comparison) => Promise<ClientRun>;

async function tryBehaviour(scores: Scoreboard, run: Runner, given: Omit<Trial, 'run' | 'onBreach'>): Promise<void> {
  const { check, behaviour } = given;
  // A client rightly ends differently after another answer, so that answer needs a plain run of its own.
  const needsOwnBase = behaviour.instead !== undefined && behaviour.delivery !== undefined;
  const plain = needsOwnBase ? await run({ behaviour, mode: 'control' }, check) : given.plain;
  const runs: ClientRun[] = [];
  const trial: Trial = {
    check,
    behaviour,
    plain,
    onBreach: (failure) => scores.fail(check, failure),
    async run(mode, { patient, operation } = {}) {
      const outcome = await run({ behaviour, mode, operation }, check, { plain, patient });
      runs.push(outcome);
      return outcome;
    },
  };
  const judgement = await judgeBehaviour(trial);
  if (judgement.status !== 'fail') {
    scores.settle(check, judgement);
    // What a client sends once it has lost its way is no second defect.
    if (scores.statusOf(check) !== 'fail')
      for (const { server, output } of runs) scores.takeWatched(server, output, check);
    return;
  }
  const { failure, unjudged } = await locate(trial, judgement.failure).catch((error: unknown) => {
    scores.fail(check, judgement.failure);
    scores.leaveUnjudged(check, 'The run ended first.');
    throw error;
  });
  scores.fail(check, failure);
  scores.leaveUnjudged(check, unjudged);
}
