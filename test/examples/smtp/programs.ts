import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { freePort } from '../../../kit/transport/listener.js';

export const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

/** Debian's own, which has its packages. */
export const PYTHON = '/usr/bin/python3';

/** Each takes a port, a file for the messages that it gets, and perhaps a certificate and its key. */
export const SINKS = {
  aiosmtpd: [PYTHON, beside('aiosmtpd-sink.py')],
  'smtp-server': [process.execPath, beside('smtp-server-sink.mjs')],
};
export type Sink = keyof typeof SINKS;

async function dial(port: number, hasExited: () => boolean): Promise<Socket> {
  for (;;) {
    const socket = connect(port, '127.0.0.1');
    try {
      await once(socket, 'connect');
      return socket;
    } catch (cause) {
      if (hasExited()) throw new Error(`The sink did not come up on port ${port}.`, { cause });
      await sleep(20);
    }
  }
}

/** Starts a sink, and after EHLO sends it each of these texts without the kit. Returns the code of the last reply. */
export async function sendRaw(sink: Sink, log: string, texts: string[]): Promise<number> {
  const port = await freePort();
  const [program = '', ...args] = SINKS[sink];
  const child = spawn(program, [...args, `${port}`, log], { stdio: 'ignore' });
  const exited = once(child, 'exit');
  try {
    const socket = await dial(port, () => child.exitCode !== null);
    const unsent = ['EHLO client.example.org\r\n', ...texts];
    for await (const line of createInterface({ input: socket })) {
      if (line[3] === '-') continue;
      const next = unsent.shift();
      if (next !== undefined) socket.write(next);
      else {
        socket.destroy();
        return Number(line.slice(0, 3));
      }
    }
    throw new Error(`${sink} closed the connection.`);
  } finally {
    child.kill('SIGKILL');
    await exited;
  }
}
