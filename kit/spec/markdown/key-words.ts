// The key words of RFC 2119.
import type { Token } from 'markdown-it';
import type { Level } from '../types.js';

/** Those that oblige. What is "NOT REQUIRED" is free, as with MAY and OPTIONAL. */
export const OBLIGING = /(?<![\w-])(?:MUST|SHALL|(?<!(?:NOT|not)\s)REQUIRED|SHOULD|RECOMMENDED)(?:N['’]T)?(?![\w-])/g;
export const PERMITTING = /\b(?:MAY|OPTIONAL|(?:NOT|not)\W+REQUIRED)\b/;
export const ALMOST_OBLIGING = /\b(?:[Mm]ust|[Ss]hall|[Ss]hould|MAY NOT)\b|(?<=`)(?:MUST|SHALL|SHOULD)\b/;

const QUOTED = /["“'‘](?:NOT\s)?[A-Z]+(?:\sNOT)?[,.]?["”'’]/g;
const SENTENCE = /.*?(?:[.!?](?=\s|$)|$)/gs;
const NAMES_THE_RFC = /\b(?:RFC[\s-]?(?:2119|8174)|BCP[\s-]?14)\b/i;

export interface KeyWord {
  readonly word: string;
  readonly level: Level;
  readonly linesDown: number;
}

/** The running text of inline tokens or of a block of HTML: code spans and comments are not part of it. */
export function proseOf(tokens: readonly Token[]): string {
  const texts = tokens.map(({ type, content }) => {
    if (type.endsWith('break')) return '\n';
    if (type === 'html_block') return content.replace(/<!--.*?-->/gs, blank);
    return type === 'text' ? content : type.startsWith('code') ? ' ' : '';
  });
  return texts.join('');
}

export function keyWordsIn(prose: string): KeyWord[] {
  return [...prose.matchAll(OBLIGING)].map(({ 0: word, index }) => ({
    word,
    level: /^(SHOULD|RECOMMENDED)/.test(word) ? 'SHOULD' : 'MUST',
    linesDown: prose.slice(0, index).split('\n').length - 1,
  }));
}

/** The sentence with which a spec says what its key words mean. It lists several, or names them as words. */
function isBoilerplate(sentence: string): boolean {
  const words = new Set(keyWordsIn(sentence).map(({ word }) => word));
  const isAboutWords = /\b(key\s?words?|terms|words)\b/i.test(sentence);
  const signs = [NAMES_THE_RFC.test(sentence), isAboutWords, words.size > 1 && PERMITTING.test(sentence)];
  return signs.filter(Boolean).length > 1;
}

/** The prose without the key words that it only speaks of. */
export const withoutMentions = (prose: string): string =>
  prose.replace(SENTENCE, (sentence) => (isBoilerplate(sentence) ? blank(sentence) : sentence)).replace(QUOTED, blank);

const blank = (text: string): string => text.replace(/[^\n]/g, ' ');
