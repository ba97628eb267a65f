import { playCase } from '../conversation/play-case.js';
import type { RunContext } from '../state/context.js';
import type { CheckTurn, Round, Strategy } from './strategy.js';

/** One case at a time. It suits every check and every server. */
export class Alone implements Strategy {
  constructor(readonly run: RunContext) {}

  async play({ queue, options }: CheckTurn): Promise<Round | undefined> {
    const testCase = queue.next();
    return testCase && { attempt: await playCase(this.run, queue.check, testCase, options) };
  }
}
