import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

const HOST = '127.0.0.1';
const START_MS = 20_000;

async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Sends the text and `quit` on a new connection, and returns all that comes back. */
export async function say(port, text) {
  const socket = connect(port, HOST);
  socket.write(`${text}quit\r\n`);
  return Buffer.concat(await socket.toArray()).toString('latin1');
}

/** Debian's memcached on a free loopback port, once it answers. */
export async function startMemcached(...flags) {
  const port = await freePort();
  const asRoot = process.getuid?.() === 0 ? ['-u', 'root'] : [];
  const child = spawn('memcached', ['-l', HOST, '-U', '0', '-p', `${port}`, ...asRoot, ...flags], { stdio: 'ignore' });
  await once(child, 'spawn').catch((cause) => {
    throw new Error('Cannot start memcached. On Debian: apt-get install memcached libmemcached-tools', { cause });
  });
  const exited = once(child, 'exit');
  // On SIGTERM it takes up to a second to go.
  const stop = () => child.kill('SIGKILL') && exited;
  for (const until = Date.now() + START_MS; child.exitCode === null && Date.now() < until; await sleep(20)) {
    // The port was free a moment ago, and the suite flushes whatever holds it now.
    const stats = await say(port, 'stats\r\n').catch(() => '');
    if (stats.includes(`STAT pid ${child.pid}\r\n`)) return { port, target: `${HOST}:${port}`, stop };
  }
  await stop();
  throw new Error(`memcached did not come up on port ${port}.`);
}
