import type { TranscriptStep } from '../../generated/kit/transcript.js';
import { reveal } from '../base/index.js';
import { type Content, html } from '../report/page/markup.js';
import { type SequenceStep, sequence } from '../report/page/parts.js';
import { clip } from '../report/text.js';
import { connectionOf } from '../spec/messages.js';
import type { Transcript } from '../spec/types.js';
import type { Side } from '../wire/types.js';
import { idOf, type Outline } from './outline.js';
import { patternCode, requirementLinks } from './references.js';

const CLOSES = {
  fin: 'closes',
  half: 'stops sending',
  reset: 'resets the connection',
  abrupt: 'closes without reading',
};
const LONGEST = 600;

type Arrow = Pick<SequenceStep, 'kind' | 'from' | 'body'> & { readonly remark?: string };

const message = (from: Side, body: Content, remark?: string): Arrow => ({ kind: 'message', from, body, remark });
const aside = (body: string): Arrow => ({ kind: 'aside', from: 'client', body });

function rawBytes(from: Side, hex: string): Arrow {
  return message(
    from,
    html`<code>${clip(hex.replace(/\s/g, '').replace(/..(?!$)/g, '$& '), LONGEST)}</code>`,
    'raw bytes',
  );
}

function arrowsOf(step: TranscriptStep): Arrow[] {
  if (step.send !== undefined) return [message('client', patternCode(step.send))];
  if (step.sendText !== undefined) {
    const text = clip(reveal(step.sendText), LONGEST);
    return [message('client', text ? html`<code>${text}</code>` : 'nothing', 'a payload, as it stands')];
  }
  if (step.sendHex !== undefined) return [rawBytes('client', step.sendHex)];
  if (step.expect !== undefined) return [message('server', patternCode(step.expect))];
  if (step.expectAnyOrder)
    return step.expectAnyOrder.map((each) => message('server', patternCode(each), 'in any order'));
  if (step.expectPush !== undefined) return [message('server', patternCode(step.expectPush), 'a push')];
  if (step.expectHex !== undefined) return [rawBytes('server', step.expectHex)];
  if (step.expectClose) return [{ kind: 'signal', from: 'server', body: 'closes' }];
  if (step.close) return [{ kind: 'signal', from: 'client', body: CLOSES[step.close] }];
  if (step.expectSilence) return [aside('no reply, and the connection still works')];
  if (step.crash) return [aside('the server is killed, and started again')];
  if (step.expectServing) return [aside('the server still answers on a new connection')];
  return step.pause === undefined ? [] : [aside(`a pause of ${step.pause} ms`)];
}

function stepsOf({ steps }: Transcript): SequenceStep[] {
  const several = new Set(steps.map(connectionOf)).size > 1;
  return steps.flatMap((step) => [
    ...(step.note ? [aside(step.note)] : []),
    ...arrowsOf(step).map(({ remark, ...arrow }) => {
      const where = several && (arrow.kind !== 'aside' || step.expectSilence) && `connection ${connectionOf(step)}`;
      const remarks = [where, remark, step.or && `or ${step.or.join(' or ')}`, step.requirement];
      return { ...arrow, caption: remarks.filter(Boolean).join(' · ') || undefined };
    }),
  ]);
}

/** Each transcript as a sequence diagram. */
export function conversationsSection(transcripts: Readonly<Record<string, Transcript>>, outline: Outline): Content {
  if (Object.keys(transcripts).length === 0) return undefined;
  const heading = outline.section('Conversations');
  const articles = Object.entries(transcripts).map(([name, transcript]) => {
    const { title = name, requirements = [], needs = [], options = {} } = transcript;
    const id = idOf('conversation', name);
    outline.entries.push({ kind: 'conversation', id, title, text: requirements.join(' ') });
    const settings = Object.entries(options).map(([key, value]) => `${key}=${value}`);
    return html`<article class="card transcript" id="${id}"><h3>${title}</h3>
      <small>${requirementLinks(requirements)}${needs.length > 0 && ` Only with ${needs.join(', ')}.`}${settings.length > 0 && ` Options: ${settings.join(', ')}.`}</small>
      ${sequence(stepsOf(transcript))}</article>`;
  });
  return html`${heading}<p>The suite plays each of these. A reply may hold more members than are shown, and
    <code class="matcher">&lt;angle brackets&gt;</code> stand for any value that fits.</p>${articles}`;
}
