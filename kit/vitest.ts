import { beforeAll, describe, type TestContext, test } from 'vitest';
import { runSuite, type SuiteOptions } from './app/api.js';
import { visibleLines } from './base/index.js';
import { prepareProtocol } from './checks/prepare.js';
import type { Protocol } from './checks/types.js';
import { chosenChecks } from './engine/select.js';
import { findProtocol } from './project/find.js';
import { findingText, runFaults, unjudgedText } from './report/finding.js';
import type { RunResult } from './result/result.js';
import { isFailing } from './result/verdict.js';
import { readOptions } from './spec/options.js';

type Address = NonNullable<SuiteOptions['target']>;

export interface ConformanceOptions extends Omit<SuiteOptions, 'protocol' | 'target' | 'signal'> {
  /** An id or a project folder. The tests are named before any server runs, so it cannot be detected. */
  readonly protocol: string | Protocol;
  /** An address, or a function that gives one after your own `beforeAll` hooks have started the server. */
  readonly target?: Address | (() => Address | Promise<Address>) | undefined;
  /** Gets the whole result, for instance to write a report with `renderReport`. */
  readonly onResult?: ((result: RunResult) => unknown) | undefined;
}

/** No limit: every wait of a run has a deadline of its own. */
const HOOK_TIMEOUT = 0;

/**
 * Declares a test for each check of a protocol, and a last one for the verdict. The suite runs once, before them.
 *
 * @example
 * describeConformance({ protocol: './my-protocol', start: 'node server.js {port}' });
 */
export function describeConformance(options: ConformanceOptions): void {
  const { protocol: named, target, onResult, name } = options;
  describe(name ?? `conformance to ${typeof named === 'string' ? named : named.id}`, async () => {
    const protocol = typeof named === 'string' ? await findProtocol(named) : named;
    const { chosen: checks } = await chosenChecks(
      await prepareProtocol(protocol, readOptions(options, protocol.manifest)),
      {
        ...options,
        target: undefined,
      },
    );
    let run: RunResult;

    beforeAll(async () => {
      run = await runSuite({ ...options, protocol, target: typeof target === 'function' ? await target() : target });
      await onResult?.(run);
      if (run.verdict === 'error') throw plainError('NoVerdict', run.message ?? 'The run gave no verdict.');
    }, HOOK_TIMEOUT);

    for (const { id } of checks) test(id, (context) => tell(run, id, context));

    test('verdict', () => {
      // The engine may blame a check that was not selected, such as the first request of all.
      const unlisted = run.checks.filter(
        (check) => isFailing(check, run.strict) && !checks.some(({ id }) => id === check.id),
      );
      const faults = [
        ...runFaults(run).map(({ message }) => message),
        ...unlisted.map((each) => findingText(each, run)),
      ];
      if (faults.length > 0) throw plainError('ConformanceError', faults.join('\n'));
    });
  });
}

async function tell(run: RunResult, id: string, context: TestContext): Promise<void> {
  const check = run.checks.find((each) => each.id === id);
  if (!check || check.status === 'not-run') throw plainError('NotRun', run.message ?? 'The run ended first.');
  if (isFailing(check, run.strict)) throw plainError('ConformanceError', findingText(check, run));
  if (check.status === 'warn') await context.annotate?.(findingText(check, run), 'warning');
  if (check.status === 'pass') for (const text of unjudgedText(check)) await context.annotate?.(text, 'notice');
  if (check.status === 'known') context.skip(`known failure${check.reason ? `: ${check.reason}` : ''}`);
  if (check.status === 'skip') context.skip(visibleLines(check.message ?? '').join(' '));
}

/** Without a stack, which would only point into the kit. */
function plainError(name: string, text: string): Error {
  const message = visibleLines(text).join('\n');
  return Object.assign(new Error(message), { name, stack: `${name}: ${message}` });
}
