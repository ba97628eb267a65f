import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { ConnectionError, ProtocolError } from 'tcp-conformance/reference';
import { expect, test } from 'vitest';
import { at, eventually, failureOf, gate, opened, rawClient, started } from '../../test/reference-harness.js';
import { scratchFile, scratchFolder } from '../../test/scratch-project.js';
import { connect, fileFromBytes, fileFromDisk, saveInto, serve } from './index.js';
import { wire } from './wire.js';

async function pair(serverOptions = {}, clientOptions = {}) {
  const root = scratchFolder();
  const server = await started(serve({ data: join(root, 'data'), ...serverOptions }));
  const client = await opened(connect({ ...at(server), timeoutMs: 60_000, ...clientOptions }));
  return { root, server, client, upload: (...files) => client.request('kit.upload', {}, { files }) };
}

const everythingIn = (folder) => readdirSync(folder, { recursive: true }).sort();

test('files go up and come down unchanged, among other requests', async () => {
  const { client, upload } = await pair();
  const bytes = Buffer.alloc(3_000_001, Buffer.from(Array.from({ length: 251 }, (_, byte) => byte)));
  const big = await fileFromDisk(scratchFile('big é.bin', bytes), undefined, 'application/x-test');
  const [stored, echo] = await Promise.all([
    upload(big, fileFromBytes('empty', '')),
    client.request('kit.echo', { data: 1 }),
  ]);
  expect(stored.data[0].sha256).toBe(createHash('sha256').update(bytes).digest('hex'));
  expect(echo.data).toBe(1);

  const folder = scratchFolder();
  const [download] = await Promise.all([
    client.request('kit.download', { names: ['empty', 'big é.bin'] }, { onFile: saveInto(folder) }),
    client.request('kit.download', { names: ['big é.bin'] }),
    client.request('kit.echo'),
  ]);
  expect(download.files.map(({ type }) => type)).toEqual(['', 'application/x-test']);
  expect(everythingIn(folder)).toEqual(['big é.bin', 'empty']);
  expect(readFileSync(join(folder, 'big é.bin')).equals(bytes)).toBe(true);
});

test.each(['upload', 'download'])('each %s is read no faster than its sink takes it', async (direction) => {
  const [PIECE, PIECES] = [Buffer.alloc(1 << 20), 64];
  const [begun, ready] = [gate(), gate()];
  let [made, taken] = [0, 0];
  function* content() {
    for (; made < PIECES; made += 1) yield PIECE;
  }
  const files = [{ name: 'big', size: PIECES * PIECE.length, type: '', content }];
  async function sink(_file, pieces) {
    for await (const piece of pieces) {
      begun.open();
      await ready.passed;
      taken += piece.length;
    }
  }
  const { client } = await pair({
    handlers: {
      upload: (_request, { receiveFiles }) => receiveFiles(sink).then(() => ({ status: 200 })),
      download: () => ({ status: 200, files }),
    },
  });
  const done = client.request(direction, {}, direction === 'upload' ? { files } : { onFile: sink });
  await begun.passed;
  for (let before = -1; made !== before; await sleep(50)) before = made;
  expect(made).toBeLessThan(PIECES / 2);
  ready.open();
  await done;
  expect(taken).toBe(files[0].size);
});

test('both sides can replace the block format', async () => {
  const seen = [];
  const fileHandler = {
    async *send(file) {
      for await (const piece of file.content()) yield Buffer.from(piece.toString('hex'));
    },
    async *receive(source, { size }) {
      seen.push(String(await source.read(2 * size)));
      yield Buffer.from(seen.at(-1), 'hex');
    },
  };
  const { client, upload } = await pair({ fileHandler }, { fileHandler });
  await upload(fileFromBytes('a', 'hi'));
  await client.request(
    'kit.download',
    { names: ['a'] },
    { onFile: async (_file, body) => void seen.push(await text(body)) },
  );
  expect(seen).toEqual(['6869', '6869', 'hi']);
});

const NOT_PLAIN = [
  '../out',
  '..\\out',
  'a/b',
  '..',
  '.',
  '',
  'C:out',
  'a\0b',
  'NUL',
  'con.txt',
  'dot.',
  'x'.repeat(256),
];

test('the server neither stores nor serves a name that is not plain, and follows no link', async () => {
  const { root, client, upload } = await pair();
  const secret = scratchFile('secret', 'secret');
  for (const name of [...NOT_PLAIN, join(root, 'out')]) {
    await expect(upload(fileFromBytes(name, 'x')), name).rejects.toThrow('Status 400');
  }
  expect(everythingIn(root)).toEqual(['data']);

  mkdirSync(join(root, 'data', 'files'), { recursive: true });
  symlinkSync(secret, join(root, 'data', 'files', 'link'));
  for (const name of [...NOT_PLAIN, secret, `../../../..${secret}`, 'link']) {
    await expect(client.request('kit.download', { names: [name] }), name).rejects.toThrow('Status 404');
  }
  await upload(fileFromBytes('link', 'new'));
  expect(readFileSync(secret, 'utf8')).toBe('secret');
});

test('the client stores no name that is not plain, and the connection goes on', async () => {
  const { root, client } = await pair({
    handlers: { get: ({ name }) => ({ status: 200, files: [fileFromBytes(name, 'x')] }) },
  });
  const get = (name) => client.request('get', { name }, { onFile: saveInto(join(root, 'in')) });
  for (const name of NOT_PLAIN) await expect(get(name), name).rejects.toThrow(ProtocolError);
  await get('plain');
  expect(everythingIn(root)).toEqual(['data', 'in', join('in', 'plain')]);
});

test('files above maxUploadBytes are refused before they are read', async () => {
  const { upload } = await pair({ maxUploadBytes: 10 });
  const unread = { name: 'b', size: 6, type: '', content: () => expect.unreachable() };
  await expect(upload(fileFromBytes('a', '12345'), unread)).rejects.toThrow(/Status 413.* 10 bytes/);
  expect(await upload(fileFromBytes('a', '1234567890'))).toMatchObject({ status: 200 });
});

test('a block that claims more than was listed gets status 400 and a close', async () => {
  const client = await rawClient((await pair()).server, wire);
  client.send({ hash: 1, command: 'kit.upload', files: [{ name: 'a', size: 1, type: '' }] });
  expect(await client.next()).toEqual({ hash: 1, status: 1 });
  client.socket.write(Buffer.from('0001617fffffffffffffff', 'hex'));
  expect((await client.whenClosed())[1]).toMatchObject({ hash: 1, status: 400 });
});

test('an upload that is cut short ends its connection, and leaves the old file alone', async () => {
  const { root, client, upload } = await pair();
  await upload(fileFromBytes('a', 'old'));
  expect((await failureOf(upload({ ...fileFromBytes('a', 'new'), size: 9 }))).message).toContain('the 9 bytes listed');
  await expect(client.request('kit.echo')).rejects.toThrow(ConnectionError);
  const folder = join(root, 'data', 'files');
  await eventually(() => expect(everythingIn(folder)).toEqual(['a']));
  expect(readFileSync(join(folder, 'a'), 'utf8')).toBe('old');
});
