// `node client.mjs PORT STEP...`: a client that is as wrong as its steps. It leaves after the last.
//   HEX        sends these bytes
//   read:N     waits for N more bytes, or for a close
//   again      leaves, and takes a new connection
//   if-dropped ends the client unless the broker has closed the connection
//   stay       does nothing for a minute
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

const [port, ...steps] = process.argv.slice(2);
let socket;
let unread = 0;

function open() {
  unread = 0;
  socket = connect(Number(port), '127.0.0.1').on('data', (chunk) => {
    unread += chunk.length;
  });
}

async function read(size) {
  while (unread < size && socket.readable) await sleep(2);
  unread -= size;
}

async function leave() {
  if (!socket.destroyed) await once(socket.end(), 'close');
}

open();
for (const step of steps) {
  if (step === 'if-dropped' && socket.readable) break;
  if (step.startsWith('read:')) await read(Number(step.slice(5)));
  else if (step === 'again') await leave().then(open);
  else if (step === 'stay') await sleep(60_000);
  else if (step !== 'if-dropped') socket.write(Buffer.from(step.replaceAll(' ', ''), 'hex'));
}
await leave();
