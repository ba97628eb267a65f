import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Server } from 'node:net';
import { createServer as createTlsServer, type TlsOptions as ServerOptions } from 'node:tls';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { makeCertificates } from '../../test/certificates.js';
import { UsageError } from '../base/index.js';
import type { TlsOptions } from './credentials.js';
import { SocketStream, type Stream } from './stream.js';
import { handshakeWithin, Tls, TlsError } from './tls.js';

const [ours, theirs] = await Promise.all([makeCertificates(), makeCertificates('Other authority')]);
afterAll(() => [ours, theirs].forEach(({ remove }) => void remove()));
const trusting = { tlsCa: ours.ca.certFile };

async function streamTo(server: Server, options: TlsOptions, host = 'localhost'): Promise<Stream> {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const socket = connect({ host: '127.0.0.1', port: (server.address() as AddressInfo).port, allowHalfOpen: true });
  await once(socket, 'connect');
  const stream = new SocketStream(socket, 'tcp', (plain) => new Tls(options).connect(plain, host));
  onTestFinished(() => {
    stream.destroy();
    server.close();
  });
  return stream;
}

const tlsServer = (options: ServerOptions = {}): Server =>
  createTlsServer({ ...ours.server, ...options }, (socket) => socket.on('error', () => {}).pipe(socket));

async function failureOf(server: Server, options: TlsOptions, host?: string): Promise<Error> {
  const stream = await streamTo(server, options, host);
  return handshakeWithin(stream, 3000).then(
    () => new Error('none'),
    (error: Error) => error,
  );
}

test('both ends upgrade in place, and keep their listeners', async () => {
  const tls = new Tls({ tlsCert: ours.server.certFile, tlsKey: ours.server.keyFile });
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    const stream = new SocketStream(socket, 'tcp', (plain) => tls.accept(plain));
    stream.listen({
      onData: (chunk) => {
        stream.write(Buffer.from(`${stream.transport} ${chunk};`));
        if (stream.transport === 'tcp') void stream.startTls();
      },
      onEnd: () => stream.end(),
    });
  });
  const stream = await streamTo(server, trusting);
  let heard = '';
  stream.listen({ onData: (chunk) => (heard += chunk), onEnd: (how) => (heard += how) });
  stream.write(Buffer.from('one'));
  await expect.poll(() => heard).toBe('tcp one;');
  await stream.startTls();
  stream.write(Buffer.from('two'));
  stream.end();
  await stream.closed;
  expect([heard, stream.transport]).toEqual(['tcp one;tls two;close', 'tls']);
});

test.each([
  ['localhost', {}, 'localhost'],
  ['127.0.0.1', {}, false],
  ['127.0.0.1', { tlsName: 'localhost' }, 'localhost'],
])('to %s with %o, the server name is %s', async (host, options, name) => {
  const server = tlsServer();
  const accepted = once(server, 'secureConnection');
  await (await streamTo(server, { ...trusting, ...options }, host)).startTls();
  expect((await accepted)[0].servername).toBe(name);
});

describe.each(['TLSv1.2', 'TLSv1.3'] as const)('%s', (maxVersion) => {
  const demanding = { maxVersion, requestCert: true, ca: ours.ca.cert };
  const showing = ({ client }: typeof ours) => ({ ...trusting, tlsCert: client.certFile, tlsKey: client.keyFile });

  test.each<[string, () => Promise<ServerOptions>, TlsOptions, RegExp]>([
    ['an unknown signer', async () => ({}), {}, /signed by "Test authority".*--tls-ca/],
    ['another signer', async () => theirs.server, trusting, /signed by "Other authority", which is not in .*ca.crt/],
    ['an old one', () => ours.issue('old', { expired: true }), trusting, /expired on .*--tls-insecure/],
    [
      'another name',
      () => ours.issue('b', { names: ['b.test'] }),
      trusting,
      /b.test, and not for localhost.*--tls-name/,
    ],
    ['no client certificate', async () => demanding, trusting, /demands a client certificate.*--tls-cert/],
    ["a stranger's client certificate", async () => demanding, showing(theirs), /refused the client certificate/],
  ])('%s is bad usage', async (_, server, options, message) => {
    const error = await failureOf(tlsServer({ maxVersion, ...(await server()) }), options);
    expect(error.message).toMatch(message);
    expect(error).toBeInstanceOf(UsageError);
  });

  test.each<[string, ServerOptions, TlsOptions]>([
    ['any certificate, with --tls-insecure', theirs.server, { tlsInsecure: true }],
    ['a server that takes ours', demanding, showing(ours)],
    ['a server that only asks for one', { ...demanding, rejectUnauthorized: false }, trusting],
  ])('reaches %s', async (_, server, options) => {
    const stream = await streamTo(tlsServer({ maxVersion, ...server }), options);
    await stream.startTls();
    stream.write(Buffer.from('hello'));
    const chunk = await new Promise((onData) => stream.listen({ onData, onEnd: onData }));
    expect(String(chunk)).toBe('hello');
  });
});

test.each([
  ['closes', createServer((socket) => socket.resume().end()), 'the connection was closed'],
  ['is plain', createServer((socket) => socket.resume().write('220 hello there\r\n')), 'what came is not TLS'],
])("a server that %s is no fault of the user's", async (_, server, message) => {
  expect(await failureOf(server, trusting)).toEqual(expect.objectContaining({ name: 'TlsError', message }));
});

test('a silent server is left at the deadline', async () => {
  const stream = await streamTo(
    createServer((socket) => socket.resume()),
    trusting,
  );
  await expect(handshakeWithin(stream, 50)).rejects.toEqual(new TlsError('no answer within 50 ms'));
  await stream.closed;
});

test.each<[TlsOptions, RegExp]>([
  [{ tlsCa: 'missing.pem' }, /^--tls-ca: .*missing.pem.*no such file/],
  [{ tlsCa: ours.ca.keyFile }, /^--tls-ca: .* holds no certificate/],
  [{ tlsCert: ours.client.certFile }, /needs --tls-key/],
  [{ tlsKey: ours.client.keyFile }, /needs --tls-cert/],
  [{ tlsCert: ours.client.certFile, tlsKey: ours.client.certFile }, /holds no private key/],
  [{ tlsCert: ours.client.certFile, tlsKey: ours.server.keyFile }, /server.key is not the key of .*client.crt/],
])('bad files are refused: %#', (options, message) => {
  expect(() => new Tls(options)).toThrow(message);
});
