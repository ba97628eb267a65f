import { join } from 'node:path';
import { packageRoot } from '../base/index.js';
import { projectFiles } from '../project/files.js';
import type { Input } from '../report/outputs.js';

/** What a command reads, and so must not replace. */
export interface Sources {
  readonly files?: readonly (readonly [what: string, path: string | undefined])[];
  /** The folders of the projects that it names. That of the current folder counts always. */
  readonly projects?: readonly (string | undefined)[];
}

/** A generator, so that no project is searched unless an output exists already. */
export function* inputsOf({ files = [], projects = [] }: Sources): Generator<Input> {
  for (const [what, path] of files) if (path !== undefined) yield { what, path };
  yield { what: 'the common rules', path: join(packageRoot(), 'spec', 'common', 'spec.md') };
  for (const root of new Set([process.cwd(), ...projects])) {
    for (const path of root === undefined ? [] : projectFiles(root)) yield { what: "the project's file", path };
  }
}
