import { catching } from '../../base/index.js';

const TOKEN = /\\[pPu]\{[^}]*\}|\\.|\[(?:\\.|[^\]\\])*\]|\{\d+(?:,\d*)?\}|\{,\d+\}|\(\?P<|[{}\]]/gs;
const IN_CLASS = /(?<=\\[dDwWsS])-|-(?=\\[dDwWsS])|\\./gs;
const PYTHONS: Readonly<Record<string, string>> = { '\\A': '^', '\\Z': '$', '\\z': '$', '(?P<': '(?<' };
const NEEDLESS_ESCAPE = /^\\[^A-Za-z0-9^$\\.*+?()[\]{}|/]$/;

const isValid = (pattern: string): boolean => catching(SyntaxError, () => new RegExp(pattern, 'u')) !== undefined;

const plain = (token: string): string => (NEEDLESS_ESCAPE.test(token) ? token.slice(1) : token);

function respelt(token: string): string {
  if (token.startsWith('[')) return token.replace(IN_CLASS, (part) => (part.endsWith('-') ? '\\-' : plain(part)));
  if (token.startsWith('{,')) return `{0${token.slice(1)}`;
  return PYTHONS[token] ?? (token.length === 1 ? `\\${token}` : plain(token));
}

/**
 * A pattern as JavaScript's Unicode mode wants it. Other engines also take `\:`, a bare brace or `(?P<name>`, and mean
 * the same by them. A pattern that this does not mend comes back as it is.
 */
export function unicodeSpelling(pattern: string): string {
  if (isValid(pattern)) return pattern;
  const mended = pattern.replace(TOKEN, respelt);
  return isValid(mended) ? mended : pattern;
}
