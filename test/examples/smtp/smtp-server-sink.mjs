// npm's smtp-server as a sink on loopback: node smtp-server-sink.mjs PORT LOG [CERT KEY]
// It delivers nothing, and adds a line of JSON to LOG for each message.
import { appendFileSync, readFileSync } from 'node:fs';
import { SMTPServer } from 'smtp-server';

const [port, log, cert, key] = process.argv.slice(2);

const server = new SMTPServer({
  name: 'mail.example.org',
  authOptional: true,
  disableReverseLookup: true,
  ...(cert ? { cert: readFileSync(cert), key: readFileSync(key) } : { disabledCommands: ['STARTTLS'] }),
  onData(stream, { envelope }, done) {
    const to = envelope.rcptTo.map(({ address }) => address);
    const chunks = [];
    stream.on('data', (chunk) => chunks.push(chunk));
    stream.on('end', () => {
      appendFileSync(log, `${JSON.stringify({ to, text: Buffer.concat(chunks).toString('latin1') })}\n`);
      done();
    });
  },
});
// It reports a client's reset as an error of the server, which ends a program that does not listen for it.
server.on('error', () => {});
server.listen(Number(port), '127.0.0.1');
