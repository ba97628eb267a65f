// node bare-loop.mjs PORT COUNT: one 48-byte message in flight, and no parsing. Prints exchanges a second.
import { connect } from 'node:net';

const [port, count] = process.argv.slice(2).map(Number);
const message = Buffer.from(`\0\0\0\x2c${'{"operation":1,"a":3,"b":4}'.padEnd(44)}`);
let left = count;
let began;
const socket = connect({ port, host: '127.0.0.1', noDelay: true }, () => {
  began = performance.now();
  socket.write(message);
});
socket.on('data', () => {
  if (--left > 0) return void socket.write(message);
  console.log((1000 * count) / (performance.now() - began));
  socket.destroy();
});
