import { resolve } from 'node:path';
import { count, packageRoot, UsageError, visible, visibleLines } from '../base/index.js';
import { generate, isKitCheckout } from '../project/generate/generate.js';
import { byId, locate, NO_PROJECT, type Selection } from '../project/locate.js';
import { idsIn, isRunningPackage } from '../project/paths.js';

/** `conformance generate`. Returns the exit code: 1 on drift, or when spec, schemas and suite disagree. */
export async function generateCommand(flags: { check?: boolean; protocol?: string }): Promise<number> {
  const selection = select(flags.protocol, process.cwd());
  const { changes, notes, problems } = await generate(selection, flags.check === true);
  for (const change of changes) console.log(visible(change));
  for (const note of notes) console.log(visible(`note: ${note}`));
  for (const problem of problems) console.error(visibleLines(problem).join('\n'));
  if (problems.length > 0) {
    console.error(`\n${count(problems.length, 'problem')}.`);
    return 1;
  }
  console.log(`generated/ is up to date, and spec, schemas and suite agree: ${selection.ids.join(', ')}.`);
  return 0;
}

function select(protocol: string | undefined, cwd: string): Selection {
  const selection =
    protocol === undefined ? byId(resolve(cwd), idsIn(cwd)) : locate(protocol, cwd, idsIn(packageRoot()));
  if (selection.ids.length === 0) throw new UsageError(`The current folder ${NO_PROJECT}`);
  if (isRunningPackage(selection.root) && !isKitCheckout(selection.root)) {
    throw new UsageError('A bundled protocol comes with its generated code. Name a project folder.');
  }
  return selection;
}
