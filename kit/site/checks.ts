import { count } from '../base/index.js';
import type { CheckDescription } from '../checks/all.js';
import { type Content, html, joined, type Markup } from '../report/page/markup.js';
import { table } from '../report/page/parts.js';
import type { Requirement } from '../spec/types.js';
import { idOf, type Outline } from './outline.js';
import { requirementLinks } from './references.js';

const MOST_UNFOLDED = 3;

// A server's check and a client's may share an id.
const checkId = ({ id, role }: CheckDescription): string => idOf('check', role === 'client' ? `client:${id}` : id);

/** Links from a requirement to the checks that cite it. */
export function checkedBy({ id }: Requirement, checks: readonly CheckDescription[]): Content {
  const citing = checks.filter(({ requirements }) => requirements.includes(id));
  if (citing.length === 0) return undefined;
  const link = (check: CheckDescription): Markup => html`<a href="#${checkId(check)}"><code>${check.id}</code></a>`;
  const links = joined(citing.map(link), ', ');
  if (citing.length <= MOST_UNFOLDED) return html`<footer>Checked by ${links}</footer>`;
  return html`<footer><details><summary>Checked by ${count(citing.length, 'check')}</summary>${links}</details></footer>`;
}

export function checksSection(protocol: string, checks: readonly CheckDescription[], outline: Outline): Markup {
  const heading = outline.section('Checks');
  const rows = checks.map((check) => {
    outline.entries.push({ kind: 'check', id: checkId(check), title: check.id, text: check.requirements.join(' ') });
    const name = html`<code id="${checkId(check)}">${check.id}</code>${check.role === 'client' && html` <small>of a client</small>`}`;
    return [name, requirementLinks(check.requirements)];
  });
  return html`${heading}<p>Run them with <code>npx conformance --protocol ${protocol} --target HOST:PORT</code>. To pick
    some, add <code>--only</code> and the id of a check or a requirement.</p>${table(['Check', 'Requirements'], rows)}`;
}
