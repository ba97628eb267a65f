import type { FaultRule, FaultSpecs, OperationSpec, OptionSpec } from '../../generated/kit/manifest.js';
import { type Content, html, joined, type Markup } from '../report/page/markup.js';
import { code, table } from '../report/page/parts.js';
import { hasIds, hasReply, idsOfOperation } from '../spec/messages.js';
import type { Manifest } from '../spec/types.js';
import { Tags } from '../wire/layout/tags.js';
import type { Markdown } from './markdown.js';
import { allowedAnswers, lines, messageLink, patternCode, requirementLinks, stateLinks } from './references.js';
import type { SpecContext } from './spec-text.js';

const FAULTS: Readonly<Record<keyof FaultSpecs, string>> = {
  malformed: 'A malformed payload',
  notAnObject: 'Not an object',
  unknownOperation: 'An unknown operation',
  missingMember: 'A missing member',
  wrongType: 'A member of the wrong type',
  invalidValue: 'An invalid value',
  wrongLength: 'A length or a count that lies',
  truncated: 'A message that ends early',
  wrongConstant: 'A wrong constant',
  reservedBit: 'A changed reserved bit',
  illFormedText: 'Ill-formed text',
  badChecksum: 'A bad checksum',
};

const codes = (names: readonly string[]): Content => joined(names.map(code), ' or ');

/** `true` stands for any value. That of a secret is not shown. */
export function describeSetting({ options }: Manifest, key: string, value: string | true): string {
  return `${key}=${value === true || options?.[key]?.secret ? '…' : value}`;
}

export function describeOrder(manifest: Manifest): string {
  if (manifest.oneRequestPerConnection) return 'one per connection';
  if (!hasIds(manifest)) return 'in order';
  const lacksIds = ([name, operation]: [string, OperationSpec]): boolean =>
    hasReply(operation) && !idsOfOperation(manifest, name);
  return Object.entries(manifest.operations).some(lacksIds) ? 'by id, or else in order' : 'by id, in any order';
}

function idsOf({ ids }: OperationSpec): Content {
  if (!ids) return ids === false && html`<small>no id</small>`;
  const places = [...new Set([ids.request, ids.reply].flat())];
  const where =
    places.length === 1 ? codes(places) : html`${code(ids.request)}, and in the reply at ${codes([ids.reply].flat())}`;
  return html`<small>id at ${where}${ids.range && `, in ${ids.range}`}</small>`;
}

function optionRow([name, option]: [string, OptionSpec], markdown: Markdown): Content[] {
  const { description, secret, env } = option;
  const fallback = option.default === undefined ? 'none' : secret ? 'not shown' : code(option.default);
  const remarks = [secret && 'It is secret.', env && html`The variable ${code(env)} gives it too.`].filter(Boolean);
  return [
    code(name),
    lines([markdown.inline(description), remarks.length > 0 && html`<small>${joined(remarks, ' ')}</small>`]),
    fallback,
  ];
}

function replyOf({ reply, expect, closes, startsTls }: OperationSpec): Content {
  return lines([
    reply === undefined ? !closes && 'none' : messageLink(reply),
    expect !== undefined && patternCode(expect),
    closes && 'the server closes',
    startsTls && 'a TLS handshake follows',
  ]);
}

function otherMessages(manifest: Manifest): Content {
  const {
    greeting,
    pushes = [],
    interim,
    error,
    farewell,
    ids,
    busy,
    notReady,
    notOffered,
    everyReply = [],
  } = manifest;
  const facts = [
    greeting && html`The server speaks first, with ${messageLink(greeting.schema)}.`,
    ids && html`A request holds its id at ${codes([ids.request])}, and its reply at ${codes([ids.reply].flat())}.`,
    error && html`The server refuses a request with ${messageLink(error)}.`,
    notOffered && html`With ${messageLink(notOffered)} it says that it does not offer an operation.`,
    notReady && html`With ${messageLink(notReady)} it says that it is still starting.`,
    busy && html`With ${messageLink(busy)} it puts a request off.`,
    ...everyReply.map(
      ({ when, expect, requirement }) =>
        html`By ${requirementLinks([requirement])}every reply ${when !== undefined && html`like ${patternCode(when)} `}fits ${patternCode(expect)}.`,
    ),
    ...Object.entries(manifest.unassigned ?? {}).map(
      ([member, tags]) => html`No operation has ${String(Tags.of(tags))} at ${code(member)}.`,
    ),
    interim && html`A reply that fits ${messageLink(interim)} is not the last one to its request.`,
    pushes.length > 0 &&
      html`The server may send ${joined(pushes.map(messageLink), ' or ')} at any time${manifest.states && ', unless a state has pushes of its own'}.`,
    farewell && html`Before it closes, the server may send ${messageLink(farewell)}.`,
  ].filter(Boolean);
  return facts.length > 0 && html`<p>${joined(facts, ' ')}</p>`;
}

function faultRow(fault: string, rule: FaultRule): Content[] {
  const { when = {}, requirement } = rule;
  const conditions = [
    when.operation && html`in ${codes(when.operation)}`,
    when.state && html`in the state ${stateLinks(when.state)}`,
    when.member && html`at ${codes(when.member)}`,
    when.sent && html`sent as ${when.sent.join(' or ')}`,
    when.if && html`if ${code(when.if)}`,
  ].filter(Boolean);
  return [
    lines([fault, conditions.length > 0 && html`<small>${joined(conditions, ', ')}</small>`]),
    rule.send === false ? html`<span class="soft">The suite sends none.</span>` : allowedAnswers(rule, html`<br>`),
    requirementLinks([requirement]),
  ];
}

function refusalRows([name, { refusals = [], requirement }]: [string, OperationSpec]): Content[][] {
  return refusals.map((refusal) => [
    lines([name, html`<small>if ${code(refusal.if)}</small>`]),
    lines([...(refusal.replies?.map(patternCode) ?? ['an error']), refusal.mayServe && 'its usual reply']),
    requirementLinks([refusal.requirement ?? requirement]),
  ]);
}

/** What the manifest says: the operations, the answers to bad input, and the options. */
export function operationsSection(manifest: Manifest, { outline, markdown }: SpecContext): Markup {
  const operations = Object.entries(manifest.operations).map(([name, operation]) => [
    lines([
      html`<b>${name}</b>`,
      operation.description && html`<small>${markdown.inline(operation.description)}</small>`,
      ...Object.entries(operation.onlyWith ?? {}).map(
        ([key, value]) => html`<small>sent only with ${code(describeSetting(manifest, key, value))}</small>`,
      ),
    ]),
    lines([messageLink(operation.request), idsOf(operation)]),
    replyOf(operation),
    requirementLinks([operation.requirement]),
  ]);
  const faults = Object.entries(FAULTS).flatMap(([key, fault]) =>
    (manifest.faults?.[key as keyof FaultSpecs] ?? []).map((rule) => faultRow(fault, rule)),
  );
  const refusals = Object.entries(manifest.operations).flatMap(refusalRows);
  const options = Object.entries(manifest.options ?? {}).map((entry) => optionRow(entry, markdown));
  return html`${outline.section('Operations at a glance')}
    ${table(['Operation', 'Request', 'Reply', 'Requirement'], operations)}${otherMessages(manifest)}
    ${refusals.length > 0 && [html`<p>A valid request is refused by the first of its rows that holds.</p>`, table(['Request', 'Allowed answers', 'Requirement'], refusals)]}
    ${faults.length > 0 && [html`<p>For bad input, the first row that fits says what is allowed.</p>`, table(['Input', 'Allowed answers', 'Requirement'], faults)]}
    ${options.length > 0 && [html`<p>The suite takes these settings as <code>--option KEY=VALUE</code>.</p>`, table(['Option', 'Meaning', 'Default'], options)]}`;
}
