// The conversations, as transcripts that can be replayed.

import { groupBy, hexPairs } from '../../base/index.js';
import type { Step } from '../../spec/types.js';
import { distinct } from '../../values/json.js';
import { buildWire } from '../../wire/index.js';
import type { Expectations } from './expectations.js';
import type { Learned } from './learned.js';
import type { Exchange } from './pairing.js';
import { isStateful } from './roles.js';
import { StepMaker } from './steps.js';
import { type Conversation, leavesOf, type Message, shapeOf } from './traffic.js';
import type { Unasked } from './unasked.js';

/** Past these, only what shows an operation for the first time is kept. */
const MOST_EXCHANGES = 200;
const MOST_TRANSCRIPTS = 20;

export interface TranscriptContext {
  readonly learned: Learned;
  readonly expectations: Expectations;
  readonly unasked: Unasked;
  /** The manifest has a handshake, so each transcript opens its connections itself. */
  readonly isBare: boolean;
  requirementOf(exchange: Exchange): string;
  readonly greetingRequirement: string;
}

/** Each connection by itself, unless one may depend on what another has done. */
function groupsOf({ exchanges, operations, keyOf }: Learned): Exchange[][] {
  if (operations.some(({ role }) => isStateful(role))) return [[...exchanges]];
  const runs = [...groupBy(exchanges, ({ conversation }) => conversation).values()];
  const seen = new Set<string>();
  return distinct(runs, (run) => run.map(keyOf).join()).filter((run, at) => {
    const before = seen.size;
    for (const { label, isRefused } of run) seen.add(`${label} ${isRefused}`);
    return at < MOST_TRANSCRIPTS || seen.size > before;
  });
}

function trimmed(group: readonly Exchange[], learned: Learned): Exchange[] {
  const { flows } = learned;
  const formOf = (each: Exchange): string =>
    `${each.label} ${isStateful(learned.roleOf(each)) ? '' : shapeOf(each.reply?.value)}`;
  const firsts = new Set(distinct(group, formOf));
  const kept = new Set<Exchange>();
  const isFaithful = (each: Exchange): boolean =>
    [...flows.takenBy(each).values()].every(({ exchange }) => kept.has(exchange));
  for (const [at, each] of group.entries())
    if ((at < MOST_EXCHANGES || firsts.has(each)) && isFaithful(each)) kept.add(each);
  return [...kept];
}

/** A push that followed every request of the operation, and repeated something of it, is part of the answer. */
function demandedPush(exchange: Exchange, { learned, unasked }: TranscriptContext): string | undefined {
  const { served = [], role } = learned.operationOf(exchange) ?? {};
  const causes = (each: Exchange, pushes: readonly Message[]): boolean =>
    each.unasked.some(
      (push) => pushes.includes(push) && leavesOf(push).some(({ value }) => learned.flows.namesIn(each).has(value)),
    );
  if (exchange.isRefused || role === 'removes' || served.length === 0) return undefined;
  return [...unasked.pushes].find(([, pushes]) => served.every((each) => causes(each, pushes)))?.[0];
}

function openingOf({ learned, unasked, isBare, greetingRequirement }: TranscriptContext): Step[] {
  const { preamble } = buildWire(learned.wire.client).client.framing;
  const header = preamble ? [{ sendHex: hexPairs(preamble), note: 'The stream header.' }] : [];
  const greeting = unasked.greeting ? [{ expect: { $schema: 'greeting.json' }, requirement: greetingRequirement }] : [];
  return isBare ? [...header, ...greeting] : [];
}

/** The steps that send a request, and those that judge what came of it. None where that is not known. */
function stepsOfExchange(
  exchange: Exchange,
  group: readonly Exchange[],
  maker: StepMaker,
  context: TranscriptContext,
): [Step[], Step[]] {
  const { learned, requirementOf } = context;
  const operation = learned.operationOf(exchange);
  const closes = learned.endings.closing.has(exchange) && !operation?.mayClose;
  const send = maker.send(exchange);
  if (!send || !(exchange.reply || closes || operation?.hasReply === false)) return [[], []];
  const position = group.indexOf(exchange);
  const expect = maker.expect(exchange, group.slice(0, position), position < MOST_EXCHANGES);
  const push = demandedPush(exchange, context);
  const checks: Step[] = expect
    ? [{ ...expect, ...(operation?.mayClose && { or: ['close'] }) }]
    : closes || operation?.isDoubtful
      ? []
      : [{ expectSilence: true }];
  if (push) checks.push({ expectPush: { $schema: push } });
  if (closes) checks.push({ expectClose: true });
  return [[send], checks.map((step) => ({ ...step, requirement: requirementOf(exchange) }))];
}

/** A request waits for its reply, and a connection is closed as soon as it is done, so that few are open at once. */
function stepsOf(group: readonly Exchange[], context: TranscriptContext): Step[] {
  const maker = new StepMaker(context.learned, context.expectations, group);
  const runs = groupBy(group, ({ conversation }) => conversation);
  const numbers = new Map<Conversation, number>();
  let end = 0;
  const placed = [...runs.values()].flatMap((run) => {
    // A server that takes one connection at a time lets the next wait, so that begins with its first reply.
    let place = context.learned.isConcurrent ? (run[0].reply?.index ?? 0) : end + 1;
    return run.flatMap((exchange) => {
      const { conversation, request, reply } = exchange;
      const [sending, judging] = stepsOfExchange(exchange, group, maker, context);
      if (exchange === run[0]) sending.unshift(...openingOf(context));
      if (exchange === run.at(-1) && runs.size > 1 && !judging.at(-1)?.expectClose) judging.push({ close: 'fin' });
      const sentAt = Math.max(place, request.index);
      place = Math.max(sentAt, reply?.index ?? 0);
      end = place;
      return [
        { conversation, place: sentAt, steps: sending },
        { conversation, place, steps: judging },
      ];
    });
  });
  return placed
    .sort((left, right) => left.place - right.place)
    .flatMap(({ conversation, steps }) => {
      const on = numbers.get(conversation) ?? numbers.size + 1;
      numbers.set(conversation, on);
      return steps.map((step) => ({ ...(on > 1 && { on }), ...step }));
    });
}

/** By name. */
export function transcriptsOf(context: TranscriptContext): Record<string, { requirements: string[]; steps: Step[] }> {
  const all = groupsOf(context.learned).map((group) => stepsOf(trimmed(group, context.learned), context));
  const telling = all.filter((steps) => steps.some(({ requirement }) => requirement));
  return Object.fromEntries(
    telling.map((steps, at) => {
      const requirements = [...new Set(steps.flatMap(({ requirement }) => requirement ?? []))];
      for (const step of steps) if (step.requirement === requirements[0]) delete step.requirement;
      const title = 'A conversation that was seen';
      return [`conversation-${at + 1}`, { title, requirements, ...(context.isBare && { bare: true }), steps }];
    }),
  );
}
