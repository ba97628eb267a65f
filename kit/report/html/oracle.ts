import { visible } from '../../base/index.js';
import type { RunResult } from '../../result/result.js';
import type { ComparedAnswers } from '../../session/trace.js';
import { hasSeveralConnections, operationRows } from '../oracle.js';
import { type Content, html, joined, type Markup } from '../page/markup.js';
import { code, table } from '../page/parts.js';
import { mark } from './status.js';

export function answersTable(answers: readonly ComparedAnswers[]): Markup {
  const from = hasSeveralConnections(answers) ? 0 : 1;
  const rows = answers.map(({ connection, request, oracle, target }) =>
    [String(connection), ...[request, oracle, target].map((text) => code(visible(text)))].slice(from),
  );
  return table(['Connection', 'Request', 'Oracle', 'Target'].slice(from), rows);
}

export function operationsTable({ oracle }: RunResult): Content {
  if (!oracle || oracle.operations.length === 0) return undefined;
  const rows = operationRows(oracle).map(({ status, words, names }) => [
    html`<span aria-hidden="true">${mark(status)}</span> ${words}`,
    String(names.length),
    joined(names.map(code), ' '),
  ]);
  return html`<details class="operations group" open><summary>Operations, compared with the oracle at ${oracle.target}</summary>
    ${table(['Answers', 'Count', 'Operations'], rows)}</details>`;
}
