import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { launch } from './cli/command.js';
import { scratchFolder } from './scratch-project.js';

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
      const file = /^(?:#|\/\/|<!--) (\S+\.\w+)(?: -->)?\n/.exec(text)?.[1];
      return file === undefined ? [] : [[file, text]];
    }),
  );
}

/** In an example, a comment after a `console.log` is what it prints. */
export function promisedOutput(program: string): string {
  return [...program.matchAll(/console\.log\(.* \/\/ (.*\n)/g)].map(([, line]) => line).join('');
}

/** What the compiler says of these modules, which may import the kit. */
export async function typeErrorsIn(sources: readonly string[]): Promise<string> {
  const root = fileURLToPath(new URL('..', import.meta.url));
  const cwd = scratchFolder({
    ...Object.fromEntries(sources.map((text, index) => [`example-${index}.mts`, text])),
    'tsconfig.json': {
      extends: join(root, 'tsconfig.json'),
      compilerOptions: {
        noEmit: true,
        declaration: false,
        rootDir: '/',
        typeRoots: [join(root, 'node_modules/@types')],
      },
      include: ['*.mts'],
    },
  });
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  const { stdout, stderr } = await launch(process.execPath, [tsc], { cwd }).ended;
  return stdout + stderr;
}
