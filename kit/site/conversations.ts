import type { TranscriptStep } from '../../generated/kit/transcript.js';
import { count, isObject, reveal, withBigInts } from '../base/index.js';
import { type Content, html, type Markup } from '../report/page/markup.js';
import { type SequenceStep, sequence } from '../report/page/parts.js';
import { clip } from '../report/text.js';
import { connectionOf } from '../spec/messages.js';
import { describePattern } from '../spec/pattern/index.js';
import { placedSteps } from '../spec/steps.js';
import type { Manifest, ProtocolSpec } from '../spec/types.js';
import type { Side } from '../wire/types.js';
import { describeSetting } from './operations.js';
import { idOf, type Outline } from './outline.js';
import { patternCode, requirementLinks, stateLinks } from './references.js';

const CLOSES = {
  fin: 'closes',
  half: 'stops sending',
  reset: 'resets the connection',
  abrupt: 'closes without reading',
};
const LONGEST = 600;

type Arrow = Pick<SequenceStep, 'kind' | 'from' | 'body'> & {
  readonly remark?: string;
  readonly isOfNoConnection?: boolean;
};

const message = (from: Side, body: Content, remark?: string): Arrow => ({ kind: 'message', from, body, remark });
const aside = (body: Content): Arrow => ({ kind: 'aside', from: 'client', body });
const overall = (body: string): Arrow => ({ ...aside(body), isOfNoConnection: true });

function rawBytes(from: Side, hex: string): Arrow {
  const pairs = hex.replace(/\s/g, '').match(/\{[^}]*\}|../g) ?? [];
  return message(from, html`<code>${clip(pairs.join(' '), LONGEST)}</code>`, 'raw bytes');
}

/** A `$like` is shown as its operation, and the members that differ from its usual request. */
function requestCode(template: unknown): Content {
  if (!isObject(template) || typeof template.$like !== 'string') return patternCode(template);
  const { $like, ...own } = withBigInts(template);
  return html`<b>${String($like)}</b>${Object.keys(own).length > 0 && html` with ${patternCode(own)}`}`;
}

const actionsIn = (steps: readonly TranscriptStep[]): number =>
  placedSteps(steps, '').filter(([step]) => !step.steps).length;

function arrowsOf(step: TranscriptStep): Arrow[] {
  if (step.send !== undefined) return [message('client', requestCode(step.send))];
  if (step.sendAll) return step.sendAll.map((each) => message('client', requestCode(each), 'in one write'));
  if (step.sendRaw !== undefined) return [message('client', patternCode(step.sendRaw), 'text, with no framing')];
  if (step.sendText !== undefined) {
    const text = clip(reveal(step.sendText), LONGEST);
    return [message('client', text ? html`<code>${text}</code>` : 'nothing', 'a payload, as it stands')];
  }
  if (step.sendHex !== undefined) return [rawBytes('client', step.sendHex)];
  if (step.expect !== undefined) return [message('server', patternCode(step.expect))];
  if (step.expectAnyOrder)
    return step.expectAnyOrder.map((each) => message('server', patternCode(each), 'in any order'));
  if (step.expectPush !== undefined) return [message('server', patternCode(step.expectPush), 'a push')];
  if (step.expectOnePush !== undefined)
    return [message('server', patternCode(step.expectOnePush), 'one push, and no second')];
  if (step.expectNoPush !== undefined) return [aside(html`no push that fits ${patternCode(step.expectNoPush)}`)];
  if (step.reach !== undefined) return [aside(html`a new connection is brought to ${stateLinks([step.reach])}`)];
  if (step.startTls) return [{ kind: 'signal', from: 'client', body: 'starts TLS' }];
  if (step.steps && step.times)
    return [overall(`${count(step.times, 'time')}, the next ${count(actionsIn(step.steps), 'step')}`)];
  if (step.expectHex !== undefined) return [rawBytes('server', step.expectHex)];
  if (step.expectClose) return [{ kind: 'signal', from: 'server', body: 'closes' }];
  if (step.close) return [{ kind: 'signal', from: 'client', body: CLOSES[step.close] }];
  if (step.expectSilence) return [aside('no reply, and the connection still works')];
  if (step.crash) return [overall('the server is killed, and started again')];
  if (step.expectServing) return [overall('the server still answers on a new connection')];
  return step.pause === undefined ? [] : [overall(`a pause of ${step.pause} ms`)];
}

function captionOf(step: TranscriptStep, remark: string | undefined, isNamed: boolean): string | undefined {
  const remarks = [
    isNamed && `connection ${connectionOf(step)}`,
    step.if !== undefined && `if ${step.if}`,
    remark,
    step.or && `or ${step.or.join(' or ')}`,
    step.skipOn !== undefined && `skipped on ${describePattern(step.skipOn)}`,
    step.waitMs && `a wait of ${step.waitMs} ms`,
    step.requirement,
  ];
  return remarks.filter(Boolean).join(' · ') || undefined;
}

/** A group is drawn once, however often it is played. */
function diagramOf(steps: readonly TranscriptStep[]): Markup {
  const placed = placedSteps(steps, '').map(([step]) => step);
  const several = new Set(placed.filter((step) => !step.steps).map(connectionOf)).size > 1;
  const drawn = placed.flatMap((step): SequenceStep[] => [
    ...(step.note ? [aside(step.note)] : []),
    ...arrowsOf(step).map(({ remark, isOfNoConnection, ...arrow }) => ({
      ...arrow,
      caption: step.steps ? undefined : captionOf(step, remark, several && !isOfNoConnection),
    })),
  ]);
  return sequence(drawn);
}

function article(name: string, title: string, about: Content, steps: readonly TranscriptStep[]): Markup {
  return html`<article class="card transcript" id="${idOf('conversation', name)}"><h3>${title}</h3>
    <small>${about}</small>${diagramOf(steps)}</article>`;
}

/** The steps that the manifest holds. */
export function setupSection({ handshake, reset, features = {} }: Manifest, outline: Outline): Content {
  const lists = [
    { title: 'The handshake', steps: handshake, about: 'It opens each connection.' },
    {
      title: 'The reset',
      steps: reset,
      about: 'It clears what the server holds, before each case and after the last.',
    },
    ...Object.entries(features).map(([name, { steps, lacking }]) => ({
      title: `The feature ${name}`,
      steps,
      about: `A server has it if these steps pass. If not: ${lacking}`,
    })),
  ].flatMap(({ steps, ...rest }) => (steps ? [{ steps, ...rest }] : []));
  if (lists.length === 0) return undefined;
  const heading = outline.section('Before the checks');
  const articles = lists.map(({ title, steps, about }) => {
    // No file of a transcript has a name that begins with a slash.
    outline.entries.push({ kind: 'conversation', id: idOf('conversation', `/${title}`), title, text: about });
    return article(`/${title}`, title, about, steps);
  });
  return [heading, articles];
}

/** Each transcript as a sequence diagram. */
export function conversationsSection({ transcripts, manifest }: ProtocolSpec, outline: Outline): Content {
  if (Object.keys(transcripts).length === 0) return undefined;
  const heading = outline.section('Conversations');
  const settingsOf = (options: Readonly<Record<string, string | true>> = {}): string[] =>
    Object.entries(options).map(([key, value]) => describeSetting(manifest, key, value));
  const articles = Object.entries(transcripts).map(([name, transcript]) => {
    const { title = name, requirements = [], state, bare, steps, cleanup } = transcript;
    outline.entries.push({ kind: 'conversation', id: idOf('conversation', name), title, text: requirements.join(' ') });
    const needs = [...(transcript.needs ?? []), ...settingsOf(transcript.onlyWith)];
    const settings = settingsOf(transcript.options);
    const about = [
      requirementLinks(requirements),
      state !== undefined && html` It begins in ${stateLinks([state])}.`,
      bare && manifest.handshake && ' It has no handshake.',
      needs.length > 0 && ` Only with ${needs.join(', ')}.`,
      settings.length > 0 && ` Options: ${settings.join(', ')}.`,
    ];
    const afterwards = cleanup ? [{ note: 'Afterwards, on new connections, and not judged:', steps: cleanup }] : [];
    return article(name, title, about, [...steps, ...afterwards]);
  });
  return html`${heading}<p>The suite plays each of these. A reply may hold more members than are shown, and
    <code class="matcher">&lt;angle brackets&gt;</code> stand for any value that fits.</p>${articles}`;
}
