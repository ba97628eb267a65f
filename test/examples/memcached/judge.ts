// What the memcached tests share: the project, a server for each file, and a run with the baseline that it needs.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type RunOptions, type RunResult, runSuite } from 'tcp-conformance';
import { afterAll, beforeAll } from 'vitest';
import { findProtocol } from '../../../kit/project/find.js';
import { blocksOf } from '../../manual.js';
import { say, startMemcached } from './server.mjs';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
export const PROJECT = join(ROOT, 'examples', 'memcached');
export const BASELINE = join(PROJECT, 'baseline.yaml');
export const protocol = await findProtocol(PROJECT);

export let server: Awaited<ReturnType<typeof startMemcached>>;
/** Whether the installed memcached refuses the commands in docs/defects.md, which are sent without the kit. */
export let hasTheDefect = false;
beforeAll(async () => {
  server = await startMemcached();
  const [commands] = blocksOf('defects.md', 'memcached');
  hasTheDefect = (await say(server.port, commands.replaceAll('\n', '\r\n'))).includes('CLIENT_ERROR cannot increment');
});
afterAll(() => server?.stop());

export const judge = (target: string, options: RunOptions = {}) =>
  runSuite({ protocol, target, ...(hasTheDefect && { baseline: BASELINE }), ...options });
export const newFailures = ({ checks }: RunResult) =>
  checks.flatMap(({ status, failure }) => (status !== 'known' && failure) || []);
export const brokenIn = (result: RunResult) => [...new Set(newFailures(result).map(({ requirement }) => requirement))];
