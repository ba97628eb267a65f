const PLAIN = /^[\w@%+=:,./-]+$/;

/** One word for the shell of this system, whatever it holds. */
export function quote(word: string): string {
  if (PLAIN.test(word)) return word;
  return process.platform === 'win32' ? `"${word.replaceAll('"', '""')}"` : `'${word.replaceAll("'", `'\\''`)}'`;
}
