import { basename, extname } from 'node:path';
import { count, systemClock, unlessLooping } from '../../base/index.js';
import { transcriptCheck } from '../../checks/common/transcript.js';
import { prepareProtocol } from '../../checks/prepare.js';
import type { Check, PreparedProtocol, Protocol } from '../../checks/types.js';
import { findProtocol } from '../../project/find.js';
import { ResultBuilder, type Score } from '../../result/builder.js';
import type { RunResult } from '../../result/result.js';
import { Secrets } from '../../result/secrets/secrets.js';
import { checkOptions, readOptions } from '../../spec/options.js';
import type { SocketTarget, Target } from '../../transport/target.js';
import { detect } from '../detect/detect.js';
import { explain } from '../explain.js';
import { DEFAULTS, type RunOptions } from '../options.js';
import { reproduceCommand } from '../reproduce.js';
import { chosenChecks } from '../select.js';
import { suiteOf } from '../suite-of.js';
import { toFailure } from './blame/failure.js';
import { createContext } from './create-context.js';
import { Compared } from './oracle/compared.js';
import { Oracle } from './oracle/oracle.js';
import { RunStop } from './run-stop.js';
import { Scheduler } from './scheduler.js';
import type { RunContext } from './state/context.js';
import { oracleOf, targetOf } from './target.js';

/** Judges one server. However the run ends, it resolves to a result: trouble is the verdict `error`. */
export async function runServer(options: RunOptions): Promise<RunResult> {
  const { name, reference, seed = DEFAULTS.seed, strict = false } = options;
  const result = new ResultBuilder({
    protocol: 'unknown',
    target: reference ? 'reference' : String(options.target ?? options.start ?? ''),
    ...(name !== undefined && { name }),
    role: 'server',
    seed,
    strict,
  });
  let target: SocketTarget | undefined;
  let oracle: SocketTarget | undefined;
  try {
    result.secrets = Secrets.of(undefined, { ...options, options: readOptions(options) });
    const named = typeof options.protocol === 'string' ? await findProtocol(options.protocol) : options.protocol;
    if (named) result.identify({ protocol: named.id });
    options.signal?.throwIfAborted();
    // Mistakes in the selection show before a slow server has been started.
    let plan = named && (await unlessLooping(planFor(named, options, result), options.signal));
    target = await targetOf(plan?.options ?? options, named);
    if (!reference) result.identify({ target: target.label });
    options.onProgress?.({ doing: named ? 'connecting' : 'detecting the protocol', done: 0, total: 0, failed: 0 });
    await target.start();
    if (!plan) {
      const detected = await detectOn(target, options);
      result.identify({ protocol: detected.id });
      result.note(`Detected the protocol ${detected.id}. --protocol ${detected.locator} skips the detection.`);
      plan = await unlessLooping(planFor(detected, options, result), options.signal);
    }
    if (plan.checks.some(({ compares }) => compares)) oracle = await oracleOf(plan.options, target);
    const endedEarly = await playPlan(plan, target, oracle, result);
    if (result.hasFailed) {
      await target.refuseIfTls().catch((error: unknown) => {
        // What was found is about the wrong transport, and says nothing of the server.
        result.forgetChecks();
        throw error;
      });
    }
    return result.conclude(`No check could run. ${result.checks[0]?.message ?? ''}`.trim(), endedEarly);
  } catch (error) {
    const verdict = options.signal?.aborted && result.hasFailed ? 'fail' : 'error';
    return result.finish(verdict, explain(error, options, result.target));
  } finally {
    await Promise.all([target?.stop(), oracle?.stop()]);
  }
}

function detectOn(target: SocketTarget, options: RunOptions): Promise<Protocol> {
  return detect(target, options, systemClock).catch(async (error: unknown) => {
    if (!options.signal?.aborted) await target.refuseIfTls();
    throw error;
  });
}

interface Plan {
  readonly prepared: PreparedProtocol;
  readonly checks: readonly Check[];
  /** As they are for this protocol. */
  readonly options: RunOptions;
}

async function planFor(protocol: Protocol, given: RunOptions, result: ResultBuilder): Promise<Plan> {
  const adapted = { ...given, ...(await given.adapt?.(protocol)) };
  const options = { ...adapted, options: readOptions(adapted, protocol.manifest) };
  result.secrets = Secrets.of(protocol, options);
  checkOptions(protocol, options.options);
  result.note(...(protocol.notes ?? []));
  const prepared = await prepareProtocol(protocol, options.options, await suiteOf(protocol, options));
  const { replay } = options;
  if (replay) {
    result.identify({ partial: true });
    const check = transcriptCheck(prepared, basename(replay.path, extname(replay.path)), replay.transcript);
    return { prepared, checks: [check], options };
  }
  const { chosen, all } = await chosenChecks(prepared, options);
  result.selected(chosen.length, all.length);
  return { prepared, checks: chosen, options };
}

/** Puts what was found into the result, however the run ends. Resolves to why it ended early, if it did. */
async function playPlan(
  plan: Plan,
  target: Target,
  oracle: SocketTarget | undefined,
  result: ResultBuilder,
): Promise<string | undefined> {
  const { prepared, checks, options } = plan;
  const { runs, signal, seed = DEFAULTS.seed, timeout: timeoutMs = DEFAULTS.timeoutMs } = options;
  const stop = new RunStop(signal);
  const { startTimeout: startTimeoutMs = DEFAULTS.startTimeoutMs } = options;
  const settings = {
    startTimeoutMs,
    seed,
    runs,
    concurrency: options.concurrency ?? prepared.manifest.budget?.connections,
    timeoutMs,
    provesEdges: options.baseline !== undefined,
    signal: stop.signal,
  };
  const contextOf = (server: Target): RunContext => {
    const context = createContext(prepared, checks, settings, server, systemClock, (error) => stop.abort(error));
    stop.signal.addEventListener('abort', () => context.pool.destroyAll());
    return context;
  };
  const run = contextOf(target);
  const compared = oracle && new Compared(run, new Oracle(contextOf(oracle)));
  try {
    await compared?.oracle.meet(checks, async () => oracle?.start());
    const scheduler = new Scheduler(run, checks, undefined, compared);
    const endedEarly = await unlessLooping(scheduler.play(options.onProgress), signal);
    await Promise.all([run.pool.end(), compared?.oracle.run.pool.end()]);
    stop.signal.throwIfAborted();
    return endedEarly;
  } catch (error) {
    throw stop.signal.aborted ? stop.signal.reason : error;
  } finally {
    stop.end();
    if (target.reached) result.score(prepared, scoresOf(run, options));
    if (run.budget.slowLatencyMs) result.identify({ fewerCases: true });
    if (target.reached && run.coverage.transitions) result.identify({ transitions: run.coverage.transitions });
    if (target.reached && compared) result.identify({ oracle: compared.result });
    result.note(...notesOn(run), ...(compared?.notes ?? []));
  }
}

function scoresOf(run: RunContext, options: RunOptions): Score[] {
  return run.findings.records.map(({ check, status, reason, unjudged, defects, durationMs }) => {
    const [failed, ...moreFailed] = defects.map((defect) => ({
      reproduce: reproduceCommand(options, run.prepared.protocol, defect.finding),
      failure: toFailure(run, defect),
    }));
    return {
      id: check.id,
      requirements: check.requirements,
      status,
      reason: reason ?? (run.health.dead ? 'The server had stopped serving.' : undefined),
      failed,
      moreFailed,
      unjudged,
      exchanges: run.budget.exchangesOf(check),
      durationMs,
    };
  });
}

function notesOn({ budget: { slowLatencyMs }, admission: { turnedAway }, health }: RunContext): string[] {
  return [
    slowLatencyMs &&
      `A reply took about ${Math.round(slowLatencyMs)} ms, so the run made fewer random cases. Every edge case was kept. --runs sets the number.`,
    turnedAway && 'The server turned connections away, as one at its limit may. The kit waited, and tried again.',
    health.restarts && `The server was restarted ${count(health.restarts, 'time')} after it had stopped serving.`,
  ].filter((note) => typeof note === 'string');
}
