import { reveal } from './visible.js';

const PLAIN = /^[\w@%+=:,./-]+$/;
/** What a report would break up, because a CI system takes it for a command. */
const ARMED = /##[a-z]*\[|\[\[ATTACHMENT/i;

const singleQuoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

/** One word for the shell of this system, whatever it holds. It is one line, which every report shows unchanged. */
export function quote(word: string): string {
  if (PLAIN.test(word)) return word;
  if (process.platform === 'win32') return `"${word.replaceAll('"', '""')}"`;
  if (reveal(word) === word && !ARMED.test(word)) return singleQuoted(word);
  // Every shell has printf, and some lack $'…'. But only that can say a line break at the very end.
  const body = word.replace(/\n+$/, '');
  const breaks = word.length > body.length ? `$'${'\\n'.repeat(word.length - body.length)}'` : '';
  return `"$(printf ${singleQuoted([...body].map(forPrintf).join(''))})"${breaks}`;
}

const NAMED: Readonly<Record<string, string>> = { '\\': '\\\\', '%': '%%', '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** `[` goes with what is armed, `!` would call up the shell's history, and a first `-` would be an option. */
function forPrintf(character: string, at: number): string {
  const isSafe = reveal(character) === character && !'[!'.includes(character) && (at > 0 || character !== '-');
  const octal = (byte: number): string => `\\${byte.toString(8).padStart(3, '0')}`;
  return NAMED[character] ?? (isSafe ? character : [...Buffer.from(character)].map(octal).join(''));
}
