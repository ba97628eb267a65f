// The shell steps of the jobs in docs/ci.md and docs/class.md, run in a project that holds those pages' files.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { freePort } from '../../kit/transport/listener.js';
import { BROKEN } from '../cli/command.js';
import { filesOf } from '../manual.js';
import { writeFiles } from '../scratch-project.js';
import { findServer } from '../servers/index.js';
import { startCommand } from '../servers/standalone.js';
import { must, serverSource, shell, useConsumer } from './consumer.js';

const folder = useConsumer('tarball');
const files = { ...filesOf('ci.md', 'yaml'), ...filesOf('class.md', 'yaml') };
const read = (name: string): string => readFileSync(join(folder, name), 'utf8');
const stepsOf = (job): string => job.steps.flatMap(({ run }) => run ?? []).join(' && ');

beforeAll(async () => {
  const start = JSON.stringify(startCommand(findServer('hypotenuse', BROKEN), folder));
  const broken = `require('node:child_process').exec(${start}.replace('{port}', process.argv[2]));\n`;
  writeFiles(folder, {
    ...files,
    'server.js': broken,
    'class.yaml': files['class.yaml'].replaceAll('8888', String(await freePort())),
    'submissions/ada/server.js': serverSource(),
    'submissions/grace/server.js': broken,
  });
  await must('npx conformance --update-baseline', folder);
});

test('the GitHub job passes with its baseline, and writes a step summary', async () => {
  const { conformance } = parse(files['.github/workflows/conformance.yml']).jobs;
  await must(stepsOf(conformance), folder, { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: 'summary.md' });
  expect(read('summary.md')).toContain('Old clients rely on error 0.');
});

test('the GitLab job leaves the report that it names', async () => {
  rmSync(join(folder, 'results'), { recursive: true });
  const { script, artifacts } = parse(files['.gitlab-ci.yml']).conformance;
  await must(script.join(' && '), folder);
  expect(read(artifacts.reports.junit)).toContain('Old clients rely on error 0.');
});

test('the shards of a class merge into one table', async () => {
  const { jobs } = parse(files['.github/workflows/class.yml']);
  const codes = [];
  for (const shard of jobs.test.strategy.matrix.shard) {
    codes.push((await shell(stepsOf(jobs.test).replaceAll(/\$\{\{ matrix.shard }}/g, shard), folder)).code);
  }
  codes.push((await shell(stepsOf(jobs.merge), folder)).code);
  expect(codes).toEqual([0, 1, 1]);
  expect(read('class.csv')).toMatch(/\nada,.*\r?\ngrace,/);
});
