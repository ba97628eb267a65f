import { describe, it } from 'vitest';
import { rowsToTest } from '../sample.js';
import { badTarget, MISBEHAVIOURS } from './bad-targets.js';
import { runSuite } from './command.js';

// One of each framing that can claim or hold more than 64 KiB. The benchmark has every protocol, with time and memory.
describe.concurrent.each(rowsToTest(['hypotenuse', 'reaper'], ['hypotenuse']))('a %s target', (protocol) => {
  for (const misbehaviour of Object.keys(MISBEHAVIOURS)) {
    it(`that ${misbehaviour} fails, with a bounded report`, async ({ expect, signal }) => {
      const { target, stop } = await badTarget(protocol, misbehaviour);
      const args = ['--protocol', protocol, '--target', target, '--timeout', '500'];
      const { exitCode, checks, summary } = await runSuite(args, signal).finally(stop);
      expect(exitCode, summary).toBe(1);
      expect(checks.filter(({ status }) => status === 'fail')).not.toEqual([]);
      expect(JSON.stringify(checks).length).toBeLessThan(500_000);
    });
  }
});
