import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { findServer, listen } from './index.js';

const MEBIBYTE = 1 << 20;

function prefixed(bytes: number, text: string): Buffer {
  const payload = Buffer.from(text).subarray(0, 256 ** bytes - 1);
  const header = Buffer.alloc(bytes);
  header.writeUIntBE(payload.length, 0, bytes);
  return Buffer.concat([header, payload]);
}

interface Dialect {
  frame(text: string): Buffer;
  /** A message that the protocol allows at some time. */
  readonly message: string;
}

const line = (end: string) => (text: string) => Buffer.from(text + end);
const DIALECTS: Record<string, Dialect> = {
  hypotenuse: { frame: (text) => prefixed(4, text), message: '{"operation":0}' },
  services: { frame: (text) => prefixed(2, text), message: '{"type":"echo","ok":true,"echo":"hello"}' },
  ideal: { frame: (text) => prefixed(2, text), message: '{"hash":0,"status":200}' },
  reaper: { frame: line('\n'), message: '{"type":"ping","id":0}' },
  jrr: { frame: line('$'), message: '0|JRR_CLIENT|0|kit.test|UnImplementedValue|' },
  sysinfo: { frame: line('\n'), message: '<Response><Name>HostnameResponse</Name><Hostname>a</Hostname></Response>' },
  printer: { frame: line(''), message: '\x01' },
  'line-echo': { frame: line('\r\n'), message: 'Welcome' },
};

function flood(socket: Socket, bytes: Buffer): void {
  const write = (): void => void (socket.writable && socket.write(bytes, () => setImmediate(write)));
  socket.resume();
  write();
}

function drip(socket: Socket, bytes: Buffer): void {
  let at = 0;
  const timer = setInterval(() => socket.write(Buffer.of(bytes[at++ % bytes.length] ?? 0)), 200);
  socket.resume().on('close', () => clearInterval(timer));
}

/** What a server can do that could keep the kit waiting, or fill its memory. */
export const MISBEHAVIOURS: Record<string, (socket: Socket, dialect: Dialect) => void> = {
  'never answers': (socket) => socket.resume(),
  'never reads': (socket) => socket.pause(),
  'drips a byte at a time': (socket, { frame }) => drip(socket, frame('x'.repeat(60_000))),
  'claims 2 GiB and floods': (socket) => {
    socket.write(Buffer.of(0x7f, 0xff, 0xff, 0xff));
    flood(socket, Buffer.alloc(MEBIBYTE, 'x'));
  },
  'sends messages without end': (socket, { frame, message }) =>
    flood(socket, Buffer.concat(Array.from({ length: 1000 }, () => frame(message)))),
  'nests JSON 200,000 deep': (socket, { frame }) => {
    const nested = frame('['.repeat(200_000) + ']'.repeat(200_000));
    socket.on('data', () => socket.write(nested)).resume();
  },
};

export interface BadTarget {
  readonly target: string;
  stop(): void;
}

/** With `goodWrites`, each connection is served correctly for that many of the server's writes first. */
export async function badTarget(protocol: string, misbehaviour: string, goodWrites = 0): Promise<BadTarget> {
  const correct = await listen(findServer(protocol, 'correct'));
  const sockets = new Set<Socket>();
  const keep = (socket: Socket): Socket => {
    sockets.add(socket);
    return socket.on('error', () => {}).on('close', () => sockets.delete(socket));
  };
  const server = createServer({ pauseOnConnect: true, noDelay: true }, (socket) => {
    const misbehave = (): void => MISBEHAVIOURS[misbehaviour]?.(socket, DIALECTS[protocol] as Dialect);
    keep(socket);
    if (goodWrites === 0) return misbehave();
    const upstream = keep(connect({ port: correct.port, host: '127.0.0.1', noDelay: true }));
    let left = goodWrites;
    socket.pipe(upstream);
    upstream.on('end', () => socket.end());
    upstream.on('data', (chunk) => {
      socket.write(chunk);
      if (--left > 0) return;
      socket.unpipe(upstream);
      upstream.destroy();
      misbehave();
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    target: `127.0.0.1:${(server.address() as AddressInfo).port}`,
    stop() {
      server.close();
      correct.stop();
      for (const socket of sockets) socket.destroy();
    },
  };
}
