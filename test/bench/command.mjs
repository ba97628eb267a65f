import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

export const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const grouped = (number) => Math.round(number).toLocaleString('en-US');

export const CONFORMANCE = pathOf('../../dist/conformance.cjs');

/** A whole Node process, from spawn to exit. It runs outside this project, whose manifests the release cannot read. */
export async function timeNode(args) {
  const began = performance.now();
  const child = spawn(process.execPath, args, { cwd: tmpdir(), stdio: ['ignore', 'pipe', 'pipe'] });
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]);
  return { ms: performance.now() - began, code, stdout, stderr };
}

/** A run of the command, with its report and its peak memory. Throws on another exit code. */
export async function timeRun(args, wantedCode = 0, command = CONFORMANCE) {
  const ended = await timeNode(['-r', pathOf('peak-memory.cjs'), command, ...args.map(String), '--json', '-']);
  if (ended.code !== wantedCode) throw new Error(`${args.join(' ')} exited with ${ended.code}:\n${ended.stderr}`);
  const { runs } = JSON.parse(ended.stdout);
  const exchanges = runs.flatMap(({ checks }) => checks).reduce((sum, check) => sum + check.exchanges, 0);
  const restarts = Number(/restarted (\d+)/.exec(runs[0].notes.join())?.[1] ?? 0);
  return { ms: ended.ms, exchanges, restarts, mebibytes: Number(/(\d+)\n$/.exec(ended.stderr)?.[1]) / 1024 };
}

/** Runs `use` with the port of a reference server in a process of its own. */
export async function withReference(protocol, use) {
  const data = mkdtempSync(join(tmpdir(), 'conformance-bench-'));
  const child = spawn(process.execPath, [CONFORMANCE, 'serve', protocol, '--port', '0', '--data', data]);
  const exited = once(child, 'exit');
  try {
    const [line] = await once(child.stdout, 'data');
    return await use(Number(/:(\d+)/.exec(String(line))?.[1]));
  } finally {
    child.kill();
    await exited;
    rmSync(data, { recursive: true });
  }
}

/** The median of each side. They take turns, so that whatever else the machine does meets all alike. */
export async function inTurns(rounds, ...sides) {
  const results = sides.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [at, side] of sides.entries()) results[at].push(await side());
  }
  return results.map((each) => each.toSorted((a, b) => a.ms - b.ms)[each.length >> 1]);
}

export function atMost(limit, measure, ratio, detail) {
  return { measure, ratio, reach: `at most ${limit} x`, holds: ratio <= limit, detail };
}
