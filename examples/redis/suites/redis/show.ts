import { showBytes, showValue, withBigInts } from 'tcp-conformance';

const quoted = (text: string): string => `"${showBytes(Buffer.from(text.replace(/["\\]/g, '\\$&'), 'latin1'))}"`;
const word = (text: string): string => (/^[!#-[\]-~]{1,80}$/.test(text) ? text : quoted(text));
const list = (items: unknown): string => (items as unknown[]).map(show).join(', ');

const FORMS: Readonly<Record<string, (content: never) => string>> = {
  arguments: (words: string[]) => words.map(word).join(' '),
  inline: (line: string) => `the line ${quoted(line)}`,
  simple: (text: string) => `+${text}`,
  error: (text: string) => `-${text}`,
  integer: (number: number | bigint) => `:${number}`,
  double: (text: string) => `,${text}`,
  bulk: quoted,
  nullBulk: () => 'nil ($-1)',
  nullArray: () => 'nil (*-1)',
  array: (items) => `[${list(items)}]`,
  set: (items) => `~{${list(items)}}`,
  map: (pairs: { key: unknown; value: unknown }[]) =>
    `%{${pairs.map(({ key, value }) => `${show(key)}: ${show(value)}`).join(', ')}}`,
};

/** A command as one would type it, and a reply with the sign of its type. */
export function show(message: unknown): string {
  if (message === null) return 'null (_)';
  const [[name = '', content] = [], ...others] = Object.entries(withBigInts(message as object));
  return (others.length === 0 && FORMS[name]?.(content as never)) || showValue(message);
}
