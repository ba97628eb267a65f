// One server under measurement, in a process of its own: `server.mjs NAME FOLDER`. It sends its parent its port, and
// then answers each message with the CPU time that it has used.
import { open } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join } from 'node:path';

const [name, data] = process.argv.slice(2);

const reference = async (id, options) => (await import(`../../../dist/reference/${id}.js`)).serve({ data, ...options });

function bare(onData) {
  const server = createServer({ noDelay: true }, (socket) => {
    socket.on('data', (chunk) => onData(chunk, socket)).on('error', () => undefined);
  });
  return new Promise((resolve) => server.listen(0, '127.0.0.1', () => resolve(server.address())));
}

let jobs = 0;

async function storeAndEcho(chunk, socket) {
  jobs += 1;
  const file = await open(join(data, String(jobs)), 'wx');
  await file.write(chunk);
  await file.sync();
  await file.close();
  socket.end(chunk);
}

const others = {
  echo: () => bare((chunk, socket) => socket.write(chunk)),
  'echo-once': () => bare((chunk, socket) => socket.end(chunk)),
  'echo-stored': () => bare(storeAndEcho),
  'printer-no-disk': () => reference('printer', { print: () => undefined }),
};

const { port } = await (others[name]?.() ?? reference(name));
process.on('message', () => process.send(process.cpuUsage()));
process.on('disconnect', () => process.exit());
process.send(port);
