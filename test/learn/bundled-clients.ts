import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { CONFORMANCE } from '../servers/command.js';

const sides = (a, b) => ({ operation: 1, a, b });

/** What a user types into each reference client. `learn` sees only the bytes that come of it. */
export const TYPED: Record<string, unknown[]> = {
  hypotenuse: [sides(3, 4), sides(12, 5), sides(1.5, 2.25), { operation: 1, a: 3 }, { operation: 7 }, { operation: 0 }],
  services: [
    ...['hello', 'good day to you', 'Room 101'].map((data) => ({ type: 'echo', data })),
    { type: 'add', num1: '2', num2: '40' },
    { type: 'add', num1: '-7', num2: 'x' },
    { type: 'addmany', nums: ['1', '2', '3'] },
    { type: 'charcount', findchar: false, count: 'banana' },
    { type: 'charcount', findchar: true, find: 'a', count: 'banana' },
    { type: 'storyboard', view: false, name: 'ann', story: 'Once upon a time' },
    { type: 'storyboard', view: true },
    { type: 'dance' },
  ],
  sysinfo: ['hostname', 'memory', 'random', 'random'],
  'line-echo': ['hello', 'Good day to you', 'Room 101', 'quit'],
};

export const SESSIONS = 2;

/** Holds the same conversation several times, each on a connection of its own. */
export async function talk(protocol: string, address: string): Promise<void> {
  const lines = TYPED[protocol].map((each) => (typeof each === 'string' ? each : JSON.stringify(each)));
  for (let session = 0; session < SESSIONS; session++) {
    const call = promisify(execFile)(process.execPath, [CONFORMANCE, 'call', protocol, '--target', address]);
    call.child.stdin?.end(`${lines.join('\n')}\n`);
    // It exits 1 if a request was refused.
    await call.catch((error) => (error.code === 1 ? undefined : Promise.reject(error)));
  }
}
