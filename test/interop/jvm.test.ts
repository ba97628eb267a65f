import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { CONFORMANCE, runSuite, shellQuote } from '../servers/command.js';
import { findServer, listen } from '../servers/index.js';

const run = promisify(execFile);
let folder = '';

const java = (main: string): string[] => ['-XX:TieredStopAtLevel=1', '-Xmx256m', '-cp', join(folder, 'classes'), main];
const runClient = (port: number): Promise<{ stdout: string }> =>
  run('java', [...java('ServicesClient'), '127.0.0.1', `${port}`]);

/** Starts a server process for the length of the test, and gives the port that it announces. */
async function serve(program: string, args: string[]): Promise<number> {
  const server = spawn(program, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(server, 'close');
  onTestFinished(async () => {
    server.kill();
    await closed;
  });
  for await (const line of createInterface(server.stdout)) {
    const [, port] = /^listening on .*:(\d+)$/.exec(line) ?? [];
    if (port) return Number(port);
  }
  throw new Error(`${program} ended before it listened.`);
}

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'conformance-interop-'));
  const cwd = fileURLToPath(new URL('.', import.meta.url));
  const sources = readdirSync(cwd).filter((name) => name.endsWith('.java'));
  await run('javac', ['-d', join(folder, 'classes'), ...sources], { cwd });
});

afterAll(() => rmSync(folder, { recursive: true }));

describe('the Java client', () => {
  it('gets the right answers from the reference server', async () => {
    const port = await serve(process.execPath, [
      CONFORMANCE,
      'serve',
      'services',
      '--port',
      '0',
      '--data',
      join(folder, 'reference'),
    ]);
    expect((await runClient(port)).stdout).toContain('17 answers were right');
  });

  it('gets the right answers from the Java server', async () => {
    const port = await serve('java', [...java('ServicesServer'), '0', join(folder, 'own')]);
    expect((await runClient(port)).stdout).toContain('17 answers were right');
  });

  it('passes as a client', async ({ signal }) => {
    const command = `java ${java('ServicesClient').map(shellQuote).join(' ')} 127.0.0.1 {port}`;
    const { exitCode, checks, summary } = await runSuite(['client', 'services', '--start', command], signal);
    expect(exitCode, summary).toBe(0);
    // It sends one request at a time.
    expect(checks.filter(({ status }) => status !== 'pass').map(({ id }) => id)).toEqual(['stream/joined']);
  });

  it.each([
    'reads-standard-utf-8',
    'echo-stops-at-nul',
    'knows-no-long-strings',
    'reference-means-the-last-string',
    'keeps-handles-through-a-reset',
    'forgets-an-acknowledged-entry',
  ])('fails on the server %s', async (name) => {
    const server = await listen(findServer('services', name));
    onTestFinished(server.stop);
    await expect(runClient(server.port)).rejects.toMatchObject({ code: 1 });
  });
});

describe('the Java server', () => {
  it('passes the suite, also through a crash', async ({ signal }) => {
    const command = `java ${java('ServicesServer').map(shellQuote).join(' ')} {port} ${shellQuote(join(folder, 'judged'))}`;
    const { exitCode, checks, summary } = await runSuite(
      ['--protocol', 'services', '--timeout', '5000', '--start', command],
      signal,
    );
    expect(exitCode, summary).toBe(0);
    expect(
      checks.filter(({ status }) => status !== 'pass' && status !== 'skip'),
      summary,
    ).toEqual([]);
    const durability = checks.filter(({ requirements }) => requirements.includes('SVC-BOARD-DURABLE'));
    expect(durability.map(({ status }) => status)).toContain('pass');
  });
});
