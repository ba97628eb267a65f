import type { CheckResult } from './result.js';

export const cannotBeJudged = (broken: string, what = 'It'): string =>
  `${what} cannot be judged while ${broken} is broken.`;

/** Whether the broken requirement is what kept the check from judging all that it cites. */
export const isBlockedBy = ({ unjudged }: CheckResult, broken: string): boolean =>
  unjudged?.endsWith(cannotBeJudged(broken, '')) ?? false;
