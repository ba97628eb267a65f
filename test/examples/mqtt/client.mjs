// `node client.mjs PORT STEP...`: a client that is as wrong as its steps. Each is bytes to send, in hex, or one of the
// words below. It exits after the last.
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

const [port, ...steps] = process.argv.slice(2);
const open = () =>
  connect(Number(port), '127.0.0.1')
    .on('error', () => {})
    .resume();
let socket = open();

for (const step of steps) {
  if (step === 'read') await Promise.race([once(socket, 'data'), sleep(300)]);
  else if (step === 'stay') await sleep(60_000);
  else if (step === 'reconnect-if-dropped') {
    await sleep(300);
    if (socket.readable) break;
    socket = open();
  } else socket.write(Buffer.from(step.replaceAll(' ', ''), 'hex'));
}
socket.end();
