import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { afterAll, beforeAll } from 'vitest';
import { type Ended, NEUTRAL } from '../cli/command.js';
import { shellQuote } from '../servers/command.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** A stranger's shell: `npm run` would lend this checkout's programs. */
const ENV = {
  ...Object.fromEntries(Object.entries(process.env).filter(([key]) => !/^(npm_(?!config_)|VITEST)/.test(key))),
  ...NEUTRAL,
  PATH: process.env.PATH?.replace(/[^:]*node_modules\/\.bin:/g, ''),
  npm_config_local_prefix: undefined,
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  // If the install gave no command, npx must not fetch the unrelated package of its name.
  npm_config_yes: 'false',
};

export function shell(command: string, cwd: string, env: NodeJS.ProcessEnv = {}): Promise<Ended> {
  return new Promise((resolve) => {
    const options = { cwd, env: { ...ENV, ...env }, maxBuffer: 64 << 20 };
    const child = execFile('sh', ['-c', command], options, (_, stdout, stderr) =>
      resolve({ code: child.exitCode, stdout, stderr }),
    );
  });
}

/** Gives the standard output of a command that has to succeed. */
export async function must(command: string, cwd: string, env?: NodeJS.ProcessEnv): Promise<string> {
  const { code, stdout, stderr } = await shell(command, cwd, env);
  if (code !== 0) throw new Error(`${command} exited with ${code}:\n${stdout}${stderr}`);
  return stdout;
}

/** The sources as a fresh clone has them. Packing builds, and must not touch the checkout that other tests use. */
export function copySources(to: string): void {
  const isSource = (path: string): boolean => !/^(\.git|node_modules|dist|.*\.tgz)$/.test(basename(path));
  cpSync(ROOT, to, { recursive: true, filter: isSource });
}

/** Spares a copy of the sources its own install. */
export function lendModules(to: string): void {
  symlinkSync(realpathSync(join(ROOT, 'node_modules')), join(to, 'node_modules'));
}

/** Each way to get the package: it readies the sources, and gives what to name to `npm install`. */
const ORIGINS = {
  async tarball(sources: string, folder: string) {
    lendModules(sources);
    const packed = await must(`npm pack --pack-destination ${shellQuote(folder)}`, sources);
    return `./${packed.trimEnd().split('\n').at(-1)}`;
  },
  async git(sources: string) {
    const git = 'git -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false';
    await must(`git init -q && git add -A && ${git} commit -qm Sources`, sources);
    return `git+${pathToFileURL(sources).href}`;
  },
};

/** An empty folder into which the package is installed for one test file, with these of our own development tools. */
export function useConsumer(origin: keyof typeof ORIGINS, tools: readonly string[] = []): string {
  const parent = realpathSync(mkdtempSync(join(tmpdir(), 'consumer-')));
  const [sources, folder] = [join(parent, 'sources'), join(parent, 'my project')];
  beforeAll(async () => {
    copySources(sources);
    mkdirSync(folder);
    const { packages } = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'));
    const pinned = tools.map((name) => `${name}@${packages[`node_modules/${name}`].version}`);
    const wanted = [await ORIGINS[origin](sources, folder), ...pinned];
    await must(`npm install --prefix . ${wanted.map(shellQuote).join(' ')}`, folder);
    rmSync(sources, { recursive: true });
  });
  afterAll(() => rmSync(parent, { recursive: true, force: true }));
  return folder;
}

/** The `server.js` of the manual's examples, as CommonJS or ESM alike. */
export const serverSource = (handlers = '{}'): string =>
  `import('tcp-conformance/reference/hypotenuse').then(({ serve }) =>
  serve({ port: Number(process.argv[2]), handlers: ${handlers} }));\n`;
