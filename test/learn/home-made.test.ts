import { expect, onTestFinished, test } from 'vitest';
import { runKit, TIMEOUT_MS } from '../servers/judge.js';
import { converse, type Fault, start } from './home-made.js';
import { learnFrom } from './learning.js';
import { protocols } from './protocols.js';

test.for(protocols)('$name', async (protocol) => {
  const started = async (fault?: Fault) => {
    const server = await start(protocol, fault);
    onTestFinished(server.stop);
    return server.target;
  };
  const { sessions, secrets: options = {}, manifest = {}, changes } = protocol;
  const original = await started();
  const learned = await learnFrom(original, sessions.length, (address) => converse(protocol, address));
  expect(learned.manifest).toMatchObject(manifest);
  for (const secret of [...Object.values(options), 'hunter3'])
    expect(learned.text + learned.stdout).not.toContain(secret);
  expect(learned.text).not.toMatch(/[0-9a-f]{32}/);

  const judged = (target: string, more = {}) =>
    runKit({ protocol: learned.root, target, options, timeout: TIMEOUT_MS, ...more });
  const passing = [original, await started()].map(async (target) => {
    const { exitCode, checks, summary } = await judged(target);
    expect([exitCode, checks.filter(({ failure }) => failure)], summary).toEqual([0, []]);
  });
  const failing = changes.map(async (change) => {
    const { exitCode, summary } = await judged(await started({ change }), { skip: ['stream', 'connections'] });
    expect(exitCode, `${change}\n${summary}`).toBe(1);
  });
  await Promise.all([...passing, ...failing]);
  // The server shares this event loop. While other runs hold that, it gets the parts of a message in one read.
  const misread = await judged(await started({ misreads: true }), { only: ['stream/split-body'], timeout: 300 });
  expect(misread.checks.map(({ failure }) => failure?.requirement)).toEqual(['COM-SPLIT']);
});
