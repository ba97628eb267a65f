import { isAfter } from '../../../checks/check.js';
import type { Stage } from '../../../checks/types.js';
import type { CaseQueue } from '../cases/case-queue.js';
import type { RunContext } from '../state/context.js';
import type { CheckTurn, Round, Strategy } from './strategy.js';

/** The stage whose checks show whether a server pipelines. */
const SHOWN_IN: Stage = 'stream';

/** Whether a queue's random cases are held back, because they may be pipelined later. Its edges are not. */
export function isPostponed({ capabilities }: RunContext, { check, cases }: CaseQueue, stage: Stage): boolean {
  const couldPipeline = check.property.request !== undefined && capabilities.mayPipeline;
  return couldPipeline && cases.edges.length > 0 && !isAfter(stage, SHOWN_IN);
}

/** Puts a check off once its edges have been played. */
export class Postponed implements Strategy {
  constructor(readonly run: RunContext) {}

  async play({ queue, stage }: CheckTurn): Promise<Round | undefined> {
    return queue.finished && isPostponed(this.run, queue, stage) ? { deferral: { after: SHOWN_IN } } : undefined;
  }
}
