import { groupBy, visible, visibleLines } from '../base/index.js';
import type { CheckResult, Report, RunResult } from '../result/result.js';
import { isFailing } from '../result/verdict.js';
import { findingText, type RunFault, runFaults } from './finding.js';
import { protocolLabel, runLabel } from './labels.js';
import { checksWith } from './summary.js';
import { clip } from './text.js';

interface Annotation {
  readonly level: 'error' | 'warning';
  readonly title: string;
  readonly message: string;
}

// GitHub shows ten of each level for a step and drops the rest without a word.
const MOST_SHOWN = 10;
const LONGEST_FACT = 600;

function annotationsOf(run: RunResult): Annotation[] {
  const title = (id: string): string => `${id} (${protocolLabel(run)} at ${runLabel(run)})`;
  const ofFault = ({ id, message }: RunFault): Annotation => ({
    level: 'error',
    title: title(id),
    message: clip(message, 4 * LONGEST_FACT),
  });
  const ofCheck = (check: CheckResult): Annotation => ({
    level: isFailing(check, run.strict) ? 'error' : 'warning',
    title: title(check.id),
    message: findingText(check, run, LONGEST_FACT),
  });
  return [...runFaults(run).map(ofFault), ...checksWith(run, 'fail', 'warn').map(ofCheck)];
}

function command({ level, title, message }: Annotation): string {
  const property = visible(clip(title, 200)).replace(/[%:,]/g, encodeURIComponent);
  return `::${level} title=${property}::${visibleLines(message).join('\n').replace(/[%\n]/g, encodeURIComponent)}\n`;
}

/** The workflow commands that make GitHub Actions show each failure and warning on the run's page. */
export function renderAnnotations({ runs }: Report): string {
  const levels = groupBy(runs.flatMap(annotationsOf), ({ level }) => level);
  return [...levels]
    .flatMap(([level, all]) => {
      if (all.length <= MOST_SHOWN) return all;
      const shown = all.slice(0, MOST_SHOWN - 1);
      return [...shown, { level, title: 'conformance', message: `${all.length - shown.length} more: see the log.` }];
    })
    .map(command)
    .join('');
}
