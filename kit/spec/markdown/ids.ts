// Where a requirement's id stands in the text of a paragraph, a list item or a table's cell.

import { firstResult } from '../../base/index.js';

export const ID = String.raw`[A-Z][A-Z0-9]*(?:-[A-Z0-9]+(?:\.[A-Z0-9]+)*)+`;
export const BOLD = String.raw`(?:\*\*|__)`;
export const MARK = String.raw`\((?:inferred|added|client)\)`;

/** Brackets that are followed by more brackets or by parentheses are the text of a link. */
const BRACKETED = String.raw`${BOLD}?\\?\[${ID}\\?\]${BOLD}?(?![[(])`;
/** `(UTF-8)` at the end of a sentence names a standard. */
const OWN_ID = `(?!(?:UTF|RFC|ISO|IEEE|SHA|CRC|AES|TLS|US)-)${ID}`;
const ENCLOSED = String.raw`(?:${BOLD}?\(${OWN_ID}\)${BOLD}?|${BOLD}${OWN_ID}${BOLD}|\`${OWN_ID}\`|\*${OWN_ID}\*)`;
const SEPARATOR = String.raw`(?:\s*[:–—]|\s+-(?=\s))`;
const MARKS = String.raw`(?:\s+[*_]${MARK}[*_])*`;
const GAP = String.raw`(?:(?<![\s\]])\s*|(?<=\])\s+)`;

const atStart = (form: string): RegExp => new RegExp(String.raw`^${form}${SEPARATOR}?\s*`);
const atEnd = (form: string): RegExp =>
  new RegExp(String.raw`${GAP}${form}(?=[.:]?${MARKS}(?:\s+[*_]Not checked:.*)?$)`, 's');

/** This form states an id whatever follows it. Prose also begins with **TLS-1.2**, so the others need a key word. */
export const PLAIN_BOLD = atStart(`${BOLD}[A-Z][A-Z0-9]*(?:-[A-Z0-9]+)+${BOLD}`);

const SURE_AT_START = [`${BOLD}${ID}${BOLD}`, BRACKETED].map(atStart);
const AT_START = [String.raw`${BOLD}(?:${ID}|\[${ID}\])[:.]${BOLD}`, ENCLOSED, `${ID}(?=${SEPARATOR})`].map(atStart);
const AT_END = [BRACKETED, ENCLOSED].map(atEnd);
const CITES_THE_KEY_WORDS = /\b(RFC-2119|RFC-8174|BCP-14)\b/;

/** An anchor or a box to tick may come first, and a title may share the id's bold. */
const BEFORE_THE_ID = /^(?:(?:<a [^>]*><\/a>|\[[ x]\])\s*)+/;
const TITLED = new RegExp(String.raw`^\*\*(${ID})(?:[:.]|${SEPARATOR})?\s+(?=[^*]+\*\*)`);

const ENDING = new RegExp(
  String.raw`(?:${BRACKETED}|${ENCLOSED})[.,;]?${MARKS}(?:\s+(?:\*Not checked:[^*]*\*|_Not checked:[^_]*_))?\s+(?!\s|[*_](?:${MARK}|Not checked:))`,
  'g',
);
const BEGINNING = new RegExp(String.raw`(?<=[.*_]\s+|\n)(?=${BRACKETED}|${BOLD}${ID}[:.]?${BOLD}|${ID}:)`, 'g');

/** The first part of the id in a text, which the ids of one spec usually share. */
export const familyOf = (text = ''): string | undefined => /[A-Z][A-Z0-9]*/.exec(text)?.[0];

/** A text that states an id, or else prose. */
export interface Statement {
  readonly id?: string | undefined;
  /** Without the id. */
  readonly text: string;
  /** With it. */
  readonly source: string;
  readonly beginsWithId?: boolean;
}

/** The id at either end of a text. `isLink` tells whether some brackets are a Markdown link. */
export function statementOf(source: string, isLink: (text: string) => boolean): Statement {
  if (!new RegExp(ID).test(source)) return { text: source, source };
  const plain = source.replace(BEFORE_THE_ID, '').replace(TITLED, '**$1:** **');
  const found = idAtAnEnd(plain, isLink);
  return found ? { ...found, source } : { text: source, source };
}

function idAtAnEnd(source: string, isLink: (text: string) => boolean): Omit<Statement, 'source'> | undefined {
  const find = (forms: readonly RegExp[]) =>
    firstResult(forms, (form) => {
      const found = form.exec(source);
      return found && !CITES_THE_KEY_WORDS.test(found[0]) && !(found[0].includes('[') && isLink(found[0]))
        ? found
        : undefined;
    });
  const sure = find(SURE_AT_START);
  const [first, last] = sure ? [] : [find(AT_START), find(AT_END)];
  // An item may begin with `UTF-8:` and end with its id, or begin with its id and end with a reference.
  const match = sure ?? (first && (!last || familyOf(first[0]) === familyOf(last[0])) ? first : last);
  if (!match) return undefined;
  const [before, after] = [source.slice(0, match.index), source.slice(match.index + match[0].length)];
  const text = before + (before.endsWith('.') ? after.replace(/^\./, '') : after);
  return { id: new RegExp(ID).exec(match[0])?.[0], text, beginsWithId: match.index === 0 };
}

const endsOf = (source: string, form: RegExp): number[] =>
  [...source.matchAll(form)].map(({ 0: text, index }) => index + text.length);

/** Where a text may go on to its next requirement, if ids stand before their sentences. */
export const beforeIds = (source: string): number[] => endsOf(source, BEGINNING);

/** The same, if they stand after them. */
export const afterIds = (source: string): number[] => endsOf(source, ENDING);
