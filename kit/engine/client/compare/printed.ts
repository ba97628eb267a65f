import { escapeRegExp } from '../../../base/index.js';

/** What programs print when they have caught an error. */
const COMPLAINT =
  /(?:error|exception)\b|\b(?:traceback|panic|fatal|fail|invalid|malformed|bad\b|wrong|unexpected|mismatch|cannot|could not|unable|timed out|timeout)/gi;
/** Times, counts, ports and addresses: the words that have a digit. */
const VARYING = /-?(?<!\w)(?=\w*\d)\w[\w.]*/g;

export const linesOf = (text: string): string[] => text.split(/[\r\n]+/).filter((line) => line.trim() !== '');

/** A line without what changes from run to run. */
export const shapeOf = (line: string): string => line.replace(VARYING, '\0').trim();

export const withoutEscapes = (text: string): string =>
  text.replace(/\\{1,4}u([\da-f]{4})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));

/** The last line with a word of complaint that the usual output lacks. */
export function newComplaint(output: string, usual: string): string | undefined {
  const wordsOf = (text: string): string[] => text.toLowerCase().match(COMPLAINT) ?? [];
  const known = new Set(wordsOf(usual));
  return linesOf(output)
    .findLast((line) => wordsOf(line).some((word) => !known.has(word)))
    ?.trim();
}

/** As a whole word or number. A fraction counts when it is rounded, too. */
export function timesShown(output: string, value: string): number {
  if (/^-?\d+\.\d+$/.test(value)) {
    const isNear = (shown: string): boolean =>
      Math.abs(Number(shown) - Number(value)) < 10 ** -(shown.length - shown.indexOf('.') - 1);
    return output.match(/-?(?<!\d)\d+\.\d+/g)?.filter(isNear).length ?? 0;
  }
  const literal = escapeRegExp(value);
  return output.match(new RegExp(`(?<![\\w.])${literal}(?!\\w)`, 'g'))?.length ?? 0;
}

/** Whether the characters of `text` are all there, with anything between them. */
export function holdsInOrder(output: string, text: string): boolean {
  let at = 0;
  // Half a character cannot be printed, so only ASCII has to be there.
  for (const character of text.replace(/[^!-~]/g, '')) {
    at = output.indexOf(character, at) + 1;
    if (at === 0) return false;
  }
  return true;
}
