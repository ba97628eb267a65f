// What can befall a server's disk, and no client can bring about. Each gets the data folder and the server's start.
import { appendFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const MISHAPS = {
  /** The last crash came in the middle of a write, so each file ends in half a line. */
  tornWrite(data, start) {
    for (const path of readdirSync(data).map((name) => join(data, name))) {
      const last = readFileSync(path, 'utf8').trimEnd().split('\n').at(-1);
      appendFileSync(path, last.slice(0, last.length / 2));
    }
    return start();
  },

  /** Nothing can be written once the server runs. */
  async lostFolder(data, start) {
    const server = await start();
    rmSync(data, { recursive: true });
    writeFileSync(data, '');
    return server;
  },
};
