import { count } from '../base/index.js';
import { type CheckDescription, checksOf, describeChecks } from '../checks/all.js';
import { clientChecksOf } from '../checks/client/all.js';
import { type Content, html, joined, type Markup } from '../report/page/markup.js';
import { sentence } from '../report/page/parts.js';
import type { Requirement } from '../spec/types.js';
import { clientCheckDetails, type DetailedCheck, serverCheckDetails } from './check-details.js';
import { openingLink } from './conversations.js';
import { idOf, type Outline } from './outline.js';
import { attempt } from './play/fitting.js';
import type { DryProtocol } from './play/opening.js';
import { requirementLinks } from './references.js';

const MOST_UNFOLDED = 3;
const NOT_DRAWN = html`<p>It cannot be drawn without the value of a secret option.</p>`;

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

/** Every check of the protocol, with what it sends and expects. */
export async function detailChecks(dry: DryProtocol): Promise<DetailedCheck[]> {
  const checks = attempt(() => checksOf(dry.prepared, true));
  // A schema may refuse the stand-in for a secret. Any other fault is thrown again here.
  if (!checks) return (await describeChecks(dry.prepared.protocol)).map((check) => ({ ...check, details: NOT_DRAWN }));
  const opening = openingLink(dry, 'its opening');
  const detailed: DetailedCheck[] = [];
  for (const check of checks) {
    const { id, requirements } = check;
    detailed.push({ id, requirements, role: 'server', details: await serverCheckDetails(dry, check, opening) });
  }
  for (const check of clientChecksOf(dry.prepared)) {
    const { id, requirement } = check;
    detailed.push({ id, requirements: [requirement], role: 'client', details: clientCheckDetails(check) });
  }
  return detailed;
}

export function checksSection(dry: DryProtocol, checks: readonly DetailedCheck[], outline: Outline): Markup {
  const heading = outline.section('Checks');
  const { id, requirements } = dry.prepared.protocol;
  const items = checks.map((check) => {
    outline.entries.push({ kind: 'check', id: checkId(check), title: check.id, text: check.requirements.join(' ') });
    const [main = '', ...others] = check.requirements;
    return html`<details class="check" id="${checkId(check)}"><summary><code>${check.id}</code>
      ${check.role === 'client' && html`<small>of a client</small>`}<small class="cited">${check.requirements.join(' ')}</small></summary>
      <p>${requirementLinks([main])}${sentence(requirements.get(main)?.text ?? '')}
      ${others.length > 0 && html`<span class="soft">It also tests</span> ${requirementLinks(others)}`}</p>${check.details}</details>`;
  });
  const opening = openingLink(dry, 'opens each connection');
  return html`${heading}<p>Run them with <code>npx conformance --protocol ${id} --target HOST:PORT</code>. To pick
    some, add <code>--only</code> and the id of a check or a requirement.</p>
    <p>Open a check to see what it sends and expects, with the usual options, of a server that answers within 1 ms. An
    answer has to meet each of its lines. A run
    does more than is drawn: it ${opening && html`${opening}, `}picks its own ids and unique names, and proves silence, or
    that a server still listens after bad input, by one more valid request.</p><div class="card checks">${items}</div>`;
}
