import type { ClientCheck } from '../../checks/client/check.js';
import { formatAddress } from '../../transport/address.js';
import { cannotBeJudged } from '../explain.js';
import { DEFAULTS } from '../options.js';
import { describeUnexited, troubleWith } from './compare/plain-run.js';
import { judgeBehaviour, type Trial } from './compare/trial.js';
import type { ClientContext } from './context.js';
import type { Scenario } from './delay-budget.js';
import { type ClientRun, type LaunchSetup, launch, type RunningClient } from './launch.js';
import { MockServer } from './mock-server.js';
import type { Scoreboard } from './scoreboard.js';

/** Runs the client against a plain server, and then under each behaviour. Resolves to why there is no verdict, if so. */
export async function drive(context: ClientContext, start: () => RunningClient): Promise<string | undefined> {
  const { prepared, checks, listener, scores, options } = context;
  const { signal, timeout: timeoutMs = DEFAULTS.timeoutMs, startTimeout = DEFAULTS.startTimeoutMs } = options;
  const setup: LaunchSetup = { start, listener, timeoutMs, startTimeoutMs: startTimeout, signal };
  const trials = scores.checks.flatMap((check) => (check.behaviour ? [[check, check.behaviour] as const] : []));
  const run: Runner = async (scenario, check, base) => {
    const began = performance.now();
    const outcome = await launch(setup, new MockServer(prepared, checks, scenario), base);
    scores.charge(outcome.server, performance.now() - began, check);
    return outcome;
  };
  const tell = (doing: string, done: number): void =>
    options.onProgress?.({ doing, done, total: trials.length + 1, failed: scores.failed.length });

  tell('a plain server', 0);
  const plain = await run({ mode: 'awkward' });
  const trouble = troubleWith(plain, formatAddress(listener.address), options);
  if (plain.server.activity.firstByteAt === undefined) return trouble;
  scores.takeWatched(plain.server, plain.output);
  if (trouble) {
    scores.skipTheRest('The client did not get through a run against a plain server.');
    return trouble;
  }
  if (plain.ending !== 'exited') scores.notes.add(describeUnexited(plain));
  for (const [at, [check, behaviour]] of trials.entries()) {
    tell(check.id, at + 1);
    const unmet = scores.failed.find(({ requirement }) => check.assumes?.includes(requirement));
    if (unmet) scores.settle(check, { status: 'skip', reason: cannotBeJudged(unmet.requirement) });
    else if (scores.statusOf(check) !== 'fail') await tryBehaviour(scores, run, { check, behaviour, plain });
  }
  return undefined;
}

type Runner = (scenario: Scenario, check?: ClientCheck, base?: ClientRun) => Promise<ClientRun>;

async function tryBehaviour(scores: Scoreboard, run: Runner, trial: Omit<Trial, 'run'>): Promise<void> {
  const { check, behaviour } = trial;
  // A client rightly ends differently after another answer, so that answer needs a plain run of its own.
  const needsOwnBase = behaviour.instead !== undefined && behaviour.delivery !== undefined;
  const plain = needsOwnBase ? await run({ behaviour, mode: 'control' }, check) : trial.plain;
  const runs: ClientRun[] = [];
  const runOnce: Trial['run'] = async (mode) => {
    const outcome = await run({ behaviour, mode }, check, plain);
    runs.push(outcome);
    return outcome;
  };
  const judgement = await judgeBehaviour({ check, behaviour, plain, run: runOnce });
  scores.settle(check, judgement);
  // What a client sends once it has lost its way is no second defect.
  if (judgement.status !== 'fail') for (const { server, output } of runs) scores.takeWatched(server, output, check);
}
