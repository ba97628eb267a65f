import { readFileSync, realpathSync } from 'node:fs';
import { sep } from 'node:path';
import { libraries } from '../../generated/bundled.js';
import { fileError, lineAt, readText, type UsageError, watchForLoops } from '../base/index.js';

export type Exports = Readonly<Record<string, unknown>>;

/** What a project can import without installing it. Node resolves these names as it does for the kit itself. */
const LENT = ['tcp-conformance', 'fast-check'].map((name) => [name, () => import(name)] as const);

/** Runs a TypeScript or JavaScript file of the project in `root`, with no build or install there. A fault in it is a `UsageError`. */
export async function importCode(root: string, path: string): Promise<Exports> {
  const [{ createJiti }] = await Promise.all([import('jiti'), watchForLoops()]);
  // The very modules that the kit runs on, so that `instanceof` holds. jiti awaits each, so none is loaded unasked.
  const virtualModules: Exports = Object.create(null);
  const text = readFileSync(path, 'utf8');
  for (const [name, get] of Object.entries({ ...Object.fromEntries(LENT), ...libraries })) {
    // `require` cannot wait, so it gets the module itself.
    const isRequired = text.includes('require(') && text.includes(name);
    Object.defineProperty(virtualModules, name, {
      enumerable: true,
      ...(isRequired ? { value: await get() } : { get }),
    });
  }
  const jiti = createJiti(path, { fsCache: false, moduleCache: false, interopDefault: false, virtualModules });
  try {
    return await jiti.import<Exports>(path);
  } catch (error) {
    throw faultIn(root, path, error);
  }
}

/** What the code in `entry` threw, as an error with the line of the project that is to blame. */
export function faultIn(root: string, entry: string, error: unknown): UsageError {
  const { message, stack = '' } = error instanceof Error ? error : { message: String(error) };

  const syntax = /^(?:\w*Error|BABEL_\w+): (.*?)\s*\n\s*(.+):(\d+):\d+\s*$/s.exec(message);
  if (syntax?.[2]) return fileError(syntax[2], Number(syntax[3]) || undefined, `syntax error: ${syntax[1]}`);

  const [, specifier, importer] = /^Cannot find module '(.+)'\nRequire stack:\n- (.+)/.exec(message) ?? [];
  if (specifier !== undefined && importer !== undefined) {
    const text = readText(importer);
    const at = Math.max(text.indexOf(`'${specifier}'`), text.indexOf(`"${specifier}"`));
    const line = at === -1 ? undefined : lineAt(text, at);
    return fileError(importer, line, `cannot find "${specifier}". ${mendFor(specifier)}`);
  }

  const folders = [root, realpathSync(root)].map((folder) => folder + sep);
  for (const [, path = '', line] of stack.matchAll(/^\s+at (?:async )?(?:.*? \()??((?:\/|\w:\\).*):(\d+):\d+\)?$/gm)) {
    const isTheirs = folders.some(
      (folder) => path.startsWith(folder) && !/node_modules|^dist\b/.test(path.slice(folder.length)),
    );
    if (isTheirs) return fileError(path, Number(line), message);
  }
  return fileError(entry, undefined, message);
}

function mendFor(specifier: string): string {
  if (specifier.includes('/generated/')) return 'Run "conformance generate" first.';
  if (specifier.startsWith('.')) return 'Check the path.';
  if (!specifier.startsWith('tcp-conformance')) return 'Install that package in the project.';
  return 'The kit offers "tcp-conformance", "tcp-conformance/reference" and "tcp-conformance/reference/<id>".';
}
