import { groupBy, visible, visibleLines } from '../base/index.js';
import type { Cause } from '../result/causes.js';
import type { Report, RunResult } from '../result/result.js';
import { isFailing } from '../result/verdict.js';
import { causesToFix, factLines, headingOf, type RunFault, runFaults } from './finding.js';
import { protocolLabel, runLabel } from './labels.js';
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
  const ofCause = (cause: Cause): Annotation => {
    const [check] = cause.findings;
    return {
      level: isFailing(check, run.strict) ? 'error' : 'warning',
      title: title(check.id),
      message: [headingOf(check, run), ...factLines(check, LONGEST_FACT, cause)].join('\n'),
    };
  };
  return [...runFaults(run).map(ofFault), ...causesToFix(run).map(ofCause)];
}

function command({ level, title, message }: Annotation): string {
  const property = visible(clip(title, 200)).replace(/[%:,]/g, encodeURIComponent);
  return `::${level} title=${property}::${visibleLines(message).join('\n').replace(/[%\n]/g, encodeURIComponent)}\n`;
}

/** The workflow commands that make GitHub Actions show each cause on the run's page. */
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
