const NAMED: Readonly<Record<string, string>> = { '\t': '\\t', '\n': '\\n', '\r': '\\r' };

// Controls, format characters (bidi overrides, zero widths), line separators, lone surrogates, and what XML forbids.
const UNSEEN = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\ufffe\uffff]/gu;

/** One UTF-16 unit as JSON escapes it. */
export const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

/**
 * Keeps a CI runner from obeying a line of its log: `::command` counts at the start of a line, and `##[command]`,
 * `##vso[` and `##teamcity[` anywhere in it.
 */
export function disarm(line: string): string {
  return line.replace(/^(\s*)::/, '$1\\u003a:').replace(/##(?=[a-z]{0,16}\[)/gi, '#\\u0023');
}

/** Escapes, as JSON would, each character that does not show. */
export function reveal(text: string): string {
  return text.replace(UNSEEN, (character) => NAMED[character] ?? character.split('').map(escapeUnit).join(''));
}

/** Text from a peer as one line that is safe to print. What would not show, or would act, is escaped as in JSON. */
export function visible(text: string): string {
  return disarm(reveal(text));
}

/** As `visible`, but keeps the line breaks. One at the very end is shown as `\n`, since it would not be seen. */
export function visibleLines(text: string): string[] {
  return text.split(/\n(?!$)/).map(visible);
}
