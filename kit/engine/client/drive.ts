import type { Behaviour, ClientCheck } from '../../checks/client/check.js';
import { formatAddress } from '../../transport/address.js';
import { DEFAULTS } from '../options.js';
import { describeUnexited, troubleWith } from './compare/plain-run.js';
import { judgeBehaviour } from './compare/trial.js';
import type { Bench } from './context.js';
import { Manner } from './delay-budget.js';
import { type LaunchSetup, launch, type Outcome, type RunningClient } from './launch.js';
import { Host } from './mock-server.js';

/** Runs the client against a plain server, and then under each behaviour. Resolves to why there is no verdict, if so. */
export async function drive(bench: Bench, start: () => RunningClient): Promise<string | undefined> {
  const { material, checks, listener, scores, options } = bench;
  const { signal, timeout: timeoutMs = DEFAULTS.timeoutMs, startTimeout = DEFAULTS.startTimeoutMs } = options;
  const setup: LaunchSetup = { start, listener, timeoutMs, startTimeoutMs: startTimeout, signal };
  const trials = scores.checks.flatMap((check) => (check.behaviour ? [[check, check.behaviour] as const] : []));
  const run: Runner = async (manner, check, base) => {
    const began = performance.now();
    const outcome = await launch(setup, new Host(material, checks, manner), base);
    scores.charge(outcome.host, performance.now() - began, check);
    return outcome;
  };
  const tell = (doing: string, done: number): void =>
    options.onProgress?.({ doing, done, total: trials.length + 1, failed: scores.failed.length });

  tell('a plain server', 0);
  const plain = await run(new Manner(undefined));
  const trouble = troubleWith(plain, formatAddress(listener.address), options);
  if (plain.host.tally.firstByteAt === undefined) return trouble;
  scores.takeWatched(plain.host, plain.output);
  if (trouble) {
    scores.skipTheRest('The client did not get through a run against a plain server.');
    return trouble;
  }
  if (plain.ending !== 'exited') scores.notes.add(describeUnexited(plain));
  for (const [at, [check, behaviour]] of trials.entries()) {
    tell(check.id, at + 1);
    const unmet = scores.failed.find(({ requirement }) => check.assumes?.includes(requirement));
    if (unmet)
      scores.settle(check, { status: 'skip', reason: `It cannot be judged while ${unmet.requirement} is broken.` });
    else if (scores.statusOf(check) !== 'fail') await tryBehaviour(bench, run, plain, check, behaviour);
  }
  return undefined;
}

type Runner = (manner: Manner, check?: ClientCheck, base?: Outcome) => Promise<Outcome>;

async function tryBehaviour(
  { scores }: Bench,
  run: Runner,
  usual: Outcome,
  check: ClientCheck,
  behaviour: Behaviour,
): Promise<void> {
  // A client rightly ends differently after another answer, so that answer needs a plain run of its own.
  const needsOwnBase = behaviour.instead !== undefined && behaviour.delivery !== undefined;
  const plain = needsOwnBase ? await run(new Manner(behaviour, 'control'), check) : usual;
  const runs: Outcome[] = [];
  const judgement = await judgeBehaviour({
    check,
    behaviour,
    plain,
    async run(mode) {
      const outcome = await run(new Manner(behaviour, mode), check, plain);
      runs.push(outcome);
      return outcome;
    },
  });
  scores.settle(check, judgement);
  // What a client sends once it has lost its way is no second defect.
  if (judgement.status !== 'fail') for (const { host, output } of runs) scores.takeWatched(host, output, check);
}
