import { expect, test } from 'vitest';
import { createProgram } from '../../kit/cli/program.js';
import { pageOf } from '../manual.js';

test('the manual names every command and every flag', () => {
  const program = createProgram(() => {});
  const page = pageOf('command.md');
  for (const command of program.commands) expect(page).toMatch(new RegExp(`^\\| \`${command.name()}[ \`]`, 'm'));
  const flags = [program, ...program.commands].flatMap(({ options }) => options.map(({ long }) => long));
  const named = new Set(page.match(/(?<=`)--[a-z-]+/g));
  expect(flags.filter((flag) => !named.has(flag))).toEqual([]);
});
