import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../scratch-project.js';
import { conformance, serve } from './command.js';

test('a merge has a verdict only with each shard of a split, once', async () => {
  const target = await serve('correct');
  const listOf = (...names: string[]) => ({ targets: names.map((name) => ({ name, target })) });
  const cwd = scratchFolder({ 'a.yaml': listOf('ada', 'bob', 'cy'), 'b.yaml': listOf('dee', 'eve') });
  for (const name of ['a-1-2', 'a-2-2', 'a-3-3', 'b-1-2', 'b-2-2']) {
    const [list, index, count] = name.split('-');
    const flags = `--targets ${list}.yaml --shard ${index}/${count} --seed random --only basics/answers --json ${name}`;
    expect((await conformance([...flags.split(' '), '--protocol', 'hypotenuse'], { cwd })).code).toBe(0);
  }
  copyFileSync(join(cwd, 'a-1-2'), join(cwd, 'copy'));
  const merge = async (line: string): Promise<string> => {
    const { code, stderr } = await conformance(['report', ...line.split(' ')], { cwd });
    return `${code} ${stderr}`.trim();
  };

  expect(await merge('a-2-2 a-1-2 ./a-1-2 --json whole')).toBe('0');
  expect(await merge('whole b-1-2 b-2-2')).toBe('0');
  expect(await merge('a-1-2')).toMatch(/^2 a-1-2 holds shard 1\/2, but shard 2\/2 is missing/);
  expect(await merge('a-3-3')).toMatch(/^2 .* the shards 1\/3, 2\/3 are missing/);
  expect(await merge('a-1-2 copy a-2-2')).toMatch(/^2 .*copy holds shard 1\/2 .* Name each shard once/);
  expect(await merge('a-1-2 b-2-2')).toMatch(/^2 .*b-2-2 holds shard 2\/2 of another split/);
  expect(await merge('a-1-2 a-2-2 a-3-3')).toMatch(/^2 .* Merge the shards of one split/);
});
