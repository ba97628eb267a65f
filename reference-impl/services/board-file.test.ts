import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { UsageError } from 'tcp-conformance';
import { expect, test, vi } from 'vitest';
import { at, failureOf, opened, started } from '../../test/reference-harness.js';
import { scratchFile, scratchFolder } from '../../test/scratch-project.js';
import { BOARD_FILE, openBoard } from './board-file.js';
import { parseBoard } from './board-format.js';
import { connect, serve } from './index.js';

const ENTRIES = [
  { name: 'ann', story: 'It rained.' },
  { name: 'bjørn', story: 'Two\nlines, "quoted", \0, 😀 and half of one: \ud83d' },
];

/** The entries of a folder, after adding these. */
async function reopen(folder, added = [], log = () => undefined) {
  const board = await openBoard(folder, log);
  for (const entry of added) board.append(entry);
  board.close();
  return board.entries;
}

async function written() {
  const folder = scratchFolder();
  await reopen(folder, ENTRIES);
  const path = join(folder, BOARD_FILE);
  return { folder, path, bytes: fs.readFileSync(path) };
}

test('entries come back as they were, from a folder that the server made', async () => {
  const folder = join(scratchFolder(), 'new', 'deeper');
  await reopen(folder, ENTRIES);
  expect(await reopen(folder)).toEqual(ENTRIES);
});

test('version 1 of the format stays as it is', async () => {
  expect((await written()).bytes.toString().split('\n').slice(0, 2)).toEqual([
    '{"format":"storyboard","formatVersion":1}',
    '{"name":"ann","story":"It rained.","check":"9220158a2d8f269f"}',
  ]);
});

test('an entry is not acknowledged unless it was synced, and a failed write leaves no trace', async () => {
  const folder = scratchFolder();
  const server = await started(serve({ data: folder }));
  const client = await opened(connect(at(server)));
  const sync = vi.spyOn(fs, 'fdatasyncSync').mockImplementationOnce(() => {
    sync.mockRestore();
    syncBuiltinESMExports();
    throw new Error('ENOSPC');
  });
  syncBuiltinESMExports();
  await expect(client.addStory('lost', 'The disk is full.')).rejects.toThrow('Internal server error');
  expect(await client.addStory('ann', 'It rained.')).toEqual([ENTRIES[0]]);
  await server.stop();
  expect(await reopen(folder)).toEqual([ENTRIES[0]]);
});

test('a last write that was torn at any byte is left out', async () => {
  const { bytes, path } = await written();
  for (let end = bytes.lastIndexOf('\n', -2) + 1; end < bytes.length - 1; end += 1) {
    expect(parseBoard(bytes.toString('utf8', 0, end), path)).toEqual([ENTRIES[0]]);
    // After a power cut, a file may have its new length without its new bytes.
    expect(parseBoard(Buffer.from(bytes).fill(0, end).toString(), path)).toEqual([ENTRIES[0]]);
  }
  expect(parseBoard(bytes.toString().trimEnd(), path)).toEqual(ENTRIES);
});

test('after a torn write the file is mended, with a word in the log, and takes more entries', async () => {
  const { folder, path, bytes } = await written();
  fs.truncateSync(path, bytes.length - 30);
  const log = vi.fn();
  await reopen(folder, [ENTRIES[1]], log);
  expect(log.mock.calls).toEqual([[`mended the unfinished last write of ${path}`]]);
  expect(fs.readFileSync(path)).toEqual(bytes);
});

test('a change to any one byte is noticed', async () => {
  const { bytes, path } = await written();
  for (const [offset, byte] of bytes.entries()) {
    const changed = Buffer.from(bytes).fill(byte ^ 1, offset, offset + 1);
    expect(() => parseBoard(changed.toString(), path), `at ${offset}`).toThrow(UsageError);
  }
});

test.each([
  ['a changed story', (text) => text.replace('rained', 'snowed'), 'is damaged at line 2'],
  ['a lost line', (text) => text.replace(/\n.*/, ''), 'is damaged at line 2'],
  ['a damaged last line', (text) => text.replace('Two', 'Six'), 'is damaged at line 3'],
  ['an empty file', () => '', 'is damaged or is no storyboard'],
  ['a newer format', (text) => text.replace(':1}', ':2}'), 'has format version 2, and this server reads 1'],
])('%s is refused, and the file left as it is', async (_name, damage, why) => {
  const { folder, path, bytes } = await written();
  fs.writeFileSync(path, damage(bytes.toString()));
  const error = await failureOf(serve({ data: folder }));
  expect(error).toBeInstanceOf(UsageError);
  expect(error.message).toContain(`${path} ${why}`);
  expect(fs.readFileSync(path, 'utf8')).toBe(damage(bytes.toString()));
  fs.writeFileSync(path, bytes);
  expect(await reopen(folder)).toEqual(ENTRIES);
});

test('a second server on a folder is refused, under another name too, until the first has stopped', async () => {
  const folder = scratchFolder();
  const alias = join(scratchFolder(), 'alias');
  fs.symlinkSync(folder, alias, 'junction');
  const first = await started(serve({ data: folder }));
  await expect(serve({ data: alias })).rejects.toThrow(`Another server is using the data folder ${alias}`);
  await first.stop();
  expect(await reopen(alias)).toEqual([]);
});

test('a data folder that is a file is a usage error', async () => {
  const data = scratchFile('file', 'text');
  await expect(serve({ data })).rejects.toThrow(`Cannot use the data folder ${data}: it is a file.`);
});
