import { type Cause, causesOf } from '../../result/causes.js';
import { isBroken, type Judged, judgeRequirements } from '../../result/requirements.js';
import type { Report, RunResult } from '../../result/result.js';
import { protocolLabel, runsByProtocol } from '../labels.js';
import { anchor } from '../page/markup.js';

// With more targets of one protocol, each gets a row of the matrix, and their passes are not listed again.
const MOST_ROOMY = 6;

/** A run with its place in the report. */
export interface RunView {
  readonly run: RunResult;
  readonly index: number;
  readonly judged: readonly Judged[];
  readonly causes: readonly Cause[];
  readonly isAlone: boolean;
  /** One of so many that it leaves passes to the matrix and shortens conversations, to keep the file small. */
  readonly crowded: boolean;
}

export function viewsOf(report: Report): RunView[] {
  const protocols = runsByProtocol(report);
  return report.runs.map((run, index) => ({
    run,
    index,
    judged: [...judgeRequirements(run).values()],
    causes: causesOf(run),
    isAlone: report.runs.length === 1,
    crowded: (protocols.get(protocolLabel(run))?.length ?? 0) > MOST_ROOMY,
  }));
}

export const brokenBy = ({ judged }: RunView): string[] =>
  judged.filter(({ status }) => isBroken(status)).map(({ requirement }) => requirement.id);

export const runAnchor = ({ index }: RunView): string => `run-${index + 1}`;

export const requirementAnchor = (view: RunView, id: string): string => `${runAnchor(view)}-${anchor(id)}`;

export const causeAnchor = (view: RunView, cause: Cause): string =>
  `${runAnchor(view)}_cause-${view.causes.indexOf(cause) + 1}`;

/** Where the first cause that breaks the requirement is shown. */
export function failureAnchor(view: RunView, id: string): string {
  const cause = view.causes.find(({ requirements }) => requirements.includes(id));
  return cause ? causeAnchor(view, cause) : runAnchor(view);
}
