import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { CONFORMANCE } from './servers/command.js';

// `maxRSS` would be of no use: on Linux it starts from that of the parent.
const PROGRAM = `
  const { serve } = await import(process.argv[1]);
  const { port } = await serve(JSON.parse(process.argv[2]));
  let peak = 0;
  const look = () => (peak = Math.max(peak, process.memoryUsage.rss()));
  setInterval(look, 25);
  process.on('message', () => process.send({ peakMiB: look() / 2 ** 20, busyMs: performance.eventLoopUtilization().active }));
  process.on('disconnect', () => process.exit());
  process.send(port);
`;

/** A reference server of the built package, in a process of its own, for one test. `prelude` runs first. */
export async function serverProcess(id: string, options: object, prelude = '') {
  const library = new URL(`../dist/reference/${id}.js`, import.meta.url).href;
  const child = spawn(
    process.execPath,
    ['--input-type=module', '-e', prelude + PROGRAM, library, JSON.stringify(options)],
    {
      stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    },
  );
  const exited = once(child, 'exit');
  const died = (): Promise<never> => exited.then((how) => Promise.reject(new Error(`The server exited: ${how}`)));
  const message = async () => (await Promise.race([once(child, 'message'), died()]))[0];
  async function kill(): Promise<void> {
    child.kill('SIGKILL');
    await exited;
  }
  onTestFinished(kill);
  return {
    port: (await message()) as number,
    kill,
    usage(): Promise<{ peakMiB: number; busyMs: number }> {
      child.send('usage');
      return message();
    },
  };
}

/** The built command, for one test. `output` grows as it prints, and `ended` adds the exit code. */
export function startCommand(args: string[], cwd?: string) {
  const child = spawn(process.execPath, [CONFORMANCE, ...args], { cwd });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  child.stdin.on('error', () => undefined);
  onTestFinished(() => void child.kill('SIGKILL'));
  return { child, output, ended: once(child, 'close').then(([code]) => ({ code, ...output })) };
}
