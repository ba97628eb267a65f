import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { freePort } from '../../../kit/transport/listener.js';
import { extentOf } from '../../servers/protocols/mqtt-packets.js';

export const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

export interface Running {
  readonly port: number;
  stop(): Promise<void>;
}

async function start(port: number, program: string, args: string[]): Promise<Running> {
  const child = spawn(program, args, { stdio: 'ignore' });
  const exited = once(child, 'exit');
  const listens = async (): Promise<boolean> => {
    const socket = connect(port, '127.0.0.1');
    return once(socket, 'connect').then(
      () => Boolean(socket.destroy()),
      () => false,
    );
  };
  while (!(await listens())) {
    if (child.exitCode !== null) throw new Error(`${program} did not come up on port ${port}.`);
    await sleep(20);
  }
  return { port, stop: async () => void (child.kill('SIGKILL') && (await exited)) };
}

export async function startAedes(): Promise<Running> {
  const port = await freePort();
  return start(port, process.execPath, [beside('aedes-server.mjs'), `${port}`]);
}

/** Its files go into a new folder under `parent`. Without an account, it lets anybody in. */
export async function startMosquitto(parent: string, settings: string[] = [], account?: string[]): Promise<Running> {
  const [port, folder] = [await freePort(), mkdtempSync(join(parent, 'mosquitto-'))];
  const [config, passwords] = [join(folder, 'mosquitto.conf'), join(folder, 'passwords')];
  if (account) execFileSync('mosquitto_passwd', ['-b', '-c', passwords, ...account]);
  const access = account ? `password_file ${passwords}` : 'allow_anonymous true';
  // Started by root, it would become a user who cannot read these files.
  const lines = [`user ${userInfo().username}`, `listener ${port} 127.0.0.1`, access, ...settings];
  writeFileSync(config, `${lines.join('\n')}\n`);
  return start(port, '/usr/sbin/mosquitto', ['-c', config]);
}

/** A proxy that gives `note` each packet of a client, and what a client leaves unfinished. */
export async function recordingProxy(target: number, note: (packet: Buffer) => void): Promise<Running> {
  const sockets = new Set<Socket>();
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    const broker = connect({ port: target, host: '127.0.0.1', allowHalfOpen: true, noDelay: true });
    let rest: Buffer = Buffer.alloc(0);
    client.on('data', (chunk) => {
      rest = Buffer.concat([rest, chunk]);
      for (let size = extentOf(rest); typeof size === 'object' && size.end <= rest.length; size = extentOf(rest)) {
        note(rest.subarray(0, size.end));
        rest = rest.subarray(size.end);
      }
    });
    client.on('close', () => typeof extentOf(rest) === 'object' && note(rest));
    for (const [from, to] of [
      [client, broker],
      [broker, client],
    ] as const) {
      sockets.add(from);
      from.on('error', () => to.destroySoon()).pipe(to);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    async stop() {
      for (const socket of sockets) socket.destroy();
      await once(server.close(), 'close');
    },
  };
}

/** Hex digits, in which text in quotes stands for its bytes. */
const hexOf = (text: string): string =>
  text.replace(/"(.*?)"/g, (_, quoted) => Buffer.from(quoted).toString('hex')).replaceAll(' ', '');

/**
 * Holds a conversation without the kit, and returns it as it really went. `> BYTES` sends. `< BYTES` reads as many, in
 * which `..` is any byte. `{name}` is a packet identifier: any at first, and then the same. `< closes` reads to the end.
 * `again` leaves, and takes a new connection.
 */
export async function converse(port: number, script: readonly string[]): Promise<string[]> {
  const open = (): Socket => connect({ port, host: '127.0.0.1', noDelay: true }).on('error', () => {});
  let socket = open();
  const read = async (size: number): Promise<string> => {
    for (const deadline = Date.now() + 5000; Date.now() < deadline; await sleep(5)) {
      const bytes: Buffer | null = socket.read(size);
      if (bytes || socket.readableEnded || socket.destroyed) return bytes?.toString('hex') ?? 'closes';
    }
    return `${socket.read()?.toString('hex') ?? ''} and no more`;
  };
  const went: string[] = [];
  const ids: Record<string, string> = {};
  for (const line of script) {
    const hex = hexOf(line.slice(2)).replace(/\{(\w+)\}/g, (name, key) => ids[key] ?? name);
    const size = hex === 'closes' ? 1 : hex.replace(/\{\w+\}/g, '....').length / 2;
    const got = line.startsWith('<') ? await read(size) : hex;
    const match = new RegExp(`^${hex.replace(/\{(\w+)\}/g, '(?<$1>....)')}$`).exec(got);
    Object.assign(ids, match?.groups);
    went.push(match ? line : `< ${got}`);
    if (line.startsWith('>')) socket.write(Buffer.from(hex, 'hex'));
    if (line !== 'again') continue;
    await once(socket.resume().end(), 'close');
    socket = open();
  }
  socket.destroy();
  return went;
}
