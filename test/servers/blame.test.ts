import { describe, it } from 'vitest';
import { findServer, protocols, serversOf } from './index.js';
import { judge } from './judge.js';

/** Defects of the transport that could make every other check fail. */
const WIDE = ['closes-after-one-message', 'one-read-is-one-message', 'drops-what-follows-the-first-message'];

describe.concurrent('one defect fails the checks about it', () => {
  const rows = protocols.flatMap(serversOf).filter(({ name }) => WIDE.includes(name));
  for (const server of rows.filter(({ protocol }) => ['hypotenuse', 'services', 'ideal'].includes(protocol))) {
    it(`${server.protocol} ${server.name}`, async ({ expect, signal }) => {
      const { checks, summary } = await judge(server, { timeout: 900, signal });
      const failed = checks.filter(({ status }) => status === 'fail').map(({ failure }) => failure?.requirement);
      expect(new Set(failed), summary).toEqual(new Set([server.breaks]));
      expect(new Set(checks.filter(({ id }) => id.startsWith('valid/')).map(({ status }) => status))).toEqual(
        new Set(['pass']),
      );
    });
  }

  it('though a pending message disturbs the other connections', async ({ expect, signal }) => {
    const server = findServer('hypotenuse', 'one-buffer-for-all-connections');
    for (let seed = 1; seed <= 8; seed++) {
      const { checks, summary } = await judge(server, { timeout: 900, seed, signal });
      const failed = checks.filter(({ status }) => status === 'fail').map(({ failure }) => failure?.requirement);
      expect(new Set(failed), summary).toEqual(new Set(['COM-SPLIT']));
    }
  });

  it('and gives the smallest input', async ({ expect, signal }) => {
    const { checks } = await judge(findServer('services', 'echo-trims'), { only: ['valid/echo'], signal });
    expect(checks[0]?.failure?.input).toBe('{"type":"echo","data":" "}');
  });
});
