// A regular expression that takes the lines which were seen, and others like them.
import { escapeRegExp, groupBy } from '../../base/index.js';
import { countOf, isNumeral, namesNext, numeralPattern, SEPARATORS, tokensOf } from './traffic.js';

const USUAL_HEADS = /^\+?(ok|pong|bye|goodbye|welcome|hello|done|ready|stored|value|result)\W*$/i;
const CALENDAR = /^(mon|tue|wed|thu|fri|sat|sun|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|am|pm)[a-z]{0,6}$/i;

export interface LineInference {
  /** Whether a word came from a client. */
  isData(word: string): boolean;
  /** The lines depend on a state, so they may have more or fewer words next time. */
  readonly isLoose?: boolean;
  /** The first word is what they were told from others by. */
  readonly hasHead?: boolean;
}

const isWord = (word: string, how: LineInference): boolean =>
  !/\d/.test(word) && !CALENDAR.test(word) && !how.isData(word);

/** The word that says what kind of line this is, if it has one. */
function headOf([first = '', , second]: readonly string[], how: LineInference): string | undefined {
  if (/^[1-3]\d\d$/.test(first) && second && !isNumeral(second)) return first;
  const isShouted = /^\+?[A-Z][A-Z_-]+$/.test(first) && (second !== undefined || !how.isLoose);
  return (how.hasHead && !/\d/.test(first)) || USUAL_HEADS.test(first) || (isShouted && isWord(first, how))
    ? first
    : undefined;
}

const namesIn = (tokens: readonly string[]): string[] =>
  tokens.filter((word, at) => at % 2 === 0 && tokens[at + 1]?.startsWith('=') && word);

/** Goes word by word while the lines agree or name their values, and leaves the rest free. */
function patternOf(lines: readonly (readonly string[])[], how: LineInference): string {
  const [first = []] = lines;
  const areSeveral = countOf(lines, (tokens) => tokens.join('')) > 1;
  const isAligned = countOf(lines, (tokens) => tokens.filter((_, at) => at % 2 === 1).join('\n')) === 1;
  let pattern = '';
  for (let at = 0; at < first.length; at += 2) {
    const [word = '', separator = ''] = [first[at], first[at - 1]];
    const words = lines.map((tokens) => tokens[at]);
    if (at > 0 && lines.some((tokens) => tokens[at - 1] !== separator)) return pattern;
    const isNamed = namesNext(separator) && !/\s/.test(separator);
    const isName = namesNext(first[at + 1]) && !/\d/.test(word) && (!how.isLoose || isWord(word, how));
    const isFixed =
      words.every((each) => each === word) &&
      (word === '' ||
        isName ||
        (at === 0 && headOf(first, how) !== undefined) ||
        (areSeveral && !how.isLoose && isWord(word, how)));
    const isCounted = words.every(isNumeral) && (isNamed || (isAligned && (!how.isLoose || first.length <= 3)));
    const isBeforeName = !how.isLoose && namesIn(first.slice(at + 2)).length > 0;
    if (!isFixed && !isCounted && !isNamed && !isBeforeName)
      return pattern + (how.isLoose ? '' : escapeRegExp(separator));
    pattern +=
      escapeRegExp(separator) + (isFixed ? escapeRegExp(word) : isCounted ? numeralPattern(words, how.isLoose) : '.*');
  }
  return isAligned && !how.isLoose ? `${pattern}$` : pattern;
}

export function linePattern(lines: readonly string[], how: LineInference): string | undefined {
  const groups = groupBy(
    lines.map(tokensOf),
    (tokens) => `${headOf(tokens, how)} ${how.isLoose ? '' : namesIn(tokens)}`,
  );
  const patterns = [...groups.values()].map((own) => patternOf(own, how).replace(/(?<=[A-Za-z])$/, '\\b'));
  if (patterns.includes('')) return undefined;
  return patterns.length === 1 ? `^${patterns[0]}` : `^(${patterns.join('|')})`;
}

/** Finds the word of this number, under a name. */
export function capturing(number: number, name: string): string {
  const [word, gap] = [`[^${SEPARATORS}]`, `[${SEPARATORS}]+`];
  return `^${number > 0 ? `(?:${word}*${gap}){${number}}` : ''}(?<${name}>${word}+)`;
}
