// The load: each connection has one request in flight, and every reply is compared with the right one.
import { connect } from 'node:net';

const CONNECTIONS = 50;

/** Calls `onWhole` each time that just the bytes of `expected()` have come. */
function expectOn(socket, expected, onWhole) {
  let offset = 0;
  socket.on('data', (chunk) => {
    const bytes = expected();
    if (
      !chunk.equals(
        offset === 0 && chunk.length === bytes.length ? bytes : bytes.subarray(offset, offset + chunk.length),
      )
    ) {
      socket.destroy(new Error(`A wrong reply: ${JSON.stringify(chunk.toString('latin1'))}`));
      return;
    }
    offset = (offset + chunk.length) % bytes.length;
    if (offset === 0) onWhole();
  });
}

/** One connection. It asks until `goOn` says no, and settles with the number of replies. */
function converse(port, { preamble, greeting, request, reply }, goOn) {
  return new Promise((resolve, reject) => {
    const socket = connect({ port, host: '127.0.0.1', noDelay: true });
    let replies = greeting ? -1 : 0;
    let done = false;
    socket.on('error', reject).on('close', () => (done ? resolve(replies) : reject(new Error('The server hung up.'))));
    if (!greeting) socket.write(preamble ? Buffer.concat([preamble, request]) : request);
    expectOn(
      socket,
      () => (replies < 0 ? greeting : reply),
      () => {
        replies += 1;
        done = !goOn();
        if (done) socket.end();
        else socket.write(request);
      },
    );
  });
}

/** Keeps a server busy for a while, and returns the number of exchanges. */
export async function applyLoad(port, exchange, ms) {
  let running = true;
  const timer = setTimeout(() => {
    running = false;
  }, ms);
  async function client() {
    let replies = 0;
    while (running) replies += await converse(port, exchange, () => running && !exchange.onePerConnection);
    return replies;
  }
  try {
    const counts = await Promise.all(Array.from({ length: CONNECTIONS }, client));
    return counts.reduce((sum, count) => sum + count);
  } finally {
    running = false;
    clearTimeout(timer);
  }
}
