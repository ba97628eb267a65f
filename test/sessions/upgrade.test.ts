// An operation with `startsTls`, which the generated checks send by themselves.
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { runSuite } from '../../kit/app/api.js';
import { failuresOf } from '../../kit/result/failures.js';
import { makeCertificates } from '../certificates.js';
import { layoutProject } from '../layout-project.js';

const certificates = await makeCertificates();
afterAll(() => certificates.remove());

const project = () =>
  layoutProject('lineEnd: "\\n"\nclient: [{ name: verb, type: line }]\nserver: [{ name: word, type: line }]', {
    messages: {
      ...Object.fromEntries(['ping', 'secure', 'whisper'].map((verb) => [verb, { client: { verb } }])),
      ok: { server: { word: 'ok' } },
      no: { server: { word: 'no' } },
    },
    error: 'no',
    states: { plain: {}, secure: {} },
    operations: {
      ping: { request: 'ping', reply: 'ok' },
      secure: { request: 'secure', reply: 'ok', requirement: 'DEM-PONG', in: ['plain'], to: 'secure', startsTls: true },
      whisper: { request: 'whisper', reply: 'ok', in: ['secure'] },
    },
  });

async function listen(upgrades: boolean): Promise<string> {
  const serve = (socket: Socket, isSecure: boolean): void => {
    let rest = '';
    const read = (chunk: Buffer): void => {
      const lines = (rest + chunk).split('\n');
      rest = lines.pop() ?? '';
      for (const line of lines) {
        socket.write(['ping', isSecure ? 'whisper' : 'secure'].includes(line) ? 'ok\n' : 'no\n');
        if (line !== 'secure' || isSecure) continue;
        socket.off('data', read);
        if (upgrades) serve(new TLSSocket(socket, { isServer: true, ...certificates.server }), true);
        else socket.once('data', () => socket.end('this is no handshake\n'));
      }
    };
    socket.on('error', () => {}).on('data', read);
  };
  const server = createServer({ noDelay: true }, (socket) => serve(socket, false));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

const judge = async (upgrades: boolean, tlsCa?: string) =>
  runSuite({
    protocol: project(),
    target: await listen(upgrades),
    tlsCa,
    runs: 10,
    only: ['valid', 'states', 'transitions'],
  });

test('the state behind the upgrade is reached and checked', async () => {
  const { verdict, transitions } = await judge(true, certificates.ca.certFile);
  expect([verdict, transitions?.filter(({ covered }) => !covered)]).toEqual(['pass', []]);
});

test('a server that agrees and then speaks no TLS fails the operation', async () => {
  const { checks } = await judge(false, certificates.ca.certFile);
  const failed = checks.flatMap((check) => failuresOf(check).map(({ requirement }) => `${requirement} in ${check.id}`));
  expect(failed).toEqual(['DEM-PONG in valid/secure']);
});

test('a certificate that is not trusted gives no verdict', async () => {
  const { verdict, message } = await judge(true);
  expect([verdict, message]).toEqual(['error', expect.stringContaining('--tls-ca')]);
});
