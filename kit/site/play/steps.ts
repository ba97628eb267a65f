// One step of a transcript, as arrows with their bytes.
import { count, isObject, reveal, showValue, withBigInts } from '../../base/index.js';
import { type Content, html } from '../../report/page/markup.js';
import { clip } from '../../report/text.js';
import { fromHex, rawBytesOf } from '../../spec/messages.js';
import { describePattern, fillMessage, type Pattern, type Scope } from '../../spec/pattern/index.js';
import { placedSteps } from '../../spec/steps.js';
import type { Step } from '../../spec/types.js';
import { Payload } from '../../wire/index.js';
import type { Side } from '../../wire/types.js';
import { type Arrow, aside, type Carried, CLOSES, message, signal } from '../arrows.js';
import { inlineJson } from '../highlight.js';
import { patternCode, stateLinks } from '../references.js';
import type { DryConnection } from './connection.js';
import { attempt, receiveFitting } from './fitting.js';

const LONGEST = 600;

/** Where a step is played. Without one, it gets no bytes. */
export interface Place {
  readonly connection: DryConnection;
  readonly variables: Map<string, unknown>;
}

export function payloadArrow(text: string, ...remarks: Content[]): Arrow {
  const shown = clip(reveal(text), LONGEST);
  return message('client', shown ? html`<code>${shown}</code>` : 'nothing', 'a payload, as it stands', ...remarks);
}

export function rawBytes(from: Side, hex: string, ...remarks: Content[]): Arrow {
  const pairs = hex.replace(/\s/g, '').match(/\{[^}]*\}|../g) ?? [];
  return message(from, html`<code>${clip(pairs.join(' '), LONGEST)}</code>`, 'raw bytes', ...remarks);
}

/** A `$like` is shown as its operation, and the members that differ from its usual request. */
function requestCode(template: unknown): Content {
  if (!isObject(template) || typeof template.$like !== 'string') return patternCode(template);
  const { $like, ...own } = withBigInts(template);
  return html`<b>${String($like)}</b>${Object.keys(own).length > 0 && html` with ${patternCode(own)}`}`;
}

/** Where the arrow shows less than the whole message, the bytes say which message they are. */
function asExample(carried: Carried | undefined, shown: unknown): Carried | undefined {
  if (!carried || describePattern(shown) === showValue(carried.value)) return carried;
  return { ...carried, note: html`for example ${inlineJson(showValue(carried.value))}` };
}

function carrying(arrow: Arrow, place: Place | undefined, carry: (place: Place, scope: Scope) => Carried | undefined) {
  const carried = place && attempt(() => carry(place, place.connection.view.scope(undefined, place.variables)));
  return { ...arrow, carried };
}

function sent(template: unknown, place: Place | undefined, remark?: string): Arrow {
  return carrying(message('client', requestCode(template), remark), place, ({ connection }, scope) => {
    const carried = connection.send(fillMessage(template, scope));
    return asExample(carried, template);
  });
}

function received(pattern: Pattern, place: Place | undefined, remark?: string, isPush = false): Arrow {
  return carrying(message('server', patternCode(pattern), remark), place, ({ connection, variables }) =>
    asExample(receiveFitting(connection, pattern, variables, isPush), pattern),
  );
}

function written(arrow: Arrow, step: Step, place: Place | undefined): Arrow {
  return carrying(arrow, place, ({ connection }, scope) => {
    const bytes = rawBytesOf(step, scope, connection.view.wire);
    if (bytes) connection.write(bytes);
    return bytes && { bytes };
  });
}

function messagesOf(step: Step, place: Place | undefined): Arrow[] | undefined {
  const { sendText, expectHex } = step;
  if (step.send !== undefined) return [sent(step.send, place)];
  if (step.sendAll) return step.sendAll.map((each) => sent(each, place, 'in one write'));
  if (step.sendRaw !== undefined)
    return [written(message('client', patternCode(step.sendRaw), 'text, with no framing'), step, place)];
  if (sendText !== undefined)
    return [carrying(payloadArrow(sendText), place, ({ connection }) => connection.send(new Payload(sendText)))];
  if (step.sendHex !== undefined) return [written(rawBytes('client', step.sendHex), step, place)];
  if (step.expect !== undefined) return [received(step.expect, place)];
  if (step.expectAnyOrder) return step.expectAnyOrder.map((each) => received(each, place, 'in any order'));
  if (step.expectPush !== undefined) return [received(step.expectPush, place, 'a push', true)];
  if (step.expectOnePush !== undefined) return [received(step.expectOnePush, place, 'one push, and no second', true)];
  if (expectHex === undefined) return undefined;
  place?.connection.answered();
  return [carrying(rawBytes('server', expectHex), place, (_, scope) => ({ bytes: fromHex(expectHex, scope) }))];
}

const actionsIn = (steps: readonly Step[]): number => placedSteps(steps, '').filter(([step]) => !step.steps).length;

/** What a step says that is about no one connection. */
export function overallRemark(step: Step): string | undefined {
  if (step.steps)
    return step.times ? `${count(step.times, 'time')}, the next ${count(actionsIn(step.steps), 'step')}` : undefined;
  if (step.crash) return 'the server is killed, and started again';
  if (step.expectServing) return 'the server still answers on a new connection';
  return step.pause === undefined ? undefined : `a pause of ${step.pause} ms`;
}

function bareArrowsOf(step: Step, place: Place | undefined): Arrow[] {
  const messages = messagesOf(step, place);
  if (messages) return messages;
  if (step.expectNoPush !== undefined) return [aside(html`no push that fits ${patternCode(step.expectNoPush)}`)];
  if (step.reach !== undefined) return [aside(html`a new connection is brought to ${stateLinks([step.reach])}`)];
  if (step.startTls) return [signal('client', 'starts TLS')];
  if (step.expectClose) return [signal('server', 'closes')];
  if (step.close) return [signal('client', CLOSES[step.close])];
  if (step.expectSilence) {
    place?.connection.pending.splice(0);
    return [aside('no reply, and the connection still works')];
  }
  const overall = overallRemark(step);
  return overall ? [aside(overall)] : [];
}

export function arrowsOf(step: Step, place?: Place): Arrow[] {
  const conditions = [
    step.or && `or ${step.or.join(' or ')}`,
    step.skipOn !== undefined && html`skipped on ${patternCode(step.skipOn)}`,
    step.waitMs && `a wait of ${step.waitMs} ms`,
    step.requirement,
  ];
  return bareArrowsOf(step, place).map((arrow) => {
    const remarks = [step.if !== undefined && `if ${step.if}`, ...(arrow.remarks ?? []), ...conditions];
    return step.steps ? arrow : { ...arrow, remarks };
  });
}
