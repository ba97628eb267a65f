import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { pageOf } from './manual.js';

const EXAMPLES = fileURLToPath(new URL('../examples', import.meta.url));
const baselines = readdirSync(EXAMPLES, { recursive: true, encoding: 'utf8' }).filter((path) =>
  /^[\w-]+[\\/]baseline(s[\\/].+)?\.yaml$/.test(path),
);
const sections = pageOf('defects.md').split(/^## /m).slice(1);

test.each(baselines)('the page of defects names the program, its version and every requirement of %s', (path) => {
  const text = readFileSync(join(EXAMPLES, path), 'utf8');
  const program = /^# .*?(\S+ \d+\.\d+\.\d+)/.exec(text)?.[1];
  const section = sections.find((each) => each.startsWith(`${program}\n`));
  expect(section, `a section for ${program}`).toBeDefined();

  const broken: string[] = parse(text).known.flatMap(({ requirement }) => requirement ?? []);
  expect(broken).not.toEqual([]);
  expect(broken.filter((id) => !section?.includes(`\`${id}\``))).toEqual([]);
});

test('each program on that page has a baseline', () => {
  expect(sections.filter((each) => /^\S+ [\d.]+\n/.test(each))).toHaveLength(baselines.length);
});
