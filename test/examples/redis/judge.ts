// What the Redis tests share: the project, and servers that last for a file or for one test.
import { fileURLToPath } from 'node:url';
import type { RunResult, SuiteOptions } from 'tcp-conformance';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { type Bend, startProxy } from './proxy.js';
import { startRedis } from './server.mjs';

const kit = await import(new URL('../../../dist/index.js', import.meta.url).href);
export const protocol = await kit.findProtocol('redis');
export const PROJECT = fileURLToPath(new URL('../../../examples/redis', import.meta.url));
export const BASELINE = `${PROJECT}/baselines/redis.yaml`;

/** `locked` has the password `sesame`. */
export const redis = {} as Record<'target' | 'oracle' | 'locked', Awaited<ReturnType<typeof startRedis>>>;
beforeAll(async () => {
  [redis.target, redis.oracle, redis.locked] = [
    await startRedis(),
    await startRedis(),
    await startRedis('--requirepass', 'sesame'),
  ];
});
afterAll(() => Promise.all(Object.values(redis).map(({ stop }) => stop())));

export const judge = (options: SuiteOptions): Promise<RunResult> =>
  kit.runSuite({ protocol, timeout: 5000, ...options });

export async function bent(bend: Bend, { port } = redis.target): Promise<string> {
  const { target, stop } = await startProxy(port, bend);
  onTestFinished(stop);
  return target;
}

export const failuresIn = ({ checks }: RunResult) =>
  checks.flatMap(({ status, failure, moreFailures = [] }) =>
    status !== 'known' && failure ? [failure, ...moreFailures] : [],
  );
export const brokenIn = (result: RunResult) => [...new Set(failuresIn(result).map(({ requirement }) => requirement))];
export const summaryOf = (result: RunResult) =>
  [
    result.message,
    ...failuresIn(result).map(({ requirement, input, expected, actual }) =>
      [requirement, input, expected, actual].join('\n'),
    ),
  ].join('\n\n');
