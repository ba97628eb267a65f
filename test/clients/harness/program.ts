import { connect, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { RunningClient } from '../../../kit/engine/client/launch.js';
import { ClientSocket } from './socket.js';

/** What a program gets in place of a process of its own. */
export interface System {
  readonly port: number;
  connect(): Promise<ClientSocket>;
  print(line: string): void;
  sleep(ms: number): Promise<void>;
}

/** A client. It exits with 0 when it resolves, and with 1 when it throws. */
export type Program = (system: System) => Promise<void>;

/** Runs a program within this process, which spares the table a thousand starts of Node. */
export function inProcess(program: Program): (port: number) => RunningClient {
  return (port) => {
    const sockets: Socket[] = [];
    const killed = new AbortController();
    const client = { exit: undefined as RunningClient['exit'], ending: '', gone: false, output: '', wholeOutput: '' };
    const print = (line: string): void => {
      client.wholeOutput += `${line}\n`;
      client.output = client.wholeOutput.trimEnd();
    };
    const end = (code: number): void => {
      for (const socket of sockets) socket.destroy();
      Object.assign(client, { exit: { code, signal: null }, ending: `exited with code ${code}`, gone: true });
      killed.abort();
    };
    const system: System = {
      port,
      print,
      sleep: (ms) => sleep(ms, undefined, { signal: killed.signal }),
      connect() {
        killed.signal.throwIfAborted();
        sockets.push(connect({ host: '127.0.0.1', port, noDelay: true }));
        return ClientSocket.over(sockets.at(-1) as Socket);
      },
    };
    program(system).then(
      () => end(0),
      (error) => {
        print(String(error));
        end(1);
      },
    );
    return Object.assign(client, { stop: async () => end(137) });
  };
}
