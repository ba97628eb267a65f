import { count } from '../../base/index.js';
import type { Cause } from '../../result/causes.js';
import type { CheckResult, Failure } from '../../result/result.js';
import type { TraceEvent } from '../../session/trace.js';
import { describeEvent, eventSize, type Fact, factsOf, PROSE, unjudgedText } from '../finding.js';
import { STATUS_WORDS } from '../labels.js';
import { type Content, html, type Markup } from '../page/markup.js';
import { hexDump, type SequenceStep, sequence } from '../page/parts.js';
import { clip, formatDuration } from '../text.js';
import { answersTable } from './oracle.js';
import { timeline } from './timeline.js';

const LONGEST_FACT = 20_000;
const LONGEST_MESSAGE = 1000;

function step(event: TraceEvent, severalConnections: boolean): SequenceStep {
  const caption = `${severalConnections ? `connection ${event.connection} · ` : ''}${formatDuration(event.atMs)}`;
  const text = clip(describeEvent(event), LONGEST_MESSAGE);
  if (event.kind !== 'data') return { kind: 'signal', from: event.from, body: `${text} · ${caption}` };
  const size = eventSize(event);
  const body = event.hex
    ? html`<details class="bytes"><summary><code>${text}</code><span>hex</span></summary><pre>${hexDump(event.hex, size)}</pre></details>`
    : html`<code>${text}</code>`;
  return { kind: 'message', from: event.from, body, caption: `${caption} · ${count(size, 'byte')}` };
}

function conversation(events: readonly TraceEvent[], mostEvents: number): Content {
  if (events.length === 0) return undefined;
  const shown = events.slice(-mostEvents);
  const severalConnections = new Set(events.map((event) => event.connection)).size > 1;
  const extent = `${shown.length < events.length ? 'the last ' : ''}${count(shown.length, 'event')}`;
  return html`<details class="conversation"${shown.length <= 4 && html` open`}><summary>Conversation, ${extent}</summary>
    ${sequence(shown.map((event) => step(event, severalConnections)))}</details>`;
}

function factValue({ label, lines }: Fact, { answers, history }: Partial<Failure> = {}): Content {
  if (label === 'answers' && answers) return answersTable(answers);
  if (label === 'history' && history) return timeline(history);
  const text = lines.join('\n');
  return PROSE.includes(label) ? text : html`<pre><code>${text}</code></pre>`;
}

/** One line: the status, the id, and what it cost or why it did not pass. */
export function checkLine(check: CheckResult, remark?: Content): Markup {
  const effort = `${count(check.exchanges, 'exchange')}, ${formatDuration(check.durationMs)}`;
  const ran = check.status !== 'skip' && check.status !== 'not-run';
  return html`<div class="check ${check.status}"><b>${STATUS_WORDS[check.status]}</b> <code>${check.id}</code>
    <small>${remark ?? (ran ? effort : check.message)}${ran && unjudgedText(check).map((text) => `. ${text}`)}</small></div>`;
}

/** The facts of a cause, its command and its conversation. */
export function findingDetails(cause: Cause, mostEvents: number): Markup {
  const [check] = cause.findings;
  const facts = factsOf(check, LONGEST_FACT, cause).map(
    (fact) => html`<div class="${fact.label}"><dt>${fact.label}</dt><dd>${factValue(fact, check.failure)}</dd></div>`,
  );
  const reproduce =
    check.reproduce !== undefined &&
    html`<div class="reproduce"><dt>reproduce</dt><dd><pre>${check.reproduce}</pre><button type="button" class="copy">Copy</button></dd></div>`;
  return html`<dl class="facts">${facts}${reproduce}</dl>${conversation(check.failure?.conversation ?? [], mostEvents)}`;
}
