import { sameValue } from '../../base/index.js';
import { ANY_REPLY, CLOSED, IGNORED, type Rule, UNREADABLE } from '../../checks/rule.js';
import type { PreparedProtocol } from '../../checks/types.js';
import { type Content, html, joined } from '../../report/page/markup.js';
import { type Pattern, resolvePattern } from '../../spec/pattern/index.js';
import { type Arrow, message } from '../arrows.js';
import { lines, patternCode, requirementLinks } from '../references.js';
import { attempt } from './fitting.js';

const WORDS = new Map<Pattern, string>([
  [IGNORED, 'no reply'],
  [CLOSED, 'a close'],
  [UNREADABLE, 'a frame that cannot be read'],
]);

export function cite(view: PreparedProtocol, requirement: string): Content {
  return view.binds(requirement) && requirementLinks([requirement]);
}

/** What an answer has to meet, a rule a line. */
export function rulesArrow(view: PreparedProtocol, rules: readonly Rule[], request: unknown): Arrow {
  const shown = (pattern: Pattern): Content => {
    const words = WORDS.get(pattern) ?? (sameValue(pattern, ANY_REPLY) && 'any reply');
    return words || patternCode(attempt(() => resolvePattern(pattern, view.scope(request))) ?? pattern);
  };
  const unconditionalFirst = rules.toSorted((a, b) => Number(a.when !== undefined) - Number(b.when !== undefined));
  const demands = unconditionalFirst.map(({ requirement, allow, when }) => {
    const condition =
      when !== undefined && (sameValue(when, ANY_REPLY) ? 'if it replies: ' : html`if it fits ${shown(when)}: `);
    return html`${condition}${joined(allow.map(shown), ' or ')} <span class="cites">${cite(view, requirement)}</span>`;
  });
  return message('server', lines(demands));
}
