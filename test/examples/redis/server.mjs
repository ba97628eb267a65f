import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const HOST = '127.0.0.1';
const START_MS = 20_000;

/** For `--start`. */
export const REDIS = `redis-server --bind ${HOST} --port {port} --dir {dir} --save ''`;

async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Sends the bytes on a new connection, closes its sending half, and returns all that comes back. */
export async function say(port, text) {
  const socket = connect(port, HOST);
  socket.end(text, 'latin1');
  return Buffer.concat(await socket.toArray()).toString('latin1');
}

/** Debian's Redis on a free loopback port, once it answers. */
export async function startRedis(...flags) {
  const [port, dir] = [await freePort(), mkdtempSync(join(tmpdir(), 'conformance-redis-'))];
  const own = ['--bind', HOST, '--port', `${port}`, '--dir', dir, '--save', ''];
  const child = spawn('redis-server', [...own, ...flags], { stdio: 'ignore' });
  await once(child, 'spawn').catch((cause) => {
    throw new Error('Cannot start Redis. On Debian: apt-get install redis-server', { cause });
  });
  const exited = once(child, 'exit').then(() => rmSync(dir, { recursive: true }));
  const stop = () => child.kill('SIGKILL') && exited;
  for (const until = Date.now() + START_MS; child.exitCode === null && Date.now() < until; await sleep(20)) {
    if (await say(port, 'PING\r\n').catch(() => '')) return { port, target: `${HOST}:${port}`, stop };
  }
  await stop();
  throw new Error(`Redis did not come up on port ${port}.`);
}
