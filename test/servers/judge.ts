import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, it } from 'vitest';
import type { SuiteOptions } from '../../kit/app/api.js';
import { rowsToTest } from '../sample.js';
import { type Outcome, outcomeOf, type Requirement, requirementsOf } from './command.js';
import type { Tally } from './harness/types.js';
import { findServer, listen, serversOf, type TestServer } from './index.js';
import { startCommand } from './standalone.js';

const BUILT_KIT = new URL('../../dist/index.js', import.meta.url).href;

/** Long enough that a busy machine makes no reply late. Only a server that is really silent waits for it. */
export const TIMEOUT_MS = 3000;

/** Runs the built kit in this process, which is several times cheaper than the command. */
export async function runKit(options: SuiteOptions): Promise<Outcome> {
  const { runSuite, exitCode } = await import(BUILT_KIT);
  const run = await runSuite(options);
  return outcomeOf(exitCode({ formatVersion: 1, runs: [run] }), run);
}

/** For a project that takes longer to load than a row takes to run. */
export async function loadProtocol(id: string): Promise<SuiteOptions['protocol']> {
  return (await import(BUILT_KIT)).findProtocol(id);
}

let addresses = 0;

/** Another row may get the port of a server that has died, and must not answer for it. Linux has addresses to spare. */
const ownAddress = (): string =>
  process.platform === 'linux' ? `127.1.${process.pid % 250}.${1 + (addresses++ % 250)}` : '127.0.0.1';

/** Runs the suite on one server. The tally is absent for a server that runs under `--start`. */
export async function judge(server: TestServer, settings: SuiteOptions): Promise<Outcome & { tally?: Tally }> {
  const options = { protocol: server.protocol, options: server.options, tlsInsecure: server.tlsInsecure, ...settings };
  if (server.start) {
    const folder = mkdtempSync(join(tmpdir(), 'conformance-table-'));
    try {
      return await runKit({ start: startCommand(server, folder), ...options });
    } finally {
      rmSync(folder, { recursive: true });
    }
  }
  const address = ownAddress();
  const running = await listen(server, { address });
  try {
    const outcome = await runKit({ target: `${address}:${running.port}`, ...options });
    const death = running.death ? `The server died of ${running.death}\n` : '';
    return { ...outcome, summary: outcome.summary + death, tally: running.tally };
  } finally {
    running.stop();
  }
}

/** Its defect shows only if it runs while the kit pauses. On the event loop of other rows it may get too few turns. */
const needsOwnProcess = ({ quirks }: TestServer): boolean => Boolean(quirks.patienceMs || quirks.whenFull);

/** For a table that is too long for one file, or for default runs. */
interface Part {
  includes?(server: TestServer): boolean;
  settingsOf?(server: TestServer): SuiteOptions;
}

/**
 * The rows that break these requirements get few random cases, so the edge cases have to find their defects. A defect
 * that takes many requests, and so `sometimes` shows elsewhere, gets a default run.
 */
export const byEdges = (prefix: string): Part => ({
  settingsOf: ({ breaks, sometimes }) => (breaks?.startsWith(prefix) && !sometimes ? { runs: 5 } : {}),
});

/**
 * One test for each row of a protocol's table, or for those named in `sample`.
 * `budget` is the most that a run may cost a server.
 */
export function testTable(
  protocol: string,
  sample: string[],
  budget: Partial<Tally> = {},
  { includes = () => true, settingsOf = () => ({}) }: Part = {},
): void {
  describe.concurrent(`${protocol} servers`, () => {
    let requirements: Requirement[] = [];
    beforeAll(() => {
      requirements = requirementsOf(protocol);
    });

    for (const server of rowsToTest(
      serversOf(protocol).filter(includes),
      sample.map((name) => findServer(protocol, name)),
    )) {
      const { name, breaks, also = [], sometimes = [], warns = [] } = server;
      // A budget needs the tally, which only a server in this process has.
      const start = server.start || (needsOwnProcess(server) && Object.keys(budget).length === 0);
      it(`${name} ${breaks ? `breaks ${breaks}` : 'is legal'}`, async ({ expect, signal }) => {
        const levelOf = (id: string) => requirements.find((requirement) => requirement.id === id)?.level;
        const settings = { timeout: TIMEOUT_MS, signal, ...settingsOf(server) };
        const { exitCode, checks, summary, tally } = await judge({ ...server, start }, settings);
        const blamed = checks
          .flatMap(({ failure, moreFailures = [] }) => (failure ? [failure, ...moreFailures] : []))
          .map(({ requirement }) => requirement);
        const expected = breaks ? [breaks, ...also] : warns.filter(levelOf);

        expect(new Set(blamed.filter((id) => !sometimes.includes(id))), summary).toEqual(new Set(expected));
        expect(exitCode, summary).toBe(breaks && levelOf(breaks) === 'MUST' ? 1 : 0);
        if (!breaks)
          expect(
            checks.map(({ status }) => status),
            summary,
          ).not.toContain('not-run');
        for (const [cost, most] of Object.entries(budget)) {
          if (tally) expect(tally[cost as keyof Tally], cost).toBeLessThanOrEqual(most);
        }
      });
    }
  });
}
