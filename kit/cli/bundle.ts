// The build puts the commands into one file, and saves V8's bytecode for it. Loading them as ES modules, and compiling
// each function at its first call, would be a third of a run.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

/** The modules that the command loads on demand, by the path of their source. */
type Bundle = Readonly<Record<string, () => unknown>>;

const url = new URL('commands.js', import.meta.url);
let bundle: Bundle | undefined;

export function loadModule(source: string): unknown {
  bundle ??= evaluate();
  return bundle[source]?.();
}

function evaluate(): Bundle {
  const filename = fileURLToPath(url);
  // V8 ignores bytecode of another version, and compiles as usual.
  const cachedData = readFileSync(new URL('commands.bytecode', url));
  const wrapper = new Script(readFileSync(filename, 'utf8'), { filename, cachedData }).runInThisContext();
  return wrapper(createRequire(url), url.href) as Bundle;
}
