import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import type { Report, RunResult } from '../../kit/result/result.js';
import { freePort } from '../../kit/transport/listener.js';
import { CONFORMANCE } from '../servers/command.js';
import type { Quirks } from '../servers/harness/types.js';
import { findServer, listen } from '../servers/index.js';

export interface Ended {
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export interface Place {
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
}

/** What the machine that runs the tests must not pass on. */
export const NEUTRAL = { GITHUB_ACTIONS: undefined, NO_COLOR: undefined, FORCE_COLOR: undefined };

export function launch(program: string, args: string[], { cwd, env }: Place): ChildProcess & { ended: Promise<Ended> } {
  const child = spawn(program, args, { cwd, env: { ...process.env, ...NEUTRAL, ...env } });
  onTestFinished(() => void child.kill());
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  }
  return Object.assign(child, { ended: once(child, 'close').then(([code]) => ({ code, ...output })) });
}

/** Runs the built command to its end. */
export function conformance(args: string[], place: Place = {}): Promise<Ended> {
  return launch(process.execPath, [CONFORMANCE, ...args], place).ended;
}

/** Starts a command that prints where it listens, and waits for that. */
export async function listening(args: string[], place: Place = {}) {
  const child = launch(process.execPath, [CONFORMANCE, ...args], place);
  const address = await new Promise<string>((resolve, reject) => {
    child.stdout?.once('data', (text: string) => resolve(/listening on (\S+)/.exec(text)?.[1] ?? text));
    child.ended.then(({ stderr }) => reject(new Error(`It ended without listening: ${stderr}`)));
  });
  return { child, address, ended: child.ended };
}

/** Runs the built command, and reads its JSON report's runs. */
export async function judged(args: string[], place?: Place): Promise<Ended & { runs: RunResult[] }> {
  const ended = await conformance([...args, '--json', '-'], place);
  if (ended.stdout === '') throw new Error(`No report: ${ended.stderr}`);
  return { ...ended, runs: (JSON.parse(ended.stdout) as Report).runs };
}

/** The address of a server of the table, which lasts for one test. */
export async function serve(name: string, protocol = 'hypotenuse', quirks: Quirks = {}): Promise<string> {
  const row = findServer(protocol, name);
  const server = await listen({ ...row, quirks: { ...row.quirks, ...quirks } });
  onTestFinished(server.stop);
  return `127.0.0.1:${server.port}`;
}

export const deadAddress = async (): Promise<string> => `127.0.0.1:${await freePort()}`;

export const statuses = (run: RunResult | undefined): Record<string, string> =>
  Object.fromEntries(run?.checks.map(({ id, status }) => [id, status]) ?? []);

/** A server with one defect, the check that finds it, and a short run that holds that check and one that passes. */
export const BROKEN = 'missing-side-is-error-0';
export const FINDS_IT = 'errors/missing-member/hypotenuse';
export const SHORT = ['--protocol', 'hypotenuse', '--only', FINDS_IT, '--only', 'sides/result', '--runs', '3'];
