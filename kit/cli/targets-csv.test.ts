import { expect, test } from 'vitest';
import { scratchFile } from '../../test/scratch-project.js';
import { readTargets } from './targets-file.js';

const read = async (content: string | Buffer) =>
  (await readTargets(scratchFile('class.csv', content), undefined)).map(({ name, start, target }) => [
    name,
    start ?? target,
  ]);

test.each<[string, string | Buffer]>([
  ['commas', 'name,start,target\n"Zoë, Z","run ""a;b"" {port}",\nÅke,,7001\n'],
  ['semicolons, a mark and empty rows', '\ufeffStart;Name;Target\r\n"run ""a;b"" {port}";Zoë, Z;\r\n;;\r\n;Åke;7001'],
  ['a title and other columns', 'Class 3\n\nId, NAME ,Start,Target\n1,"Zoë, Z",run "a;b" {port}\n2,Åke,,7001,\n'],
  ['tabs in UTF-16', Buffer.from('\ufeffname\tstart\ttarget\nZoë, Z\trun "a;b" {port}\nÅke\t\t7001\n', 'utf16le')],
])('reads a class list with %s', async (_, content) => {
  expect(await read(content)).toEqual([
    ['Zoë, Z', 'run "a;b" {port}'],
    ['Åke', '7001'],
  ]);
});

test.each([
  ['ann,7001\n', 'no row names the columns'],
  ['name,target\n', 'class.csv:1: there is no target'],
  ['name,target\n\n,7001\n', 'class.csv:3: this row has no name'],
  ['name,start\nann,run a,b {port}\n', 'class.csv:2: this row has more cells'],
  ['name,target\nann,7001\n"bob,7002\n', 'class.csv:3: a quote in this row is never closed'],
  ['name,target\nann,7001\nann,7002\n', 'class.csv:3: the target "ann" is already on line 2'],
])('refuses %j', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});
