import { basename, extname } from 'node:path';
import { count } from '../../base/show.js';
import { checksOf } from '../../checks/all.js';
import type { Check } from '../../checks/check.js';
import { basicChecks } from '../../checks/common/basics.js';
import { transcriptCheck } from '../../checks/common/transcript.js';
import { Material } from '../../checks/prepare.js';
import { checkOptions, findProtocol } from '../../project/find.js';
import type { RunResult } from '../../result/result.js';
import { isFailing, verdictOf } from '../../result/verdict.js';
import type { Protocol } from '../../spec/types.js';
import type { Target } from '../../transport/target.js';
import { explain } from '../explain.js';
import { DEFAULTS, type RunOptions } from '../options.js';
import { reproduceCommand } from '../reproduce.js';
import { selectChecks } from '../select.js';
import { Schedule } from './scheduler.js';
import { Scoreboard } from './scoreboard.js';
import { Exam } from './state/context.js';
import { type Subject, subjectOf } from './target.js';

/** Judges one server. However the run ends, it resolves to a result: trouble is the verdict `error`. */
export async function run(options: RunOptions): Promise<RunResult> {
  const began = performance.now();
  const { name, seed = DEFAULTS.seed, strict = false } = options;
  const result: RunResult = {
    protocol: 'unknown',
    target: options.reference ? 'reference' : String(options.target ?? options.start ?? ''),
    ...(name !== undefined && { name }),
    role: 'server',
    seed,
    strict,
    verdict: 'error',
    durationMs: 0,
    checks: [],
    requirements: [],
    notes: [],
  };
  let subject: Subject | undefined;
  try {
    let protocol = typeof options.protocol === 'string' ? await findProtocol(options.protocol) : options.protocol;
    result.protocol = protocol?.id ?? result.protocol;
    options.signal?.throwIfAborted();
    if (protocol) options = { ...options, ...(await options.adapt?.(protocol)) };
    // Mistakes in the selection show before a slow server has been started.
    let plan = protocol && (await planFor(protocol, options));
    subject = await subjectOf(options, protocol);
    if (!options.reference) result.target = subject.target.label;
    options.onProgress?.({ doing: protocol ? 'connecting' : 'detecting the protocol', done: 0, total: 0, failed: 0 });
    await subject.target.start();
    if (!plan) {
      protocol = await (await import('../detect/detect.js')).detect(subject.target, options);
      result.protocol = protocol.id;
      result.notes.push(`Detected the protocol ${protocol.id}. --protocol ${protocol.locator} skips the detection.`);
      options = { ...options, ...(await options.adapt?.(protocol)) };
      plan = await planFor(protocol, options);
    }
    await examine(plan, subject.target, options, result);
  } catch (error) {
    result.message = explain(error, options, result.target);
    const isInterrupted = options.signal?.aborted === true;
    result.verdict = isInterrupted && result.checks.some((check) => isFailing(check, strict)) ? 'fail' : 'error';
  } finally {
    await subject?.release();
  }
  result.durationMs = Math.round(performance.now() - began);
  return result;
}

interface Plan {
  readonly material: Material;
  readonly checks: readonly Check[];
}

async function planFor(protocol: Protocol, options: RunOptions): Promise<Plan> {
  checkOptions(protocol, options.options ?? {});
  const material = await Material.of(protocol, options.options);
  if (!options.replay) return { material, checks: await selectChecks(checksOf(material), options) };
  const { path, transcript } = options.replay;
  return { material, checks: [transcriptCheck(material, basename(path, extname(path)), transcript)] };
}

async function examine(
  { material, checks }: Plan,
  target: Target,
  options: RunOptions,
  result: RunResult,
): Promise<void> {
  const { protocol } = material;
  const { runs, concurrency, signal, timeout = DEFAULTS.timeoutMs } = options;
  const exam = new Exam(material, target, { seed: result.seed, runs, concurrency, signal, timeoutMs: timeout });
  const scores = new Scoreboard(exam, checks, (finding) => reproduceCommand(options, protocol, finding));
  const contact = basicChecks(material)[0] as Check;
  const cited = { ...contact, requirements: contact.requirements.filter((id) => protocol.requirements.has(id)) };
  const interrupt = (): void => exam.lines.destroyAll();
  signal?.addEventListener('abort', interrupt);
  let endedEarly: string | undefined = 'The run ended first.';
  try {
    endedEarly = await new Schedule(exam, checks, scores, options.onProgress).run(cited);
  } finally {
    signal?.removeEventListener('abort', interrupt);
    await exam.lines.end();
    if (target.reached)
      result.checks = scores.results(exam.dead ? 'The server had stopped serving.' : 'The run ended first.');
    const ids = new Set(result.checks.flatMap(({ requirements }) => requirements));
    result.requirements = [...protocol.requirements.values()].filter(({ id }) => ids.has(id));
    result.notes.push(...notesOn(exam));
  }
  result.verdict = verdictOf(result);
  if (result.verdict === 'error') result.message = `No check could run. ${result.checks[0]?.message ?? ''}`.trim();
  else if (result.checks.some(({ status }) => status === 'not-run') && endedEarly) result.message = endedEarly;
}

function notesOn({ slowLatencyMs, restarts, shortTimeoutMs }: Exam): string[] {
  return [
    ...(slowLatencyMs === undefined
      ? []
      : [
          `A reply took about ${Math.round(slowLatencyMs)} ms, so the run made fewer random cases. Every edge case was kept. --runs sets the number.`,
        ]),
    ...(shortTimeoutMs === undefined
      ? []
      : [`The server had failed and often kept the run waiting, so later replies got ${shortTimeoutMs} ms each.`]),
    ...(restarts > 0 ? [`The server was restarted ${count(restarts, 'time')} after it had stopped serving.`] : []),
  ];
}
