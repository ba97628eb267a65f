// The quick way to run a project's TypeScript. jiti takes any code, but starting its Babel costs over a second.
import { readFileSync, realpathSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, resolve } from 'node:path';
import { compileFunction } from 'node:vm';
import { isFile } from '../files/list-files.js';

export type Exports = Readonly<Record<string, unknown>>;

/** The modules that the kit lends to a project, by specifier. */
export type Libraries = Readonly<Record<string, () => Promise<Exports>>>;

/** sucrase drops a namespace without a word, and CommonJS needs a real `require`. */
const NOT_PLAIN = /\b(namespace|module)\s+[^\s{]+\s*\{|\brequire(\s*\(|\.\w)|\bmodule\.exports\b|\b__(dir|file)name\b/;
const REQUIRE_CALL = /\brequire\((['"])(.*?)\1\)/g;

const load = createRequire(import.meta.url);

/** Gives the exports of a module. However often it is called, the module runs once. */
type Run = () => Promise<Exports>;

/**
 * Prepares a file and all that it imports, and runs none of it yet. Undefined unless the code is plain: `.ts` files that
 * import each other by relative path and without a cycle, and otherwise only `libraries` and Node's own modules.
 */
export function preparePlain(entry: string, libraries: Libraries): Run | undefined {
  /** A file that is still being prepared has no `Run`, so a cycle gives undefined. */
  const prepared = new Map<string, Run | undefined>();

  function prepareImport(specifier: string, importer: string): Run | undefined {
    if (Object.hasOwn(libraries, specifier)) return libraries[specifier];
    if (isBuiltin(specifier)) return () => import(specifier);
    if (!/^\.\.?\/.*\.[jt]s$/.test(specifier)) return undefined;
    const named = resolve(dirname(importer), specifier);
    const source = named.replace(/js$/, 'ts');
    return isFile(source) && (source === named || !isFile(named)) ? prepareFile(realpathSync(source)) : undefined;
  }

  function prepareFile(path: string): Run | undefined {
    if (prepared.has(path)) return prepared.get(path);
    prepared.set(path, undefined);
    const compiled = compile(path);
    if (!compiled) return undefined;
    const imports = new Map<string, Run>();
    for (const specifier of compiled.specifiers) {
      const run = prepareImport(specifier, path);
      if (!run) return undefined;
      imports.set(specifier, run);
    }
    let ran: Promise<Exports> | undefined;
    prepared.set(path, () => (ran ??= evaluate(compiled, imports)));
    return prepared.get(path);
  }

  return prepareFile(realpathSync(entry));
}

interface Compiled {
  readonly specifiers: readonly string[];
  body(exports: Exports, require: (specifier: string) => Exports | undefined): void;
}

/** Lines stay where they are, so a stack trace needs no source map. */
function compile(path: string): Compiled | undefined {
  const source = readFileSync(path, 'utf8');
  if (NOT_PLAIN.test(source)) return undefined;
  const { transform } = load('sucrase') as typeof import('sucrase');
  try {
    const { code } = transform(source, {
      transforms: ['typescript', 'imports'],
      disableESTransforms: true,
      preserveDynamicImport: true,
      // `default` is an export like any other, as in an ES module.
      enableLegacyTypeScriptModuleInterop: true,
    });
    if (/\bimport\s*\(/.test(code)) return undefined;
    return {
      specifiers: [...code.matchAll(REQUIRE_CALL)].map(([, , specifier = '']) => specifier),
      body: compileFunction(code, ['exports', 'require'], { filename: path }) as Compiled['body'],
    };
  } catch {
    // A syntax error, or what a function cannot hold: a top-level await, import.meta, a decorator.
    return undefined;
  }
}

async function evaluate({ body }: Compiled, imports: ReadonlyMap<string, Run>): Promise<Exports> {
  const imported = new Map<string, Exports>();
  for (const [specifier, run] of imports) imported.set(specifier, await run());
  const exports = {};
  body(exports, (specifier) => imported.get(specifier));
  return exports;
}
