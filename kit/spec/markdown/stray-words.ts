import type { Token } from 'markdown-it';
import { quoted } from '../../base/index.js';
import { BOLD, ID } from './ids.js';
import { keyWordsIn, OBLIGING, proseOf, withoutMentions } from './key-words.js';

/** With a no-break space or none after its dash, a requirement becomes part of the one above. */
const FAILED_ITEM = new RegExp(String.raw`^\s*[-+•–][^\S ]*\s*(?:\*\*${ID}\*\*|${BOLD}?\[${ID}\].*${OBLIGING.source})`);
const LABEL =
  /^(?:(?:\*\*|__|\\?\[)+(?<a>[^\s*[\]\\]+?):?(?:\*\*|__|\\?\])|(?<b>\S*\d\S*):\s)|\[(?<c>[^\s\]\\]+)\\?\]\W*$/;
const FORM = 'Give it an id, as in "- **ABC-NAME** A server MUST reply."';

export interface Complaint {
  readonly linesDown: number;
  readonly message: string;
}

export function swallowedItem({ type, content }: Token): Complaint | undefined {
  const linesDown = type === 'inline' ? content.split('\n').findIndex((line) => FAILED_ITEM.test(line)) : -1;
  return linesDown < 0
    ? undefined
    : { linesDown, message: 'this is no list item. Begin it with a hyphen and a plain space.' };
}

/** A key word in a text that is no part of a requirement, and so would never be tested. */
export function strayWord(token: Token, heading: string): Complaint | undefined {
  const [stray] = keyWordsIn(withoutMentions(proseOf(token.children ?? [token])));
  return stray && { linesDown: stray.linesDown, message: causeOf(stray.word, token.content, heading) };
}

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
