import { readFileSync } from 'node:fs';
import { fileError, isObject, memberOf, quoted, shownPath, UsageError } from '../base/index.js';
import type { Suite } from '../checks/types.js';
import type { Manifest } from '../spec/types.js';
import { checkSuite } from './check-suite.js';
import { type Exports, importCode } from './import-code.js';
import { suiteFiles } from './paths.js';

const COMPILERS_OWN =
  /^(use|strict|Object|defineProperty|exports|__esModule|value|true|void|0|const|require|\w+_\d+|sourceMappingURL|index|js|map)$/;

/** The suite of a project's protocol, or an empty one. Throws `UsageError` for a part of it that would have no effect. */
export async function loadSuite(root: string, { id, operations, features = {} }: Manifest): Promise<Suite> {
  const [path, ...others] = suiteFiles(root, id);
  if (path === undefined) return {};
  const rival = others.find((other) => !isCompiledFrom(path, other));
  if (rival) throw fileError(rival, undefined, `${shownPath(path)} is the suite's index too. Keep one of the two.`);
  const exports = await importCode(root, path);
  const suite = exports.default ?? (/^\s*module\.exports\s*=/m.test(readFileSync(path, 'utf8')) ? exports : undefined);
  if (!isObject(suite)) throw fileError(path, undefined, 'this file must export the suite, as its default export.');
  try {
    checkSuite(suite, Object.keys(operations), Object.keys(features));
    refuseUnlisted(exports, suite);
    return suite;
  } catch (error) {
    throw error instanceof UsageError ? fileError(path, undefined, error.message) : error;
  }
}

/** A compiler keeps the words of its source, and adds few of its own. */
function isCompiledFrom(source: string, output: string): boolean {
  const wordsOf = (path: string): string[] => readFileSync(path, 'utf8').match(/[\w-]+/g) ?? [];
  const known = new Set(wordsOf(source));
  const words = wordsOf(output).filter((word) => !COMPILERS_OWN.test(word));
  return /ts$/.test(source) && /js$/.test(output) && words.every((word) => known.has(word));
}

/** Only the default export is the suite, though `export const checks = […]` looks like a part of it. */
function refuseUnlisted(exports: Exports, { checks = [] }: Suite): void {
  for (const value of Object.values(exports).flat()) {
    const id = memberOf(value, 'id');
    if (!memberOf(value, 'property') || typeof id !== 'string' || checks.some((check) => check.id === id)) continue;
    throw new UsageError(`the check ${quoted(id)} is exported, but would not run. Add it to the suite's "checks".`);
  }
}
