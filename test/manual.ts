import { readFileSync } from 'node:fs';

export const pageOf = (name: string): string => readFileSync(new URL(`../docs/${name}`, import.meta.url), 'utf8');

/** The fenced blocks of one language on a page of the manual. */
export function blocksOf(name: string, language: string): string[] {
  const blocks = [...pageOf(name).matchAll(/^```(\w+)\n(.*?)^```/gms)];
  return blocks.flatMap(([, found, text = '']) => (found === language ? text : []));
}

/** The blocks that begin with a comment that names their file, by that name. */
export function filesOf(name: string, language: string): Record<string, string> {
  return Object.fromEntries(
    blocksOf(name, language).flatMap((text) => {
      const file = /^(?:#|\/\/) (\S+\.\w+)\n/.exec(text)?.[1];
      return file === undefined ? [] : [[file, text]];
    }),
  );
}

/** In an example, a comment after a `console.log` is what it prints. */
export function promisedOutput(program: string): string {
  return [...program.matchAll(/console\.log\(.* \/\/ (.*\n)/g)].map(([, line]) => line).join('');
}
