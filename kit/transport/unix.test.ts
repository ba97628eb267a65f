import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { connect } from './connect.js';
import { Tls } from './tls.js';

test("a server's last words are read, also after a write has met its close", async () => {
  const folder = mkdtempSync(join(tmpdir(), 'unix-'));
  const path = join(folder, 's');
  const server = createServer();
  onTestFinished(() => void server.close(() => rmSync(folder, { recursive: true })));
  await once(server.listen(path), 'listening');
  const [stream, [socket]] = await Promise.all([
    connect({ transport: 'unix', path }, new Tls(), 1000),
    once(server, 'connection'),
  ]);
  let heard = '';
  stream.listen({ onData: (chunk) => (heard += chunk), onEnd: () => stream.destroy() });
  // All in one turn, so that the stream has read nothing when it writes.
  socket.write('too many clients');
  socket.destroy();
  stream.write(Buffer.from('hello'));
  await stream.closed;
  expect(heard).toBe('too many clients');
});
