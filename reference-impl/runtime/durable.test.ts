import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../test/scratch-project.js';
import { writeDurably } from './durable.js';

test('files written at once into a folder that is not yet there all appear, and nothing else', async () => {
  const folder = join(scratchFolder(), 'a', 'b');
  const names = Array.from({ length: 20 }, (_, index) => `file ${index}`);
  await Promise.all(names.map((name) => writeDurably(join(folder, name), name)));
  expect(
    readdirSync(folder)
      .map((name) => readFileSync(join(folder, name), 'utf8'))
      .sort(),
  ).toEqual(names.sort());
});

test('a write that fails part-way leaves the old file, and nothing else', async () => {
  const folder = scratchFolder({ kept: 'old' });
  async function* failing() {
    yield Buffer.from('new');
    throw new Error('cut');
  }
  await expect(writeDurably(join(folder, 'kept'), failing())).rejects.toThrow('cut');
  expect(readdirSync(folder)).toEqual(['kept']);
  expect(readFileSync(join(folder, 'kept'), 'utf8')).toBe('old');
});
