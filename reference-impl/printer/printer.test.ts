import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { at, failureOf, rawClient, started } from '../../test/reference-harness.js';
import { scratchFolder } from '../../test/scratch-project.js';
import { PrinterError, print, serve } from './index.js';
import { wire } from './wire.js';

async function spooler(options = {}) {
  const data = scratchFolder();
  return { data, server: await started(serve({ data, ...options })) };
}

test('a job is in the spool, byte for byte, by the time that it succeeds', async () => {
  const { data, server } = await spooler();
  const document = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  await print({ document, documentType: 1, twoSided: true }, at(server));
  const names = readdirSync(data);
  expect(names).toEqual([expect.stringMatching(/^\d{8}T\d{9}Z-[0-9a-f]{12}\.v1\.type1\.quality0\.sides2\.job$/)]);
  expect(readFileSync(join(data, names[0]))).toEqual(document);
});

test('jobs that come at once are all kept', async () => {
  const { data, server } = await spooler();
  const documents = Array.from({ length: 30 }, (_, page) => `pagé ${page}`);
  await Promise.all(documents.map((document) => print({ document }, at(server))));
  expect(
    readdirSync(data)
      .map((name) => readFileSync(join(data, name), 'utf8'))
      .sort(),
  ).toEqual(documents.sort());
});

test('a job that is undefined, too long or cut short is not spooled', async () => {
  const { data, server } = await spooler({ limits: { maxMessageBytes: 1000 } });
  await expect(print({ document: 'x', quality: 2 }, at(server))).rejects.toThrow('Quality 2 is not defined');
  await expect(print({ document: 'x', documentType: -1 }, at(server))).rejects.toThrow('type -1 is not defined');
  await expect(print({ document: 'x'.repeat(5_000_000) }, at(server))).rejects.toThrow('above the limit of 1,000');
  const client = await rawClient(server, wire);
  client.socket.end(Buffer.from('0000000000000000000000000278', 'hex'));
  expect(await client.whenClosed()).toEqual([]);
  expect(readdirSync(data)).toEqual([]);
});

test('a spool that cannot be written is a failure', async () => {
  const { data, server } = await spooler();
  rmSync(data, { recursive: true });
  writeFileSync(data, 'no longer a folder');
  await expect(print({ document: 'x' }, at(server))).rejects.toThrow(PrinterError);
});

test("a printer's failure reaches the client with its description and pages", async () => {
  const { server } = await spooler({ print: () => Promise.reject(new PrinterError('Out of papér', 2)) });
  const error = await failureOf(print({ document: 'x' }, at(server)));
  expect(error).toBeInstanceOf(PrinterError);
  expect(error).toMatchObject({ description: 'Out of papér', pagesPrinted: 2 });
});
