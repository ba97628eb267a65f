// The server under test: jayson's TCP server on loopback, with the spec's optional test method. `node server.mjs PORT`
import jayson from 'jayson';

const methods = { 'kit.echo': (params, done) => done(null, params) };

const server = new jayson.Server(methods).tcp().listen(Number(process.argv[2] ?? 0), '127.0.0.1', () => {
  console.log(`listening on 127.0.0.1:${server.address().port}`);
});

// jayson reads on while its replies pile up, so a client that never reads could fill the memory.
server.on('connection', (socket) => {
  socket.on('data', () => socket.writableNeedDrain && socket.pause());
  socket.on('drain', () => socket.resume());
});
