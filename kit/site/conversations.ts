import { type Content, html, type Markup } from '../report/page/markup.js';
import type { Step } from '../spec/types.js';
import { type Arrow, aside, diagram } from './arrows.js';
import { describeSetting } from './operations.js';
import { idOf, type Outline } from './outline.js';
import { SOME_SECRET } from './play/dry-protocol.js';
import { type DryProtocol, type Goal, open } from './play/opening.js';
import { playSteps } from './play/transcript.js';
import { requirementLinks, stateLinks } from './references.js';

const OPENING = 'A new connection';

function article(name: string, title: string, about: Content, arrows: readonly Arrow[]): Markup {
  return html`<article class="card transcript" id="${idOf('conversation', name)}"><h3>${title}</h3>
    <small>${about}</small>${diagram(arrows)}</article>`;
}

// No file of a transcript has a name that begins with a slash.
const setupName = (title: string): string => `/${title}`;

/** A link to what comes before a check's first request, if anything does. */
export function openingLink(dry: DryProtocol, words: string): Content {
  return open(dry, {}).arrows.length > 0 && html`<a href="#${idOf('conversation', setupName(OPENING))}">${words}</a>`;
}

/** How a connection opens, and the steps that the manifest holds. */
export function setupSection(dry: DryProtocol, outline: Outline): Content {
  const { manifest, suite } = dry.prepared;
  const { handshake, reset, features = {} } = manifest;
  const played = (steps: readonly Step[] | undefined, goal: Goal = {}): Arrow[] => playSteps(dry, steps ?? [], goal);
  const inCode = suite.handshake ? " The suite's handshake is code, and is drawn until it reads an answer." : '';
  const lists = [
    { title: OPENING, arrows: open(dry, {}).arrows, about: `A run does this before a check's first request.${inCode}` },
    {
      title: 'The handshake',
      arrows: playSteps({ ...dry, handshake: [] }, handshake ?? [], { state: dry.prepared.machine?.initial }),
      about: 'It opens each connection.',
    },
    {
      title: 'The reset',
      arrows: played(reset),
      about: 'It clears what the server holds, before each case and after the last.',
    },
    ...Object.entries(features).map(([name, { steps, lacking }]) => ({
      title: `The feature ${name}`,
      arrows: played(steps),
      about: `A server has it if these steps pass. If not: ${lacking}`,
    })),
  ].filter(({ arrows }) => arrows.length > 0);
  if (lists.length === 0) return undefined;
  const heading = outline.section('Before the checks');
  const hasSecret = Object.values(dry.prepared.options).includes(SOME_SECRET);
  const articles = lists.map(({ title, arrows, about }) => {
    outline.entries.push({ kind: 'conversation', id: idOf('conversation', setupName(title)), title, text: about });
    return article(setupName(title), title, about, arrows);
  });
  return [
    heading,
    hasSecret && html`<p><code>${SOME_SECRET}</code> stands for a secret option on this page.</p>`,
    articles,
  ];
}

/** Each transcript as a sequence diagram. */
export function conversationsSection(dry: DryProtocol, outline: Outline): Content {
  const { transcripts, manifest } = dry.prepared.protocol;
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
    const afterwards = cleanup
      ? [aside('Afterwards, on new connections, and not judged:'), ...playSteps(dry, cleanup, transcript)]
      : [];
    return article(name, title, about, [...playSteps(dry, steps, transcript), ...afterwards]);
  });
  return html`${heading}<p>The suite plays each of these. A reply may hold more members than are shown, and
    <code class="matcher">&lt;angle brackets&gt;</code> stand for any value that fits. Among the bytes, each reply
    is one that a server may send, and a request that uses a value from a reply has it from that one.</p>${articles}`;
}
