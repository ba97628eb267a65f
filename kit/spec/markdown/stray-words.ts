import type { Token } from 'markdown-it';
import { quoted } from '../../base/index.js';
import { BOLD, ID } from './ids.js';
import { keyWordsIn, OBLIGING, proseOf, withoutMentions } from './key-words.js';
import { statedId } from './lift-ids.js';

/** With a no-break space or none after its dash, a requirement becomes part of the one above. */
const FAILED_ITEM = new RegExp(String.raw`^\s*[-+•–][^\S ]*\s*(?:\*\*${ID}\*\*|${BOLD}?\[${ID}\].*${OBLIGING.source})`);
const STATES_AN_ID = new RegExp(String.raw`^\s*(?:- )?(?:${BOLD}|\[)+(${ID}).*${OBLIGING.source}`);
const LABEL =
  /^(?:(?:\*\*|__|\\?\[)+(?<a>[^\s*[\]\\]+?):?(?:\*\*|__|\\?\])|(?<b>\S*\d\S*):\s)|\[(?<c>[^\s\]\\]+)\\?\]\W*$/;
const FORM = 'Give it an id, as in "- **ABC-NAME** A server MUST reply."';

export interface Complaint {
  readonly linesDown: number;
  readonly message: string;
}

/** A requirement that Markdown takes for something else. */
export function lostRequirement(
  { type, content, map }: Token,
  opener: string | undefined,
  all: readonly Token[],
): Complaint | undefined {
  const lines = content.split('\n');
  const at = (form: RegExp, message: string): Complaint | undefined => {
    const linesDown = lines.findIndex((line) => form.test(line));
    return linesDown < 0 ? undefined : { linesDown, message };
  };
  const isStatedBelow = (): boolean =>
    all.some((token) => statedId(token) === STATES_AN_ID.exec(content)?.[1] && statedId(token));
  if (opener === 'heading_open' && !isStatedBelow())
    return at(STATES_AN_ID, 'this requirement is a heading. Make it a paragraph, with an empty line before any "---".');
  if (type === 'code_block')
    return at(STATES_AN_ID, 'this requirement is indented so far that it is code. Move it left, or put it in a fence.');
  // The lines of a closed fence are those of its content and two more.
  if (type === 'fence' && map && map[1] - map[0] <= lines.length && keyWordsIn(content).length > 0)
    return { linesDown: 0, message: 'this code fence is never closed, so the requirements below it are code.' };
  return type === 'inline'
    ? at(FAILED_ITEM, 'this is no list item. Begin it with a hyphen and a plain space.')
    : undefined;
}

/** The key words in a text that is no part of a requirement, and so would never be tested. One for each line. */
export function strayWords(token: Token, heading: string): Complaint[] {
  const strays = keyWordsIn(withoutMentions(proseOf(token.children ?? [token])));
  return strays
    .filter(({ linesDown }, at) => linesDown !== strays[at - 1]?.linesDown)
    .map(({ word, linesDown }) => ({
      linesDown,
      message: token.type === 'html_block' ? inHtml(word) : causeOf(word, token.content, heading),
    }));
}

const inHtml = (word: string): string =>
  `${word} stands outside a requirement: HTML, or a comment that is never closed, can state none.`;

function causeOf(word: string, text: string, heading: string): string {
  const { a, b, c } = LABEL.exec(text)?.groups ?? {};
  const label = a ?? b ?? c;
  if (label !== undefined && /[\d._-]/.test(label) && !new RegExp(`^${ID}$`).test(label)) {
    const rule = 'An id begins with a capital, and has parts of capitals and digits joined by hyphens';
    return `${quoted(label)} is no id, so this ${word} is in no requirement. ${rule}, such as ABC-NAME or ABC-3.1.0-1.`;
  }
  const outside = `${word} stands outside a requirement.`;
  const [, inText] = new RegExp(String.raw`(?:\[|${BOLD}|^)(${ID})`).exec(text) ?? [];
  if (inText)
    return `${outside} To state ${inText} here, put it in bold or brackets at the start or the end of the sentence, and in no link.`;
  const [inHeading] = new RegExp(ID).exec(heading) ?? [];
  if (inHeading) return `${outside} An id in a heading states none: put ${inHeading} at the start of the sentence.`;
  return `${outside} ${FORM} To only mention the word, put it in backticks or quotes.`;
}
